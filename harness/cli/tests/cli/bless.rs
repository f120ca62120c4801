//! `--bless`: each table before and after.

use std::fs;

use pretty_assertions::assert_eq;
use rstest::rstest;

use crate::support::{Folder, Ran};

/// Runs the table against a command whose result is `given`, with its backslash escapes read.
pub fn run(folder: &Folder, name: &str, flags: &[&str]) -> Ran {
    folder.playtable(&[&["run", name], flags, &["--", "printf", "%b\\n", "{given}"]].concat())
}

#[rstest]
#[case::toml(
    "t.toml",
    "# top\n[[case]]  # first\ngiven    = 'a'\nexpected = 'x'   # why\n\n[[case]]\n  given    = 'b' # open\n\n# next\n\
     [[case]]\ngiven = 5\nexpected = 4\n[[case]]\ngiven = 'l\\nm'\n[[case]]\ngiven = 'o'\nstdout = \"x\"\nstderr.equals = 'x'",
    "# top\n[[case]]  # first\ngiven    = 'a'\nexpected = 'a'   # why\n\n[[case]]\n  given    = 'b' # open\n  expected = \"b\"\n\n# next\n\
     [[case]]\ngiven = 5\nexpected = 5\n[[case]]\ngiven = 'l\\nm'\nexpected = \"\"\"\nl\nm\"\"\"\n[[case]]\ngiven = 'o'\nstdout = \"o\\n\"\nstderr.equals = ''"
)]
#[case::yaml(
    "t.yaml",
    "- given: a\n  expected:   x  # why\n- {given: b}\n- given: 5\n  expected: 4\n- given: NO\n- given: l\\nm\n  expected: x # c\n",
    "- given: a\n  expected:   a  # why\n- {given: b, expected: b}\n- given: 5\n  expected: 5\n- given: NO\n  expected: \"NO\"\n\
     - given: l\\nm\n  expected: |- # c\n    l\n    m\n"
)]
#[case::yaml_alias(
    "t.yaml",
    "- {given: a, expected: &it a}\n- {given: b, expected: *it}\n",
    "- {given: a, expected: &it a}\n- {given: b, expected: b}\n"
)]
#[case::json(
    "t.json",
    "[\n\t{ \"expected\" : \"x\", \"given\": \"a\" },\n\t{\n\t\t\"given\": \"b\"\n\t}\n]",
    "[\n\t{ \"expected\" : \"a\", \"given\": \"a\" },\n\t{\n\t\t\"given\": \"b\",\n\t\t\"expected\": \"b\"\n\t}\n]"
)]
#[case::json_lines("t.jsonl", "{\"given\":\"a\\\\r\"}\r\n", "{\"given\":\"a\\\\r\",\"expected\":\"a\\r\"}\r\n")]
#[case::csv(
    "t.csv",
    "# a remark\r\ngiven,expected,note\r\na,\"x\",n\r\n\r\n\"b,c\",x,\r\nl\\nm\r\n007,007\r\n",
    "# a remark\r\ngiven,expected,note\r\na,\"a\",n\r\n\r\n\"b,c\",\"b,c\",\r\nl\\nm,\"l\r\nm\"\r\n007,007\r\n"
)]
#[case::new_column(
    "t.csv",
    "sep=;\n\"given\";\"note\"\na;n\nb;",
    "sep=;\n\"given\";\"note\";\"expected\"\na;n;\"a\"\nb;;\"b\""
)]
#[case::new_column_beside_other_checks(
    "t.tsv",
    "given\tstdout.contains\na\ta\nb\t\n",
    "given\tstdout.contains\tresult\na\ta\t\nb\t\tb\n"
)]
#[case::new_column_for_a_carriage_return(
    "t.csv",
    "given\na\\r\n",
    "given,result\na\\r,\"{\"\"equals\"\": \"\"a\\r\"\"}\"\n"
)]
#[case::empty_output("t.csv", "given,stderr\na,x\n", "given,stderr\na,\"{\"\"equals\"\": \"\"\"\"}\"\n")]
#[case::markdown(
    "t.md",
    "# A\n\n| given | expected |\n|-------|---------:|\n| a     | `xxx`    |\n| 12    |        1 |\n| b\\|c  |          |\n\n\
     # B\n\n| given | exit | stdout |\n| - | - | - |\n| d | | |\n| e | 0 | |\n",
    "# A\n\n| given | expected |\n|-------|---------:|\n| a     | `a`      |\n| 12    |       12 |\n| b\\|c  | b\\|c     |\n\n\
     # B\n\n| given | exit | stdout | expected |\n| - | - | - | -------- |\n| d | | | d        |\n| e | 0 | |          |\n"
)]
fn only_the_values_change_and_then_the_table_passes(#[case] name: &str, #[case] before: &str, #[case] after: &str) {
    let folder = Folder::with(&[(name, before)]);
    run(&folder, name, &["--bless"]).exits(0).says("note: blessed ");
    assert_eq!(folder.read(name), after);
    assert_eq!(run(&folder, name, &["--strict", "--bless"]).exits(0).stderr, "");
    assert_eq!(folder.files("."), [format!("./{name}")]);
}

