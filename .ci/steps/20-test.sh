# The README's two commands.
cargo test --workspace
cargo run --quiet -- run --deny-warnings
