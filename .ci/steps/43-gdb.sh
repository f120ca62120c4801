need_debian gdb
outside_tests gdb
