# Results recorded from the original Perl modules. Their licences keep them out of this repository.
conformance=${PLAYTABLE_CONFORMANCE:-../shared/conformance}
if [ ! -d "$conformance" ]; then
    echo "there are no conformance tables in $conformance; set PLAYTABLE_CONFORMANCE to their folder"
    exit 0
fi
cargo build --quiet --workspace
"$PLAYTABLE" run --strict "$conformance"/blitz-*.json "$conformance"/html-template-*.json
"$PLAYTABLE" run --strict "$conformance"/{pager,query}.json
"$PLAYTABLE" run --strict "$conformance"/tal-*.json
"$PLAYTABLE" run --strict "$conformance"/instrumented-*.json
