//! prove, tappy and npm's tap-parser all judge a run as playtable does.

use rstest::rstest;
use serde_json::{Value, json};

use crate::support::Folder;

const AWKWARD: &[&str] = &[
    "a # SKIP b",
    "a # TODO b",
    "a#todo",
    "a \\# SKIP",
    "ends in \\",
    "ends in {",
    "two\nlines\nok 9",
    "Bail out!",
    "1..0",
    "\u{2028}\u{2029}\u{85}",
    "\u{1B}[31m\u{7F}\u{0}",
    "\u{FEFF}\u{FFFF}",
    "  ...\n  ---",
    "\"quoted\": 'x'",
    "- a: b",
    "|-",
    "日本語 🎉",
    "a\rb",
    "# time=1ms",
];

/// A table with a row for each awkward text, as its name, reason and output, and the keys of `rest`.
fn table(rest: impl Fn(&str) -> Value) -> String {
    let row = |text: &&str| {
        let mut row = json!({ "name": text, "stdin": format!("{text}{}", if *text == "|-" { "\u{1}".repeat(70_000) } else { String::new() }) });
        row.as_object_mut().unwrap().extend(rest(text).as_object().unwrap().clone());
        row
    };
    json!({ "command": ["sh", "-c", "cat; printf '\\377' >&2"], "case": AWKWARD.iter().map(row).collect::<Vec<_>>() })
        .to_string()
}

/// Whether each reader passes the stream, judging by it alone.
fn verdicts(folder: &Folder, flags: &[&str]) -> [bool; 3] {
    folder.write("rows.tap", folder.playtable(&[&["run", "t.json", "--format", "tap"], flags].concat()).stdout);
    let readers = ["prove -e cat rows.tap", "tappy rows.tap", "tap-parser -t < rows.tap"];
    readers.map(|reader| {
        let ran = folder.run("sh", &["-c", reader]);
        let is_misread = ran.stdout.contains("Parse errors") && !ran.stdout.contains("Bailout called");
        assert!(ran.code != Some(127) && !is_misread && !ran.stderr.contains("Traceback"), "{ran:?}");
        ran.code == Some(0)
    })
}

#[rstest]
#[case::pass(|_: &str| json!({ "exit": 0, "dump": true }))]
#[case::open(|_: &str| json!({}))]
#[case::skip(|text: &str| json!({ "exit": 1, "skip": format!("as {text}") }))]
#[case::todo(|text: &str| json!({ "exit": 1, "todo": format!("as {text}") }))]
#[case::todo_that_passes(|text: &str| json!({ "exit": 0, "todo": format!("as {text}") }))]
fn a_run_with_no_failure_passes(#[case] rest: fn(&str) -> Value) {
    assert_eq!(verdicts(&Folder::with(&[("t.json", &table(rest))]), &[]), [true; 3]);
}

#[test]
fn any_one_failure_fails() {
    let folder = Folder::with(&[("t.json", &table(|text| json!({ "expected": format!("not {text}") })))]);
    for number in 1..=AWKWARD.len() {
        assert_eq!(
            verdicts(&folder, &["--shard", &format!("{number}/{}", AWKWARD.len())]),
            [false; 3],
            "{:?}",
            AWKWARD[number - 1]
        );
    }
}

#[test]
fn a_strict_run_and_a_broken_table_fail() {
    assert_eq!(verdicts(&Folder::with(&[("t.json", &table(|_| json!({})))]), &["--strict"]), [false; 3]);
    assert_eq!(verdicts(&Folder::with(&[("t.json", "[{\"given\": ")]), &[]), [false; 3]);
}

#[test]
fn prove_runs_tables_and_test_programs() {
    let table = |expected| format!("command = ['echo', 'hi']\n[[case]]\nexpected = '{expected}'\n");
    let folder = Folder::with(&[("cases/a.toml", &table("hi")), ("cases/b.toml", &table("hi"))]);
    let prove = || folder.run("sh", &["-c", "prove -e 'playtable run --format tap' cases/*.toml"]);
    prove().exits(0).says("Files=2, Tests=2");
    folder.write("cases/b.toml", table("bye"));
    prove().exits(1).says("Failed test:  1");

    let package = Folder::parity_package("under_prove");
    let program = package.test_program("under_prove");
    let ran = package.run("prove", &["--verbose", "--exec", "", &program, "::", "--format", "tap", "parity::"]);
    ran.exits(1).says("Failed tests:  6, 8-9").says("attempt to divide by zero");
}
