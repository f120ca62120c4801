# The library with no features, and with each alone.
features=$(sed -n '/^\[features\]/,/^\[/s/^\([a-z0-9_-]*\) = .*/\1/p' harness/core/Cargo.toml | grep -vx default)
for feature in '' $features; do
    cargo clippy --quiet -p playtable --no-default-features --features "$feature" -- -D warnings
done
