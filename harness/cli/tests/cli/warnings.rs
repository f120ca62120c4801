//! Passes that are in doubt, and all that a run leaves out.

use pretty_assertions::assert_eq;
use rstest::rstest;
use serde_json::Value;

use crate::support::{Folder, PLAYTABLE, Ran};

fn echo(table: &str, flags: &[&str], argument: &str) -> Ran {
    Folder::with(&[("t.csv", table)]).playtable(&[&["run", "t.csv"], flags, &["--", "echo", argument]].concat())
}

const SORTED: &str = "apple,wrong\ngiven,expected\npear,pear\n";

#[rstest]
#[case(SORTED, "{given}", "t.csv:1: ")]
#[case("a,b,expected\n1,2,1\n", "{given.a}", "t.csv:2: the command never reads `b`")]
#[case("given,stdout.lacks\na,\"['a', 'b']\"\n", "{given}", "t.csv:2: ")]
#[case("given,result.approx,result.tolerance\n1400,1000,0.5\n", "{given}", "`relative = 0.5`")]
#[case("a,9\ngiven,expected,note\na,a,x\n", "{given}", "t.csv:1: ")]
#[case("# defaults.exit: 0\ngiven,expected\na,\n", "{given}", "checks nothing")]
#[case("given,result.lacks,redact.X\nsecret,secret,s.cret\n", "{given}", "before `lacks` can see it")]
#[case("given,stdout.lacks,crlf\na,\"[\"\"\\r\"\"]\",true\n", "{given}", "removes the CR")]
fn a_doubt_passes_with_a_warning_unless_those_are_denied(#[case] table: &str, #[case] word: &str, #[case] said: &str) {
    echo(table, &["--strict"], word).exits(0).says("warning: t.csv:").says(said).says("0 failed, 1 warning in");
    echo(table, &["--deny-warnings"], word).exits(1).says(said).says("--deny-warnings does not allow");
}

#[rstest]
#[case("Fruit\ngiven,expected\npear,pear\n")]
#[case("given,stdout.lacks\na,[error]\n")]
#[case("given,result.approx,result.tolerance\n1000.4,1000,0.5\n")]
#[case("given,expected,Notes,Comments,Description\na,a,seen in May,,twice\n")]
#[case("given,expected\na,a\n,\nb,b\n")]
fn a_clean_table_gives_none(#[case] table: &str) {
    assert!(!echo(table, &["--deny-warnings"], "{given}").exits(0).stdout.contains("warning"));
}

#[rstest]
#[case("| a | Expected output |\n| - | - |\n| a | b |\n", "this table is not run")]
#[case("<!-- defaults.exit: 3 -->\n", "no table follows")]
fn what_follows_a_markdown_table_is_not_lost(#[case] rest: &str, #[case] said: &str) {
    let table = "<!-- command: [\"echo\", \"{given}\"] -->\n\n| given | expected |\n| - | - |\n| a | a |\n\nProse.\n\n";
    let folder = Folder::with(&[("t.md", &[table, rest].concat())]);
    folder.playtable(&["run", "t.md", "--deny-warnings"]).exits(1).says("1 passed").says(said);
}