#[rstest]
#[case::marked(|text: &str| format!("\u{FEFF}{text}").into_bytes())]
#[case::utf16_le(|text: &str| format!("\u{FEFF}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect())]
#[case::utf16_be_unmarked(|text: &str| text.encode_utf16().flat_map(u16::to_be_bytes).collect())]
#[case::windows_1252(|text: &str| text.chars().map(|c| c as u8).collect())]
fn the_encoding_and_line_ends_stay(#[case] encode: fn(&str) -> Vec<u8>, #[values("\n", "\r\n", "\r")] end: &str) {
    let folder = Folder::with(&[]);
    folder.write("t.csv", encode(&format!("given{end}café{end}")));
    run(&folder, "t.csv", &["--bless"]).exits(0);
    assert_eq!(fs::read(folder.path("t.csv")).unwrap(), encode(&format!("given,expected{end}café,café{end}")));
}

#[rstest]
#[case::inherited(
    "t.toml",
    "defaults.expected = 'x'\n[[case]]\ngiven = 'a'",
    "inherited from `defaults`; give the row its own\n  │ the result to paste:\n  │ \"a\""
)]
#[case::loose(
    "t.toml",
    "[[case]]\ngiven = 'a'\nexpected = 'x'\nstdout.contains = 'x'",
    "a loose check of `stdout` fails"
)]
#[case::approx("t.csv", "given,result.approx\n1,2", "a loose check of `result` fails")]
#[case::wrong_ending("t.csv", "given,expected,exit\na,x,3", "did not end as it expects")]
#[case::not_utf8("t.csv", "given,expected\n\\0377,x", "is not UTF-8, so no table can hold it")]
#[case::carriage_return("t.csv", "given,expected\na\\rb,x", "a carriage return in a cell")]
#[case::line_break("t.md", "|given|expected|\n|-|-|\n|a\\nb|x|", "cannot hold a line break")]
#[case::check_would_vanish("t.csv", "given,expected,exit\n,x,0", "would check nothing")]
#[case::shared("t.yaml", "- {given: a, expected: &it x}\n- {given: x, expected: *it}", "another part of the file")]
#[case::merged("t.yaml", "- &row {given: x, expected: x}\n- {<<: *row, given: a}", "inherited through an alias")]
fn what_cannot_be_written_faithfully_is_refused(#[case] name: &str, #[case] table: &str, #[case] reason: &str) {
    let folder = Folder::with(&[(name, table)]);
    run(&folder, name, &["--bless"]).exits(1).says("not blessed: ").says(reason);
    assert_eq!(folder.read(name), table);
}

#[test]
fn a_value_that_the_encoding_lacks_is_refused_and_the_others_land() {
    let folder = Folder::with(&[]);
    folder.write("t.csv", b"given,expected\n\\0316\\0251,x\ncaf\xE9,x\n");
    run(&folder, "t.csv", &["--bless"]).exits(1).says("windows-1252, which cannot spell").says("Ω");
    assert_eq!(fs::read(folder.path("t.csv")).unwrap(), b"given,expected\n\\0316\\0251,x\ncaf\xE9,caf\xE9\n");
}

#[test]
fn a_row_that_spoils_the_file_does_not_hold_back_the_others() {
    let table = |b, c| {
        format!(
            "- {{given: b, expected: {b}}}\n- {{given: a, expected: &it x}}\n- {{given: x, expected: *it}}\n- {{given: c, expected: {c}}}\n"
        )
    };
    let folder = Folder::with(&[("t.yaml", &table("x", "x"))]);
    run(&folder, "t.yaml", &["--bless"]).exits(1).says("blessed 2 rows");
    assert_eq!(folder.read("t.yaml"), table("b", "c"));
}

#[test]
fn crashes_timeouts_todos_and_skips_are_left_alone() {
    let table = |last| {
        format!(
            "given,expected,timeout,todo,skip,exit\necho a; exit 1,x\necho a; kill -9 $$,x\necho a; sleep 60,x,100ms\n\
             echo t,x,,true\necho s,x,,,true\necho b; exit 2,{last},,,,2\n"
        )
    };
    let folder = Folder::with(&[("t.csv", &table("x"))]);
    let ran =
        folder.playtable(&["run", "t.csv", "--bless", "--fail-fast", "--format=json", "--", "sh", "-c", "{given}"]);
    assert_eq!(ran.column("status"), ["fail", "fail", "fail", "todo", "skip", "pass"]);
    assert_eq!((&ran.rows()[5]["blessed"], &ran.rows()[5]["expected"]), (&true.into(), &"b".into()));
    ran.exits(1);
    assert_eq!(folder.read("t.csv"), table("b"));
}

