need_debian tmux
need_cargo cargo-insta
need_cargo cargo-nextest
# cargo-insta reads the metadata of every platform's dependencies, and the tests run it offline.
cargo fetch --quiet --locked
outside_tests insta
