# Builds the benchmarks, and checks that every engine makes the same pages. Nothing is timed here.
need_debian libhtml-template-perl libpetal-perl
cd benches
cargo fmt --check
cargo clippy --quiet --all-targets -- -D warnings
cargo bench --no-run
cargo bench --bench engine -- --test