#[test]
fn a_bare_yaml_number_is_told_from_a_printed_string() {
    let folder = Folder::with(&[("t.yaml", "- expected: {id: 1}\n")]);
    let run = |flag, printed| folder.playtable(&["run", "t.yaml", flag, "--", "echo", printed]);
    run("--deny-warnings", r#"{"id": "1"}"#).exits(1).says("1 passed").says("parse: json");
    run("--bless", r#"{"id": "1"}"#).exits(0);
    run("--deny-warnings", r#"{"id": "1"}"#).exits(0);
    run("--strict", r#"{"id": 1}"#).exits(1);
}

#[rstest]
#[case(&["--report", "tap=t.csv"], "overwrite this table")]
#[case(&["--report", "tap=t.csv", "--no-such-flag"], "no-such-flag")]
#[case(&["--report", "tap=r", "--report", "junit=./r"], "two reports")]
fn a_report_takes_the_place_of_nothing_else(#[case] flags: &[&str], #[case] said: &str) {
    let folder = Folder::with(&[("t.csv", SORTED)]);
    folder.playtable(&[&["run", "t.csv"], flags, &["--", "echo", "{given}"]].concat()).exits(2).says(said);
    assert_eq!(folder.read("t.csv"), SORTED);
}

#[test]
fn a_placeholder_is_no_program_to_require() {
    echo("expected,requires\nb,N/A\n", &[], "a").exits(2).says("t.csv:2");
}

#[test]
fn the_variable_denies_warnings_too() {
    let folder = Folder::with(&[("t.csv", SORTED)]);
    let mut command = folder.command(PLAYTABLE, &["run", "t.csv", "--", "echo", "{given}"]);
    Ran::from(command.env("PLAYTABLE_DENY_WARNINGS", "1")).exits(1);
}

#[rstest]
#[case("table", "error: 1 warning")]
#[case("dump", "error: 1 warning")]
#[case("tap", "not ok")]
#[case("junit", "<failure")]
#[case("github", "::error")]
#[case("html", "The run failed")]
#[case("json", "--deny-warnings")]
fn every_report_has_the_warning_and_is_red_if_it_is_denied(#[case] format: &str, #[case] red: &str) {
    let allowed = echo(SORTED, &["--format", format], "{given}").exits(0).stdout;
    assert!(allowed.contains("above the header") && !allowed.contains(red), "{allowed}");
    let denied = echo(SORTED, &["--format", format, "--deny-warnings"], "{given}").exits(1).stdout;
    assert!(denied.contains(red) || denied.contains("Bail out!"), "{denied}");
}

#[test]
fn one_doubt_on_many_rows_is_one_warning() {
    let rows: String = (0..50).map(|n| format!("{n},x,{n}\n")).collect();
    let ran = echo(&format!("a,b,expected\n{rows}"), &["--format", "json"], "{given.a}").exits(0);
    let last: Value = serde_json::from_str(ran.stdout.lines().last().unwrap()).unwrap();
    assert_eq!((&last["summary"]["warnings"], &last["warnings"][0]["line"]), (&1.into(), &2.into()));
    ran.says("and 49 more times, on lines 3, 4, 5, …");
}

#[test]
fn what_a_scan_passes_over_is_noted_in_few_words() {
    let folder = Folder::with(&[
        ("cases/good.csv", "given,expected\na,a\n,\nb,b\n\n"),
        ("cases/other.csv", "question,answer\na,wrong\n"),
        ("cases/prose.md", "| given | output |\n| - | - |\n| a | wrong |\n"),
    ]);
    (0..1000).for_each(|n| folder.write(&format!("cases/fixtures/{}/{n}.json", n % 50), "{}"));
    let ran = folder.playtable(&["run", "--deny-warnings", "--", "echo", "{given}"]).exits(0);
    let ran = ran.says("cases/other.csv").says("cases/prose.md").says("good.csv:3: dropped 1 empty row");
    assert!(ran.stdout.lines().count() < 20, "{}", ran.stdout);
}

#[rstest]
fn an_unread_field_that_is_named_like_a_check_fails_the_row(
    #[values("exitCode", "rc", "returncode", "expectedOutput", "EXIT-STATUS", "want")] name: &str,
) {
    let table = format!(r#"[{{"given": {{"word": "a", "{name}": 3}}, "expected": "a"}}]"#);
    Folder::with(&[("t.json", &table)]).playtable(&["run", "t.json", "--", "echo", "{given.word}"]).exits(1).says(name);
}

#[rstest]
fn a_word_for_no_is_no_reason(#[values("skip", "todo")] key: &str, #[values("-", "N/A", "none", "–")] word: &str) {
    echo(&format!("given,expected,{key}\na,wrong,{word}\n"), &[], "{given}").exits(2).says("t.csv:2");
}

#[rstest]
fn a_column_that_the_subject_reads_stays_its_own(#[values("lock", "parse", "Notes", "Description")] name: &str) {
    let ran = echo(&format!("{name},expected\nb,b\n"), &["--format", "json"], &format!("{{given.{name}}}")).exits(0);
    assert_eq!(ran.column("name"), [format!("t::{name}=b")]);
}

#[test]
fn a_column_of_remarks_stays_in_the_name_that_it_was_released_with() {
    let ran = echo("a,Description,expected\n1,one,1\n", &["--format", "json", "--deny-warnings"], "{given.a}");
    assert_eq!(ran.exits(0).column("name"), ["t::a=1,Description=one"]);
}

#[cfg(unix)] // Windows keeps links for administrators.
#[test]
fn a_dangling_link_is_an_error_and_its_snapshots_stay() {
    let table = "command = ['echo']\n[[case]]\nresult.snapshot = true\n";
    let folder = Folder::with(&[("cases/a.toml", table), ("elsewhere/b.toml", table)]);
    std::os::unix::fs::symlink("../elsewhere", folder.path("cases/linked")).unwrap();
    folder.playtable(&["run", "--bless"]).exits(0);
    std::fs::rename(folder.path("elsewhere"), folder.path("moved")).unwrap();
    folder.playtable(&["run", "--prune"]).exits(2).says("cases/linked");
    folder.playtable(&["run", "--prune", "cases/a.toml"]).exits(0);
    assert_eq!(folder.files("snapshots").len(), 2);
}

#[cfg(target_os = "linux")] // Other systems refuse such names.
#[test]
fn names_that_are_not_utf8_are_shown_and_keep_their_snapshots() {
    use std::os::unix::ffi::OsStrExt;
    let folder = Folder::with(&[("cases/.keep", "")]);
    for (name, word) in [(b"a\xFE.toml", "one"), (b"b\xFF.toml", "two")] {
        let table = format!("command = ['echo', '{word}']\n[[case]]\nname = 'r'\nresult.snapshot = true\n");
        std::fs::write(folder.path("cases").join(std::ffi::OsStr::from_bytes(name)), table).unwrap();
    }
    folder.playtable(&["run", "--bless"]).exits(0);
    folder.playtable(&["run", "--prune"]).exits(0);
    let ran = folder.playtable(&["run", "--deny-warnings", "--format", "json"]).exits(0);
    assert_eq!(ran.column("name"), [r"a\xFE::r", r"b\xFF::r"]);
}

#[rstest]
#[case(&["--jobs", "many"])]
#[case(&["--no-such-flag"])]
#[case(&["--subject", "no-such-subject"])]
fn a_wrong_flag_leaves_no_older_report_standing(#[case] wrong: &[&str]) {
    let folder = Folder::with(&[("cases/t.toml", "command = ['echo', 'a']\n[[case]]\nexpected = 'a'\n")]);
    folder.playtable(&["run", "--report", "junit=r.xml"]).exits(0);
    assert!(!folder.read("r.xml").contains("<error"));
    let ran = folder.playtable(&[&["run"], wrong, &["--report", "junit=r.xml"]].concat());
    assert!(ran.code != Some(0) && ["<error", "<failure"].iter().any(|tag| folder.read("r.xml").contains(tag)));
}

#[test]
fn junit_names_are_unique() {
    let table = r#"[{"name": "a\u0001", "expected": ""}, {"name": "a\\x01", "expected": ""}]"#;
    let ran = Folder::with(&[("t.json", table)]).playtable(&["run", "t.json", "--format", "junit", "--", "echo"]);
    let report = ran.exits(0).stdout;
    let names = report.split("name=\"t::").skip(1).filter_map(|rest| rest.split('"').next());
    assert_eq!(names.collect::<std::collections::HashSet<_>>().len(), 2, "{report}");
}
