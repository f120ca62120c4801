# toml-test, from its own files, against tomli. Its licence keeps it out of this repository.
suite=${PLAYTABLE_SUITES:-../shared/suites}/toml-test
if [ ! -d "$suite" ]; then
    echo "error: there is no $suite; set PLAYTABLE_SUITES to the folder that holds toml-test" >&2
    exit 1
fi
tables=harness/cli/tests/outside/toml-test
need_python 'tomli>=2.4'
cargo build --quiet --workspace

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cp -R "$tables/." "$scratch"
cp -R "$suite" "$scratch/suite"
"$PLAYTABLE" run --strict --deny-warnings "$scratch" | tee "$scratch/report"
grep -q "^ok: $(find "$suite" -name '*.toml' | wc -l) passed" "$scratch/report"
