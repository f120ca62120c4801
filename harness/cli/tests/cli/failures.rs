//! What a failing run prints, and `--failed`.

use pretty_assertions::assert_eq;
use rstest::rstest;

use crate::support::{Folder, Ran};

/// Rows `n0` and so on, of which the first `failing` expect what `echo` does not say.
fn table(rows: usize, failing: usize) -> String {
    let row = |n| format!("n{n},got{n}.,{}{n}.\n", if n < failing { "wanted" } else { "got" });
    format!("# command: [\"echo\", \"{{given}}\"]\nname,given,expected\n{}", String::from_iter((0..rows).map(row)))
}

fn failed_rows(folder: &Folder) -> Vec<String> {
    folder.playtable(&["run", "--failed", "--format", "json"]).column("name")
}

/// The report of one row, whose command prints `actual`.
fn compared(check: &str, actual: &str, flags: &[&str]) -> Ran {
    let table = format!("command = ['cat']\n[[case]]\nname = 'a'\nstdin = '''{actual}'''\n{check}");
    Folder::with(&[("cases/t.toml", &table)]).playtable(&[&["run"], flags].concat()).exits(1)
}

#[rstest]
fn many_failures_are_shown_once_and_then_named(#[values(40, 100)] rows: usize) {
    let ran = Folder::with(&[("cases/t.csv", &table(rows, 38))]).playtable(&["run"]).exits(1);
    assert_eq!((ran.stdout.matches("wanted0.").count(), ran.stdout.matches("FAIL t::").count()), (1, 10));
    assert!(ran.stdout.lines().count() < 160, "{}", ran.stdout);
    let names: String = (0..38).map(|n| format!("  t::n{n}  cases/t.csv:{}\n", n + 3)).collect();
    ran.says(&format!("38 failing rows:\n{names}")).says("given: \"got0.\"");
}

#[test]
fn the_closing_command_runs_just_the_rows_that_it_follows() {
    let folder = Folder::with(&[("my cases/t.csv", &table(15, 12))]);
    for (flags, counts) in [(&[][..], "0 passed, 12 failed"), (&["--filter", "n1"], "0 passed, 3 failed")] {
        let ran = folder.playtable(&[&["run", "my cases"], flags, &["--", "printf", "%s", "{given}"]].concat());
        folder.run("sh", &["-c", ran.exits(1).command_for_failed()]).exits(1).says(counts);
    }
}

#[test]
fn a_row_is_remembered_until_it_runs_and_does_not_fail() {
    let folder = Folder::with(&[("cases/t.csv", &table(5, 3))]);
    folder.playtable(&["run", "--failed"]).exits(2).says("leave out --failed");
    folder.playtable(&["run", "./cases/t.csv"]).exits(1);
    folder.playtable(&["run", "--fail-fast", "--jobs", "1"]).exits(1).says("4 skipped");
    assert_eq!(failed_rows(&folder), ["t::n0", "t::n1", "t::n2"]);

    folder.write("cases/t.csv", table(5, 0));
    folder.playtable(&["run", "--row", "n1"]).exits(0);
    assert_eq!(failed_rows(&folder), ["t::n0", "t::n2"]);
    folder.playtable(&["run", "--failed"]).exits(2);
    assert_eq!(folder.files("."), ["./cases/t.csv"]);
}

#[test]
fn a_failing_row_that_is_renamed_is_missed_aloud() {
    let folder = Folder::with(&[("cases/t.csv", &table(2, 2))]);
    folder.playtable(&["run"]).exits(1);
    folder.write("cases/t.csv", table(2, 1).replace("n0", "other"));
    folder
        .playtable(&["run", "--failed", "--deny-warnings"])
        .exits(1)
        .says("cannot find 1 row that failed, such as `n0`");
    folder.playtable(&["run"]).exits(1);
    assert!(!folder.playtable(&["run", "--failed"]).exits(1).says("t::other").stderr.contains("warning"));
}

#[test]
#[cfg_attr(windows, ignore = "it needs `env`")]
fn where_failures_cannot_be_remembered_no_command_is_promised() {
    let folder = Folder::with(&[("cases/t.csv", &table(2, 2)), ("file", "")]);
    let ran = folder.run("env", &["PLAYTABLE_CACHE=file", "playtable", "run"]).exits(1).says("2 failing rows");
    assert!(!ran.stdout.contains("--failed"));
}

#[rstest]
#[case(
    "expected.items = [{ port = 1 }, { port = 2 }]",
    r#"{"items": [{"port": 1}, {"port": 3}]}"#,
    "at `.items[1].port`\n"
)]
#[case("expected = [1, 2, 3]", "[1, 9, 2, 3]", "at `.[1]`\n")]
#[case("expected = { 'a b' = 1, c = 2 }", r#"{"a b": 2, "d": 2}"#, "at `.[\"a b\"]`, `.c`, `.d`\n")]
#[case("expected = [1, 1, 1, 1, 1]", "[2, 2, 2, 2, 2]", "`.[2]` and 2 more places\n")]
#[case("result.subset.a.b = 1", r#"{"a": {"z": 0, "b": 2}, "y": 0}"#, "subset at `.a.b`\n")]
#[case("result = { approx = [1.0, 2.0], within = 0.1 }", "[1.05, 3]", " at `.[1]`\n")]
#[case("expected = 1", "2", "result differs\n")]
fn a_difference_in_data_has_its_path(#[case] check: &str, #[case] actual: &str, #[case] said: &str) {
    compared(check, actual, &[]).says(said);
}

#[test]
fn the_changes_within_a_line_are_picked_out() {
    let report = |flags| compared("expected = '<p>日本 one two</p>'", "<p>日本 one three</p>", flags);
    report(&[])
        .says("│ - <p>日本 one two</p>\n  │               ^^^\n  │ + <p>日本 one three</p>\n  │               ^^^^^\n");
    assert!(!report(&["--color", "always"]).says("\x1B[7m\x1B[32mthree\x1B[0m").stdout.contains('^'));
    report(&["--format", "html"]).says("<ins>&lt;p&gt;日本 one <mark>three</mark>&lt;/p&gt;</ins>");
    assert!(!compared("expected = 'north'", "42", &[]).stdout.contains('^'));
}

#[test]
fn each_long_line_is_shown_around_its_difference() {
    let page = |a: &str, b: &str| format!("{0}{a}\nsame\n{0}{b}", "<br>".repeat(200));
    let ran = compared(&format!("expected = '''{}'''", page("one", "two")), &page("uno", "dos"), &[]);
    ran.says("<br>uno\n").says("<br>two\n").says("<br>dos\n");
}

#[rstest]
#[case("expcted", "did you mean `expected`?")]
#[case("TimeOut", "did you mean `timeout`?")]
#[case("expected_value", "did you mean `expected`?")]
#[case("banana", "there are `name`, ")]
#[case("id", "there are `name`, ")]
fn a_key_is_suggested_only_if_it_is_near(#[case] key: &str, #[case] way_out: &str) {
    let folder = Folder::with(&[("t.toml", &format!("command = ['true']\n[[case]]\n{key} = 1"))]);
    folder.playtable(&["run", "t.toml"]).exits(2).says(&format!("unknown key `{key}`; {way_out}"));
}
