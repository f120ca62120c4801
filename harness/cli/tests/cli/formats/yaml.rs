use pretty_assertions::assert_eq;
use rstest::rstest;

use super::{refuses, rows};
use crate::support::Folder;

#[rstest]
#[case::bare_list("- given: 007\n  expected: NO\n", &[r#"1: "007" -> "NO""#])]
#[case::a_row_in_each_document("---\ngiven: a\n---\ngiven: b\n---\n", &[r#"2: "a" -> null"#, r#"4: "b" -> null"#])]
#[case::crlf("- given: |\r\n    a\r\n    b\r\n", &[r#"1: "a\nb\n" -> null"#])]
#[case::cr("# c\r- given: a\r  expected: b\r", &[r#"2: "a" -> "b""#])]
#[case::merged_row("- &r { given: a, expected: b }\n- { <<: *r, given: c }", &[r#"1: "a" -> "b""#, r#"2: "c" -> "b""#])]
fn is_read(#[case] text: &str, #[case] expected: &[&str]) {
    assert_eq!(rows("t.yml", text), expected);
}

#[rstest]
#[case("- given: a\n  given: b\n", ":2: the key `given` is given twice")]
#[case("- given: a\n  expcted: b\n", ":2: unknown key `expcted`")]
#[case("- given: {{ a }}\n", ":1: a key is text, not a list or a map")]
#[case("- given: !include a\n", ":1: the tag `!include` has no meaning here")]
#[case("- given: !!int a\n", ":1: this is not what its tag `!!int` says")]
#[case("- given: &a [*a]\n", ":1: this alias stands inside the value that it names")]
#[case("- given: *a\n", ":1: bad YAML")]
#[case("- given: a\n  skip: null\n", ":2: `skip` is `null`, which would be read as a reason")]
#[case("- given: a\n  stdout:\n", ":2: `stdout` takes text or a map of matchers, not null")]
#[case("case: [{ given: a }]\n---\ncase: [{ given: b }]\n", ":3: a YAML file holds one table")]
#[case::stray_quotes("- given: 'a\n- given: b\n- given: c'\n", ":")]
fn a_mistake_is_refused(#[case] text: &str, #[case] message: &str) {
    refuses("t.yaml", text, message);
}

#[test]
fn a_missing_value_expects_null_and_not_empty_text() {
    let table = "command: [printf, '{given}']\ncase:\n- given: 'null'\n  expected:\n- given: ''\n  expected:\n\
                 - given: a\n  exit: 0\n  expected:\n";
    let ran = Folder::with(&[("t.yaml", table)]).playtable(&["run", "t.yaml", "--format", "json"]);
    assert_eq!(ran.column("status"), ["pass", "fail", "fail"]);
}

#[test]
fn aliases_and_nesting_have_limits() {
    let level = |at: usize| format!("    k{at}: &a{at} [{}]\n", format!("*a{}, ", at - 1).repeat(9));
    let laughs = format!("- given:\n    k0: &a0 x\n{}", (1..30).map(level).collect::<String>());
    super::run("t.yaml", laughs)
        .exits(2)
        .says("the aliases expand to more than the limit of 128 MiB; set PLAYTABLE_MAX_ALIAS_SIZE");

    let chain = (1..400).map(|at| format!("    k{at}: &a{at} [*a{}]\n", at - 1)).collect::<String>();
    for text in [format!("- given:\n    k0: &a0 x\n{chain}"), "[".repeat(100_000), "- ".repeat(100_000)] {
        super::run("t.yaml", text).exits(2).says("PLAYTABLE_MAX_NESTING");
    }
}

#[test]
fn a_template_gets_types_only_where_nothing_is_lost() {
    let template = "<TMPL_VAR a> <TMPL_VAR b> <TMPL_VAR c><TMPL_IF off>!</TMPL_IF><TMPL_IF none>!</TMPL_IF>";
    let folder = Folder::with(&[("t.tmpl", template), ("d.yaml", "a: 007\nb: 1.10\nc: NO\noff: False\nnone: ~\n")]);
    assert_eq!(folder.playtable(&["render", "t.tmpl", "--data", "d.yaml"]).stdout, "007 1.10 NO");
}
