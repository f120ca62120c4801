# The oldest Rust that `rust-version` promises, for the library and the engine.
source .ci/compilers.sh
use_debian_rust "$(sed -n 's/^rust-version = "\(.*\)"/\1/p' Cargo.toml)"
cargo test --quiet --locked -p playtable -p playtable-render --lib --tests
