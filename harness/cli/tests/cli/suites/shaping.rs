//! `from` and `rows`.

use pretty_assertions::assert_eq;
use rstest::rstest;

use crate::support::Folder;

const PAIRS: &str = r#"[
  "a remark",
  {"id": "one", "in": "a", "out": "a"},
  {"id": "one", "in": "b", "in": "c", "out": "c"},
  {"id": "two", "in": "d", "out": "e"}
]"#;
const PROGRAM: &str = ".[] | objects | {name: .id, given: .in, expected: .out}";

fn table(from: &str, program: &str) -> String {
    format!("command = ['echo', '{{given}}']\nfrom = '{from}'\nrows = '''{program}'''\n")
}

fn with_pairs(table: &str) -> Folder {
    Folder::with(&[("cases/t.toml", table), ("cases/pairs.json", PAIRS)])
}

#[test]
fn repeats_are_tolerated_and_a_failure_names_the_foreign_line() {
    let folder = with_pairs(&table("pairs.json", PROGRAM));
    let ran = folder.playtable(&["run", "--format", "json"]).exits(1);
    assert_eq!(ran.column("name"), ["t::one", "t::one (2)", "t::two"]);
    assert_eq!(ran.column("status"), ["pass", "pass", "fail"]);
    folder.playtable(&["run"]).says("cases/pairs.json:5").says("playtable run cases/t.toml");
    folder.playtable(&["run", "--format", "github"]).says("file=cases/pairs.json,line=5");
}

#[rstest]
#[case("s.json", "[\n{\"a\": 1},\n{\"a\": \"x\"}]", ".[] | .a", "2: 1; 3: \"x\"")]
#[case("s.jsonl", "{\"a\": 1}\n\n{\"a\": null}\n", ".[] | .a", "1: 1; 3: null")]
#[case("s.yaml", "- a: 1\n- a: x\n  a: true\n", ".[] | .a", "1: 1; 2: true")]
#[case("s.toml", "[[t]]\na = 1\n[[t]]\na = [2]\n", ".t[].a", "1: 1; 3: [2]")]
#[case("s.csv", "a,b\r\n007,x\r\n\"p,q\",y\r\n", ".[].a", "2: \"007\"; 3: \"p,q\"")]
#[case("s.csv", "\u{FEFF}a;b\n1;2\n", ".[].b | tonumber", "2: 2")]
#[case("s.txt", "x\n\ny\n", "split(\"\\n\")[] | select(. != \"\")", "1: \"x\"; 3: \"y\"")]
#[case("s.test", "[\n[1],\n[2]]", "fromjson[]", "2: [1]; 3: [2]")]
#[case("s.json", "[\n{\"a\": \"x\"},\n{\"a\": 1}]", ".[].a", "2: \"x\"; 1: 1")]
#[case("s.json", "0", "$file", "1: \"s.json\"")]
#[case(
    "s.json",
    "[123456789012345678901234567890123456789012]",
    ".[] + 1",
    "1: 123456789012345678901234567890123456789013"
)]
#[case("s.json", "[0.12345678901234567890123, 1.10]", ".[]", "1: 0.12345678901234567890123; 1: 1.10")]
fn the_list_shows_each_row_as_shaped(#[case] file: &str, #[case] text: &str, #[case] path: &str, #[case] rows: &str) {
    let folder = Folder::with(&[("t.toml", &table(file, &format!("{path} | {{given: .}}"))), (file, text)]);
    let ran = folder.playtable(&["run", "t.toml", "--list", "--format", "json"]).exits(0);
    let tail = |line: &str| line.split_once("\"line\": ").unwrap().1.replace(", \"given\"", "").replace('}', "");
    assert_eq!(ran.stdout.lines().map(tail).collect::<Vec<_>>().join("; "), rows);
}

#[test]
fn a_glob_gives_the_rows_of_each_file_in_order() {
    let table = table("../v/**/*.txt", "{name: $file, given: ., expected: \"x\"}");
    let folder = Folder::with(&[("cases/t.toml", &table), ("v/b.txt", "y"), ("v/a/z.txt", "x")]);
    let ran = folder.playtable(&["run", "--format", "json"]);
    assert_eq!(ran.column("name"), ["t::../v/a/z.txt", "t::../v/b.txt"]);
    assert_eq!(ran.column("file"), ["v/a/z.txt", "v/b.txt"]);
    assert_eq!(ran.column("status"), ["pass", "fail"]);
}

