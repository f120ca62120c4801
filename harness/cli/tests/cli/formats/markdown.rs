use pretty_assertions::assert_eq;
use rstest::rstest;

use super::{names, refuses, rows};
use crate::support::Folder;

const HEAD: &str = "| given | expected |\n|---|---|\n";

#[rstest]
#[case::plain("{HEAD}| a | b |\n", 3)]
#[case::below_a_paragraph("Text\n{HEAD}| a | b |\n# End\n", 4)]
#[case::quoted("> | given | expected |\n> |---|---|\n> | a | b |\n", 3)]
#[case::cr("| given | expected |\r|---|---|\r| a | b |\r", 3)]
#[case::crlf("| Given | `EXPECTED` |\r\n|---|---|\r\n| a | b |\r\n", 3)]
#[case::empty_rows_and_spare_cells("{HEAD}|  |  |\n| a | b | |\n", 4)]
#[case::header_again("{HEAD}{HEAD}| a | b |\n", 5)]
#[case::row_numbers("| # | given | expected |\n|-|-|-|\n| 1 | a | b |\n", 3)]
#[case::fenced("~~~\n{HEAD}| x | y |\n~~~\n{HEAD}| a | b |\n", 8)]
#[case::commented_out("<!--\n{HEAD}| x | y |\n-->\n{HEAD}| a | b |\n", 8)]
#[case::prose("| Tool | Results |\n|-|-|\n| x | y |\n\n<!-- todo: more -->\n{HEAD}| a | b |\n", 8)]
fn one_row_is_found(#[case] text: &str, #[case] line: usize) {
    assert_eq!(rows("t.md", text.replace("{HEAD}", HEAD)), [format!(r#"{line}: "a" -> "b""#)]);
}

#[rstest]
#[case("{HEAD}| `a|b` | c |\n", ":3: this row has an extra cell, `c`, under no header; write a `|` inside")]
#[case("{HEAD}| a | b |\n\n| c | d |\n", ":5: this row is cut off from its table")]
#[case("{HEAD}| a | b |\n<!-- | x | y | -->\n| c | d |\n", ":5: this row is cut off from its table")]
#[case("given | expected\n--|--\na | a\n\nb | c\n", ":5: this row is cut off from its table")]
#[case("given | expected\n--|--\na | a\n- 1 | c\n", ":4: this row is cut off from its table")]
#[case("{HEAD}| a | b |\nThat is all.\n", ":4: Markdown reads this line as a row")]
#[case("| a | b | expected |\n|---|---|\n| 1 | 2 | 3 |\n", ":1: Markdown does not read this as a table")]
#[case("| a | expected |\n| 1 | 2 |\n", ":1: Markdown does not read this as a table")]
#[case("<details>\n{HEAD}| a | b |\n</details>\n", ":2: Markdown does not read this as a table")]
#[case("| a | expcted |\n|-|-|\n| 1 | 2 |\n", ":1: unknown key `expcted`; did you mean `expected`?")]
#[case("| a | expect |\n|-|-|\n| 1 | 2 |\n", ":1: unknown key `expect`; did you mean `expected`?")]
#[case("| a | stdot.regex |\n|-|-|\n| 1 | 2 |\n", ":1: unknown key `stdot.regex`; did you mean `stdout`?")]
#[case("| given | Results |\n|-|-|\n| 1 | 2 |\n", ":1: unknown key `Results`; did you mean `result`?")]
#[case("<!-- subjct: tal -->\n{HEAD}| a | b |\n", ":1: unknown key `subjct`; did you mean `subject`?")]
#[case("<!-- timeout: 1s -->\n{HEAD}| a | b |\n", ":1: unknown key `timeout` here")]
#[case("<!-- title: a -->\n{HEAD}\n<!-- title: a -->\n{HEAD}", ":5: another table has the title `a`")]
#[case("# Only prose\n", ": there is no pipe table with a check column")]
fn a_mistake_is_refused(#[case] text: &str, #[case] message: &str) {
    refuses("t.md", text.replace("{HEAD}", HEAD), message);
}

#[test]
fn a_subject_holds_for_later_tables_and_defaults_do_not() {
    let text = format!(
        "<!--\ncommand: [\"echo\", \"{{given}}\"]\ndefaults.skip: true\n-->\n{HEAD}| a | a |\n\n{HEAD}| b | b |\n\n\
         # command: true\n{HEAD}| c | |\n\n<!-- command: true -->\n| x |\n|-|\n| 1 |\n"
    );
    let ran = Folder::with(&[("t.md", &text)]).playtable(&["run", "t.md", "--format", "json"]);
    assert_eq!(ran.column("status"), ["skip", "pass", "pass", "open"]);
}

#[test]
fn other_tables_do_not_move_a_title() {
    let table = |above: &str, given: &str| format!("{above}\n{HEAD}| {given} | x |\n\n");
    assert_eq!(names("t.md", table("## Odd cases!", "a")), ["t::a"]);

    let tail = table("", "b") + &table("", "c") + &table("## Even", "d") + &table("<!-- title: mine -->", "e");
    let before = names("t.md", format!("## Odd cases!\n{tail}"));
    assert!(before[0].starts_with("t/odd-cases~") && before[1].starts_with("t/odd-cases~"), "{before:?}");
    assert_eq!(before[2..], ["t/even::d", "t/mine::e"]);

    let after = names("t.md", table("## New", "z") + &table("## Odd cases!", "a") + &tail.replace("| x |", "| y |"));
    assert_eq!(after[2..], before);

    let twins = names("t.md", table("", "a").repeat(2));
    assert_eq!(twins[1], twins[0].replace("::", " (2)::"));
}
