#!/bin/sh
# Usage: cgi.sh NAME. Runs a program of play/Cargo.toml as a web server would, having built it if it is missing or out of date.
set -eu
CDPATH= cd "$(dirname "$0")/../.."
target=${CARGO_TARGET_DIR:-${CARGO_BUILD_TARGET_DIR:-target}}
case $target in /*) ;; *) target=$PWD/$target ;; esac
program=$target/debug/$1

# Asking cargo for every row would take far longer than the rows do, so it is asked only after a change.
stamp=$target/debug/web-scripts.stamp
built=$stamp
[ -e "$built" ] || built=$program
if [ ! -x "$program" ] || [ -n "$(find Cargo.* play harness/cli/templates harness/web harness/render -newer "$built")" ]; then
    # The stamp has the time at which the build began, so an edit during the build is not missed.
    mkdir -p "$target/debug"
    touch "$stamp.$$"
    trap 'rm -f "$stamp.$$"' EXIT
    # With no package named, the libraries have the same features as for `cargo run`, and are not built again.
    messages=$("${CARGO:-cargo}" build --quiet --target-dir "$target" \
        --bin skeleton --bin inspector --bin address_book 2>&1 </dev/null) || {
        printf '%s\n' "$messages" >&2
        exit 1
    }
    mv -f "$stamp.$$" "$stamp"
fi

# Only the request is passed on: the inspector would print all else, secrets included, into a failing row's report.
export SCRIPT_FILENAME="${SCRIPT_FILENAME:-$PWD/play/$1}"
others=$(env | sed -n 's/^\([[:alpha:]_][[:alnum:]_]*\)=.*/\1/p' | grep -vE '^(REQUEST|QUERY|CONTENT|SCRIPT|HTTP)_')
exec env $(printf -- '-u %s ' $others) "$program"
