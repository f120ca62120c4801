# Windows, under Wine.
source .ci/compilers.sh
use_cross_rust
use_wine
windows=(--locked --target x86_64-pc-windows-gnu -p playtable -p playtable-platform -p playtable-cli)
cross_cargo build --quiet "${windows[@]}" --example tools
cross_cargo test --quiet "${windows[@]}" --lib --test library --test lock --test cli
