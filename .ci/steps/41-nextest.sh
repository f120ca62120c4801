need_cargo cargo-nextest
outside_tests nextest