#[rstest]
#[case("empty", "no rows")]
#[case(".[] | objects | {given: .in, expcted: .out}", "cases/pairs.json:3: unknown key `expcted`")]
#[case(".[] | {given: .in}", "`rows` fails on cases/pairs.json:2")]
#[case("map(objects)", "`.[]` gives a list's items")]
#[case(".[] | {given: }", "not a sound jq program")]
#[case(".[] | shout", "no function `shout`")]
#[case("{given: 1}, halt", "it halts")]
#[case("repeat({given: 1})", "PLAYTABLE_MAX_ROWS")]
#[case("try (def f: f; f) catch {given: 1}", "PLAYTABLE_MAX_STEPS")]
#[case("{given: last(range(infinite))}", "PLAYTABLE_MAX_STEPS")]
#[case("def f: 1 + f; {given: f}", "it may never end")]
fn a_wrong_program_runs_nothing(#[case] program: &str, #[case] message: &str) {
    let limits = "PLAYTABLE_MAX_ROWS=100 PLAYTABLE_MAX_STEPS=100000";
    let ran = with_pairs(&table("pairs.json", program)).playtable_capped(limits, &["run", "cases/t.toml"]);
    ran.exits(2).says("cases/t.toml:3").says(message);
}

#[test]
fn a_program_whose_steps_grow_ever_slower_is_stopped() {
    let folder = with_pairs(&table("pairs.json", "[] | until(false; [1] + .)"));
    folder.playtable_capped("PLAYTABLE_MAX_STALL=1", &["run"]).exits(2).says("PLAYTABLE_MAX_STALL");
}

#[rstest]
#[case("command = ['true']\nfrom = 'pairs.json'".to_owned(), "`from` needs `rows`")]
#[case(table("pears.json", PROGRAM), "`from` finds no file `pears.json`")]
#[case(table("broken.json", PROGRAM), "cases/broken.json:2")]
#[case(table("pairs.json", PROGRAM) + "each = '*.json'", "`each` or `from`, not both")]
#[case(table("pairs.json", PROGRAM).replace("rows =", "row ="), "did you mean `rows`")]
#[case(table("pairs.json", PROGRAM).replace("from =", "about ="), "`rows` needs `from`")]
fn a_wrong_table_runs_nothing(#[case] table: String, #[case] message: &str) {
    let folder = with_pairs(&table);
    folder.write("cases/broken.json", "[\n1 2]");
    folder.playtable(&["run", "cases/t.toml"]).exits(2).says(message);
}

#[test]
fn blessing_writes_written_rows_and_snapshots_but_no_file_of_the_suite() {
    let more = ", {given: \"f\", load: {expected: \"f.out\"}}, {given: \"g\", result: {snapshot: true}}";
    let table = table("pairs.json", &format!("({PROGRAM}){more}")) + "[[case]]\ngiven = 'own'\nexpected = 'old'\n";
    let folder = with_pairs(&table);
    folder.write("cases/f.out", "theirs\n");
    folder.playtable(&["run", "--bless"]).exits(1).says("cases/pairs.json is never written");
    assert_eq!([folder.read("cases/pairs.json"), folder.read("cases/f.out")], [PAIRS, "theirs\n"]);
    assert_eq!(folder.read("cases/t.toml").replace('"', "'"), table.replace("old", "own").replace('"', "'"));
    let statuses = folder.playtable(&["run", "--format", "json"]).column("status");
    assert_eq!(statuses, ["pass", "pass", "fail", "fail", "pass", "pass"]);
}

#[test]
#[cfg_attr(windows, ignore = "it needs `test`")]
fn explore_keeps_its_row_in_the_table() {
    let table =
        table("n.json", ".[] | {given: ., exit: 0}").replace("'echo', '{given}'", "'test', '{given}', '-lt', '50'");
    let folder = Folder::with(&[("cases/t.toml", &table), ("cases/n.json", "[1, 20]")]);
    folder.playtable(&["explore", "cases/t.toml", "--seed", "1", "--keep"]).exits(1).says("it is now cases/t.toml");
    assert_eq!(folder.playtable(&["run", "--format", "json"]).column("status"), ["pass", "pass", "fail"]);
    assert_eq!(folder.read("cases/n.json"), "[1, 20]");
}

#[test]
fn json_within_a_text_cannot_overflow_the_stack() {
    let table = "command = ['true']\nfrom = 'deep.txt'\nrows = '{given: fromjson}'";
    let folder = Folder::with(&[("t.toml", table), ("deep.txt", &"[".repeat(300_000))]);
    folder.playtable(&["run", "t.toml"]).exits(2).says("recurses past the limit");
}

#[test]
fn rows_that_all_expect_a_missing_field_are_warned_of() {
    let table = "command = ['echo', '{given}']\nfrom = 's.csv'\nrows = '.[] | {given: .in, expected: .out}'";
    let folder = Folder::with(&[("t.toml", table), ("s.csv", "Title,\nin,out\na,b\n")]);
    folder.playtable(&["run", "t.toml", "--deny-warnings"]).exits(1).says("every row expects null");
}
