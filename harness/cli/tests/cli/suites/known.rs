//! `known_failures` and `--record-failures`.

use pretty_assertions::assert_eq;

use crate::support::Folder;

const TABLE: &str = "command = ['echo', '{given}']\nfrom = 'suite.json'\nknown_failures = 't.failures'
    rows = 'to_entries[] | {name: .key, given: .value, expected: \"good\"}'";

fn suite(json: &str) -> Folder {
    Folder::with(&[("cases/t.toml", TABLE), ("cases/suite.json", json)])
}

#[test]
fn a_run_is_green_on_the_first_day_and_red_at_a_regression() {
    let folder = suite(r#"{"a": "good", "b": "bad"}"#);
    folder.playtable(&["run"]).exits(1).says("`--record-failures` writes it");
    folder.playtable(&["run", "--record-failures"]).exits(0);
    assert_eq!(folder.read("cases/t.failures"), "b\n");
    let ran = folder.playtable(&["run", "--strict", "--deny-warnings", "--format", "json"]).exits(0);
    assert_eq!(ran.column("status"), ["pass", "todo"]);
    folder.write("cases/suite.json", r#"{"a": "bad", "b": "bad"}"#);
    assert_eq!(folder.playtable(&["run", "--format", "json"]).exits(1).column("status"), ["fail", "todo"]);
}

#[test]
fn stale_lines_warn_and_recording_keeps_remarks_and_rows_that_did_not_run() {
    let folder = suite(r#"{"mended": "good", "old": "bad", "new": "bad", "unrun": "good"}"#);
    folder.write("cases/t.failures", "# Why\r\nmended\r\nold  # upstream\r\n\r\ngone\r\nunrun\r\n");
    let ran = folder.playtable(&["run", "--row", "mended", "--row", "old"]).exits(0);
    ran.says("t.failures:2").says("`mended` now passes").says("t.failures:5").says("has no row `gone`");
    folder.playtable(&["run", "--row", "mended", "--deny-warnings"]).exits(1);
    folder.playtable(&["run", "--record-failures", "--row", "mended", "--row", "old", "--row", "new"]).exits(0);
    assert_eq!(folder.read("cases/t.failures"), "# Why\r\nold  # upstream\r\n\r\nunrun\r\nnew\r\n");
}

#[test]
fn the_list_is_never_the_suite_or_the_table() {
    for list in ["suite.json", "./t.toml"] {
        let folder = suite(r#"{"a": "bad"}"#);
        folder.write("cases/t.toml", TABLE.replace("t.failures", list));
        folder.playtable(&["run", "--record-failures"]).exits(2).says("name a new file");
    }
}

#[test]
fn a_reference_that_does_not_start_is_no_known_failure() {
    let folder = suite(r#"{"a": "good"}"#);
    folder.write("cases/t.failures", "a\n");
    folder.playtable(&["run", "--against", "no-such-program {given}"]).exits(1);
}

#[test]
fn any_name_is_read_back_as_it_was_recorded() {
    let failing = ["#x", "a # b", "a #5", " pad ", "two\nlines", "tab\t#", "t::k", "é\u{2028}"];
    let passing = ["x", "a", "pad", "two", "tab", "k"];
    let rows = failing.map(|name| (name, "bad")).into_iter().chain(passing.map(|name| (name, "good")));
    let folder = suite(&rows.collect::<serde_json::Value>().to_string());
    folder.playtable(&["run", "--record-failures"]).exits(0);
    folder.playtable(&["run", "--strict", "--deny-warnings"]).exits(0).says("6 passed").says("8 todo");
}

#[test]
fn a_subject_that_does_not_start_is_no_known_failure() {
    let folder = suite(r#"{"a": "bad", "b": "bad"}"#);
    folder.write("cases/t.failures", "a\n");
    folder.playtable(&["run", "--record-failures", "--", "./missing"]).exits(1).says("2 failed");
    assert_eq!(folder.read("cases/t.failures"), "a\n");
}

#[test]
fn each_table_needs_a_list_of_its_own() {
    let folder = suite(r#"{"a": "bad"}"#);
    folder.write("cases/u.toml", TABLE);
    folder.playtable(&["run"]).exits(2).says("give each its own");
    folder.write("cases/u.toml", TABLE.replace("known_failures", "about"));
    folder.playtable(&["run", "cases/u.toml", "--record-failures"]).exits(1).says("its table names no list");
}
