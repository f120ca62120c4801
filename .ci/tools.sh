# How the steps get their tools. Each is installed only if it is missing.

# Outside the checkout, so that a machine which is kept installs them once.
TOOLS=${PLAYTABLE_CI_TOOLS:-${XDG_CACHE_HOME:-$HOME/.cache}/playtable-ci}
mkdir -p "$TOOLS/bin"
export PATH="$TOOLS/bin:$TOOLS/python/bin:$TOOLS/node_modules/.bin:$PATH"
PLAYTABLE=${CARGO_TARGET_DIR:-$PWD/target}/debug/playtable

as_root() {
    if [ "$(id -u)" = 0 ]; then "$@"; else sudo "$@"; fi
}

# need_debian PACKAGE...
need_debian() {
    local missing=() package
    for package; do
        [ "$(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null)" = installed ] || missing+=("$package")
    done
    [ ${#missing[@]} -gt 0 ] || return 0
    as_root apt-get update -qq
    as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${missing[@]}"
}

# need_python PACKAGE...
need_python() {
    [ -x "$TOOLS/python/bin/pip" ] || python3 -m venv "$TOOLS/python"
    "$TOOLS/python/bin/pip" install --quiet --disable-pip-version-check "$@"
}

# need_npm PROGRAM PACKAGE
need_npm() {
    [ -x "$TOOLS/node_modules/.bin/$1" ] || npm install --silent --prefix "$TOOLS" "$2"
}

# need_cargo PROGRAM: from the crate of that name.
need_cargo() {
    command -v "$1" >/dev/null || cargo install --quiet --locked --debug --root "$TOOLS" "$1"
}

# outside_tests MODULE: that module of the tests against real outside programs, which must have some.
outside_tests() {
    local log
    log=$(mktemp)
    cargo test --workspace --test outside -- "$1::" 2>&1 | tee "$log"
    grep -qE '^test result: ok\. [1-9]' "$log"
    rm "$log"
}
