cargo fmt --all --check
cargo check --workspace --locked
cargo clippy --workspace --all-targets -- -D warnings
# Tests that `cargo test` leaves out are not among "all targets" either.
cargo clippy --workspace --test outside -- -D warnings