#[test]
fn rows_that_were_not_chosen_stay_open() {
    let folder = Folder::with(&[("t.csv", "given\na\nb\n")]);
    run(&folder, "t.csv", &["--bless", "--row", "a"]).exits(0);
    assert_eq!(run(&folder, "t.csv", &["--format=json"]).exits(0).column("status"), ["pass", "open"]);
    run(&folder, "t.csv", &["--bless"]).exits(0);
    assert_eq!(folder.read("t.csv"), "given,result\na,a\nb,b\n");
}

const FUNCTIONS: &str = r#"
#[playtable::test("cases/half.toml")]
fn half(n: i64) -> Option<i64> {
    assert!(n >= 0);
    (n % 2 == 0).then_some(n / 2)
}

#[playtable::test("cases/words.csv")]
fn upper(word: &str) -> String {
    word.to_uppercase()
}

#[playtable::test("cases/words.csv")]
fn letters(word: &str) -> Vec<char> {
    word.chars().collect()
}

#[playtable::test(playtable::table![1 => "x", #[result(snapshot = true)] 2])]
fn inline(n: i64) -> String {
    format!("{n}\"")
}

#[playtable::test("cases/two.md")]
fn double(n: i64) -> i64 {
    2 * n
}

playtable::main!();
"#;

#[test]
#[cfg_attr(windows, ignore = "it needs cargo")]
fn rust_tests_are_blessed_and_reviewed_under_either_harness() {
    const OPEN: &str = "[[case]]\ngiven = 4\n\n[[case]]\ngiven = 3\nexpected = 1\n";
    const BLESSED: &str = "[[case]]\ngiven = 4\nexpected = 2\n\n[[case]]\ngiven = 3\nresult.json = \"null\"\n";
    let files = [
        ("tests/blessed_stock.rs", FUNCTIONS),
        ("tests/blessed_rows.rs", FUNCTIONS),
        ("cases/half.toml", OPEN),
        ("cases/two.md", "| given | expected |\n|-|-|\n| 1 | 2 |\n"),
        ("cases/words.csv", "given,result.snapshot\nab,true\n"),
    ];
    let package = Folder::package("blessed", "[[test]]\nname = \"blessed_rows\"\nharness = false\n", &files);
    let [stock, rows] = ["blessed_stock", "blessed_rows"].map(|target| package.test_program(target));
    let bless = |program: &str, filter| Ran::from(package.command(program, &[filter]).env("PLAYTABLE_BLESS", "1"));

    bless(&stock, "half").exits(0).says("blessed 2 rows");
    assert_eq!(package.read("cases/half.toml"), BLESSED);
    package.write("cases/half.toml", OPEN);
    package.run(&rows, &["--bless", "half"]).exits(0);
    assert_eq!(package.read("cases/half.toml"), BLESSED);

    // Each function of a table has its own snapshots, and leaves those of the other alone.
    bless(&rows, "words").exits(0).says("blessed 2 rows");
    let pruning = Ran::from(package.command(&stock, &["upper", "letters"]).env("PLAYTABLE_PRUNE", "1")).exits(0);
    assert_eq!((pruning.stderr.as_str(), package.files("snapshots/words").len()), ("", 2));

    // The second run finds its row by an index, and must still know which table of the file it is in.
    let lines: String = (0..10).map(|given| format!("| {given} | true |\n")).collect();
    package.write(
        "cases/two.md",
        ["A", "B"].map(|title| format!("# {title}\n\n| given | result.snapshot |\n|-|-|\n{lines}\n")).concat(),
    );
    bless(&stock, "double").exits(0).says("blessed 20 rows");
    for _ in 0..2 {
        package.run(&rows, &["--exact", "two/b::7"]).exits(0).says("1 passed");
    }

    bless(&stock, "inline").exits(101).says("a table in Rust code is never rewritten").says(r#"│ "1\"""#);
    assert_eq!(package.files("tests/snapshots").len(), 1);
    assert_eq!(package.read("tests/blessed_stock.rs"), FUNCTIONS);

    package.write("cases/half.toml", format!("{OPEN}[[case]]\ngiven = -2\n"));
    let review = "printf 'a\\na\\n' | playtable review --cargo --offline --test blessed_stock half";
    package.run("sh", &["-c", review]).exits(0).says("2 accepted").says("1 row failed in a way");
    assert_eq!(package.read("cases/half.toml"), format!("{BLESSED}[[case]]\ngiven = -2\n"));
}
