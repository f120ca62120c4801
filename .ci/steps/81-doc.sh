RUSTDOCFLAGS='-D warnings' cargo doc --quiet --workspace --no-deps
