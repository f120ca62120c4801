# Keeps the fuzz targets compiling. Nothing is fuzzed here.
need_debian g++
cd harness/fuzz
cargo fmt --check
cargo clippy --quiet --all-targets -- -D warnings
