# Other compilers, and Wine, from Debian's packages. Each builds in a folder of its own below the usual one.

# use_debian_rust VERSION: the latest of Debian's whose number starts so. Two cannot be installed at once, so it is unpacked.
use_debian_rust() {
    local root=$TOOLS/rust-$1 version series
    if [ ! -e "$root/ready" ]; then
        as_root apt-get update -qq
        version=$(apt-cache madison rustc-web | awk -v want="$1" 'index($3, want) == 1 { print $3 }' | sort -V | tail -n 1)
        if [ -z "$version" ]; then
            echo "error: Debian has no rustc-web $1" >&2
            exit 1
        fi
        series=$(cut -d. -f1,2 <<<"$version")
        # shellcheck disable=SC2046
        need_debian $(apt-cache depends "libstd-rust-web-$series" "cargo-web=$version" |
            awk '$1 == "Depends:" && $2 ~ /^lib/ { print $2 }')
        mkdir -p "$root"
        (
            cd "$root"
            apt-get download -qq {rustc-web,cargo-web,rust-web-src,libstd-rust-web-dev,"libstd-rust-web-$series"}="$version"
            for package in *.deb; do dpkg -x "$package" .; done
            rm ./*.deb
            touch ready
        )
    fi
    export PATH=$root/usr/bin:$PATH LD_LIBRARY_PATH=$root/usr/lib/x86_64-linux-gnu
    export CARGO_TARGET_DIR=${CARGO_TARGET_DIR:-$PWD/target}/rust-$1 CARGO_PROFILE_DEV_DEBUG=false
    rustc --version
}

# Debian has the standard library of other targets only as source, which `cross_cargo` compiles.
use_cross_rust() {
    use_debian_rust 1.9
}

# cross_cargo COMMAND ARGUMENT...: a warning is an error, since no lint of the other steps sees this code.
cross_cargo() {
    RUSTC_BOOTSTRAP=1 CARGO_BUILD_WARNINGS=deny cargo "$1" -Zwarnings -Zbuild-std=std,panic_unwind,panic_abort "${@:2}"
}

use_wine() {
    need_debian gcc-mingw-w64-x86-64-win32 wine wine64
    # Debian's Wine reserves no addresses before it loads. About one start in 3,000 finds its heap, placed at
    # random, on a page that Windows fixes, and fails with error 1359. So nothing is placed at random.
    local wine=(setarch --addr-no-randomize wine)
    export WINEPREFIX=$TOOLS/wine WINEDEBUG=-all CARGO_TARGET_X86_64_PC_WINDOWS_GNU_RUNNER=${wine[*]}
    # Wine reads the names of files by the locale.
    export LC_ALL=C.UTF-8
    [ ! -e "$WINEPREFIX/ready" ] || return 0
    "${wine[@]}" wineboot --init
    # Rust's standard library takes its random bytes from a DLL that Wine 8 lacks.
    x86_64-w64-mingw32-gcc -shared -x c - -ladvapi32 -o "$WINEPREFIX/drive_c/windows/system32/bcryptprimitives.dll" <<'C'
#include <windows.h>
#include <ntsecapi.h>
__declspec(dllexport) BOOL ProcessPrng(BYTE *bytes, SIZE_T count) { return RtlGenRandom(bytes, count); }
C
    touch "$WINEPREFIX/ready"
}
