# Faults of the first release: slips of real sites, with results recorded from HTML::Template, and passes that
# should have failed. Like the conformance tables, they are kept elsewhere.
faults=${PLAYTABLE_FAULTS:-../shared/faults}
if [ ! -d "$faults" ]; then
    echo "there is no $faults; set PLAYTABLE_FAULTS to its folder"
    exit 0
fi
cargo build --quiet --workspace
"$PLAYTABLE" run --strict "$faults/pages.json"
PATH="$(dirname "$PLAYTABLE"):$PATH" playtable run --strict --deny-warnings "$faults/verdicts.toml"
