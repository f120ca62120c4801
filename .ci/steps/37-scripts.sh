# Python, JavaScript and Perl: the built-in workers and the tests' subjects are linted and type-checked, then run.
# The public suites' licences keep them out of this repository.
suites=${PLAYTABLE_SUITES:-../shared/suites}
if [ ! -d "$suites" ]; then
    echo "error: there is no $suites; set PLAYTABLE_SUITES to the folder that holds the public suites" >&2
    exit 1
fi
need_debian libperl-critic-perl ruby
command -v node >/dev/null || need_debian nodejs npm
need_python ruff mypy 'tomli>=2.4' chevron html5lib jsonpatch jsonschema publicsuffixlist rapidfuzz uritemplate
need_npm oxlint oxlint@1
need_npm tsc typescript@5
[ -d "$TOOLS/node_modules/@types/node" ] || npm install --silent --prefix "$TOOLS" @types/node@20

sources=(harness/core/src/run/script harness/cli/tests/outside/{functions,suites,toml-test})
ending() { find "${sources[@]}" -name "*.$1"; }
ruff check --no-cache --line-length 130 --select E,F,W,B,I,SIM,ANN --ignore ANN401,B905 $(ending py)
mypy --strict --ignore-missing-imports --cache-dir /dev/null $(ending py)
oxlint --deny-warnings $(ending mjs)
tsc --noEmit --allowJs --checkJs --strict --skipLibCheck --module nodenext --target es2022 \
    --typeRoots "$TOOLS/node_modules/@types" --types node $(ending mjs)
perlcritic --quiet --severity 4 --program-extensions .pl $(ending pl)
for file in $(ending pl); do perl -cw "$file"; done

outside_tests functions
PLAYTABLE_SUITES=$(realpath "$suites") outside_tests suites
