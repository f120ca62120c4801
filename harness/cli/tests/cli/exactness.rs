//! What a command's output must not pass for. `cases/harness/exactness.json` has what it must.

use pretty_assertions::assert_eq;
use rstest::rstest;

use crate::support::Folder;

const LONG: &str = "10000000000000000000000000000000000000000001";

#[rstest]
#[case(LONG, r#""expected": 10000000000000000000000000000000000000000002"#)]
#[case(LONG, r#""expected": 1e43"#)]
#[case("1", r#""parse": "json", "expected": "1""#)]
#[case(r#""1""#, r#""parse": "json", "expected": 1"#)]
#[case("a", r#""parse": "json", "expected": "a""#)]
#[case("a", r#""parse": "json", "exit": 0"#)]
#[case("0", r#""result": {"approx": 6.6e-34}"#)]
#[case("9007199254740993", r#""result": {"approx": 9007199254740992.0, "within": 0.5}"#)]
#[case(r#"{"a1": 2, "a2": 1}"#, r#""parse": "json", "redact": {"K": "a."}, "result": {"subset": {"K": 1}}"#)]
fn it_fails(#[case] printed: &str, #[case] keys: &str) {
    let folder = Folder::with(&[("t.json", &format!(r#"{{"case": [{{{keys}}}]}}"#))]);
    folder.playtable(&["run", "t.json", "--", "echo", printed]).exits(1).says("1 failed");
}

#[rstest]
#[case("t.json", r#"[{"expected": 0}]"#)]
#[case("t.toml", "[[case]]\nexpected = 0\n")]
#[case("t.yaml", "- expected: 0\n")]
#[case("t.csv", "name,expected\na,0\n")]
fn a_long_integer_is_blessed_whole(#[case] name: &str, #[case] table: &str) {
    let folder = Folder::with(&[(name, table)]);
    folder.playtable(&["run", name, "--bless", "--", "echo", LONG]).exits(0);
    assert!(folder.read(name).contains(LONG));
    folder.playtable(&["run", name, "--", "echo", LONG]).exits(0);
    folder.playtable(&["run", name, "--", "echo", &LONG.replace("01", "02")]).exits(1);
}

#[rstest]
#[case(r#"{"regex": "(?s)^.*$"}"#)]
#[case(r#"{"like": "[..]\n..."}"#)]
fn a_pattern_for_any_text_is_no_check(#[case] matcher: &str) {
    let folder = Folder::with(&[("t.json", &format!(r#"[{{"stdout": {matcher}}}]"#))]);
    folder.playtable(&["run", "t.json", "--", "echo", "a"]).exits(0).says("1 open");
}

#[test]
fn a_lone_surrogate_fails_its_row_alone() {
    let table = r#"[{"given": "\ud800", "exit": 0}, {"given": "\ud83d\ude00", "expected": "😀"}]"#;
    let ran =
        Folder::with(&[("t.json", table)]).playtable(&["run", "t.json", "--format=json", "--", "echo", "{given}"]);
    assert_eq!(ran.exits(1).says("lone surrogate").column("status"), ["fail", "pass"]);
}
