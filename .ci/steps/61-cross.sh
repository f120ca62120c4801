# Systems on which nothing can run here. macOS is type-checked, and on wasm a user's tests must still compile.
source .ci/compilers.sh
use_cross_rust
# criterion brings one C file. Nothing is linked, so this machine's compiler will do, less Apple's flags.
CRATE_CC_NO_DEFAULTS=1 cross_cargo check --quiet --locked --target aarch64-apple-darwin -p playtable -p playtable-cli

user=$CARGO_TARGET_DIR/wasm-user
mkdir -p "$user/src"
cp Cargo.lock "$user"
printf '%s\n' '[package]' 'name = "user"' 'edition = "2024"' '[workspace]' '[dev-dependencies]' "playtable.path = '$PWD/harness/core'" >"$user/Cargo.toml"
printf '%s\n' '#[cfg_attr(test, playtable::test("cases"))]' 'pub fn add(a: i64, b: i64) -> i64 { a + b }' >"$user/src/lib.rs"
cross_cargo check --quiet --tests --target wasm32-unknown-unknown --manifest-path "$user/Cargo.toml"
