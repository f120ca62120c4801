need_debian tmux
need_cargo cargo-insta
need_cargo cargo-nextest
outside_tests insta
