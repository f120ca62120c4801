//! The API with no macros.

use std::fs;
use std::io::Write;

use playtable::{ErrorKind, Format, Status, Table};
use pretty_assertions::assert_eq;

use crate::{csv, statuses};

#[test]
fn rows_tell_what_happened() {
    let results = Table::load("tests/cases/add.csv").unwrap().run(|(a, b): (i64, i64)| a * b).unwrap();
    assert_eq!(statuses(&results), "pass fail fail");
    let row = &results.rows()[2];
    assert_eq!((row.name().as_str(), row.file(), row.line()), ("add::a=007,b=1", "tests/cases/add.csv", 4));
    assert_eq!((row.result(), results.count(Status::Fail), results.passed()), (Some(7), 2, false));
    assert!(results.report(Format::Tap).contains("not ok 3 - add::a=007,b=1\n"));
}

#[test]
#[should_panic = "FAIL t::1  t.csv:2"]
fn asserting_shows_the_report() {
    csv("given,expected\n1,2\n").run(|n: u8| n).unwrap().assert_passed();
}

#[test]
fn a_path_with_no_rows_is_an_error() {
    for path in ["tests/cases/missing.csv", "tests/cases/*.missing", "src/value"] {
        assert_eq!(Table::load(path).unwrap_err().kind(), ErrorKind::Usage, "{path}");
    }
}

#[test]
fn each_of_several_runs_in_one_test_has_its_own_closure_and_runs_once() {
    // A worker runs this test from the top, so the log's place goes to it inside the rows.
    let folder = tempfile::tempdir().unwrap();
    let log = folder.path().join("log");
    let table = csv(&format!("given\n{}\n", log.display()));
    for round in 0..3 {
        let results = table.run(|log: String| {
            write!(fs::File::options().create(true).append(true).open(log).unwrap(), "{round}").unwrap();
            round
        });
        assert_eq!(results.unwrap().rows()[0].result(), Some(round));
    }
    assert_eq!(fs::read_to_string(log).unwrap(), "012");
}

#[test]
fn a_run_inside_a_row_or_on_a_spawned_thread_is_refused() {
    let inner = || csv("given\n1\n").run(|n: u8| n).map(drop);
    let results = csv("given,error\n,inside a row\n").try_run(|()| inner()).unwrap();
    assert_eq!(statuses(&results), "pass");
    assert_eq!(std::thread::spawn(inner).join().unwrap().unwrap_err().kind(), ErrorKind::Usage);
}
