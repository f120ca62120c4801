//! Someone else's file, against a Rust function.

use crate::{statuses, toml};

#[test]
fn cells_of_a_foreign_file_take_the_types_of_the_parameters() {
    let table = toml("from = 'tests/vendor/sums.csv'\nrows = '.[] | {given: [.left, .right], expected: .sum}'");
    let results = table.run(|(a, b): (i64, i64)| a + b).unwrap();
    assert_eq!(statuses(&results), "pass fail");
    assert_eq!((results.rows()[1].file(), results.rows()[1].line()), ("tests/vendor/sums.csv", 3));
}
