# Slips of real sites, with results recorded from HTML::Template. Like the conformance tables, they are kept elsewhere.
pages=${PLAYTABLE_FAULTS:-../shared/faults}/pages.json
if [ ! -f "$pages" ]; then
    echo "there is no $pages; set PLAYTABLE_FAULTS to its folder"
    exit 0
fi
cargo build --quiet --workspace
"$PLAYTABLE" run --strict "$pages"
