# The fallback for Unix systems other than Linux.
cargo clippy -p playtable --all-targets --features portable -- -D warnings
cargo test -p playtable --features portable --test library
