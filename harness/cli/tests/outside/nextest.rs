//! cargo-nextest.

use pretty_assertions::assert_eq;

use crate::support::{Folder, Ran};

/// The tests that got this verdict.
fn with_verdict<'a>(ran: &'a Ran, verdict: &str) -> Vec<&'a str> {
    let lines = ran.stderr.lines().filter(|line| line.trim_start().starts_with(verdict));
    let mut names: Vec<&str> =
        lines.filter_map(|line| line.split_once(" under_nextest::under_nextest ")).map(|(_, name)| name).collect();
    names.sort_unstable();
    names.dedup();
    names
}

#[test]
fn each_row_is_a_test_and_the_stock_test_works_too() {
    let package = Folder::parity_package("under_nextest");
    let nextest = |target: &[&str]| {
        package
            .run("cargo", &[&["nextest", "run", "--offline", "--no-fail-fast", "--status-level=all"], target].concat())
    };

    let ran = nextest(&["--test", "under_nextest"]).exits(100).says("attempt to divide by zero");
    assert_eq!(with_verdict(&ran, "FAIL"), ["extras::prints wrongly", "parity::17", "parity::4423", "parity::PI"]);
    assert_eq!(with_verdict(&ran, "SKIP"), ["extras::needs php", "extras::skipped"]);
    assert_eq!(with_verdict(&ran, "PASS").len(), 11);
    assert!(!ran.stderr.contains("LEAK"));

    nextest(&["--lib"]).exits(100).says("3 of 10 rows failed");

    // Each row is in one shard, and there it is run.
    let failures_of = |shard| {
        let arguments = ["nextest", "run", "--offline", "--no-fail-fast", "--status-level=all", "--test=under_nextest"];
        let ran = Ran::from(package.command("cargo", &arguments).env("PLAYTABLE_SHARD", shard));
        (with_verdict(&ran, "FAIL").len(), with_verdict(&ran, "PASS").len())
    };
    let [first, second] = ["1/2", "2/2"].map(failures_of);
    assert_eq!((first.0 + second.0, first.1 + second.1), (4, 11));
}
