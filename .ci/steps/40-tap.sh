need_debian perl
# Without the last two, tappy does not read YAML blocks.
need_python tap.py PyYAML more-itertools
need_npm tap-parser tap-parser
outside_tests tap
