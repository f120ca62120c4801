//! A scan passes over what is plainly not a table, and never over a table with a mistake.

use pretty_assertions::assert_eq;
use rstest::rstest;

use crate::support::Folder;

const TABLE: (&str, &str) = ("cases/t.csv", "# command: true\ngiven,exit\n1,0\n");

#[test]
fn litter_and_data_are_passed_over() {
    let broken = "given,expected\n\"";
    let folder = Folder::with(&[
        TABLE,
        ("cases/t.csv~", broken),
        ("cases/t.csv.bak", broken),
        ("cases/#t.csv", broken),
        ("cases/.~lock.t.csv", broken),
        ("cases/~$t.xlsx", broken),
        ("cases/__MACOSX/t.csv", broken),
        ("cases/page.tmpl", broken),
        ("cases/README.md", "# Cases\n\n| File | Errors |\n|-|-|\n| t.csv | none |\n"),
        ("cases/empty.csv", ""),
        ("cases/empty.yaml", "# Nothing yet\n"),
        ("cases/people.csv", "# source: census\nname,date,Expected delivery\n\"Ann,1,error\nBob,2,3,4\n"),
        ("cases/log.csv", "level,text\nerror,none\n"),
        ("cases/numbers.tsv", "1\t2\n3\t4\n"),
        ("cases/mail.json", r#"{"subject": "Hi", "to": [{"given": "Ann", "family": "Lee"}], "error": null}"#),
        ("cases/flu.toml", "cases = 12\n[[base]]\nargs = ['a']\n"),
        ("cases/menu.yaml", "- name: Soup\n  result: hot\n---\nkind: b\n"),
        ("cases/events.jsonl", "{\"id\": 1}\n"),
    ]);
    assert_eq!(folder.playtable(&["run", "--list"]).exits(0).stdout, "t::1\n");
    folder.playtable(&["run", "cases/mail.json"]).exits(2).says("this is not a table");
}

#[rstest]
#[case("x.csv", "a,expcted\n1,1\n")]
#[case("x.csv", "a,Expected output\n1,1\n")]
#[case("x.csv", "input,output\n1,1\n")]
#[case("x.csv", "a,reslt\n1,1\n")]
#[case("x.csv", "a;expected\n1;1;1\n")]
#[case("x.csv", "\"a,expected\n1,1\n")]
#[case("x.csv", "# subjct: tal\na\n1\n")]
#[case("x.csv", "# command: true\n")]
#[case("x.tsv", "a    expected\n1    1\n")]
#[case("x.md", "| a | expcted |\n|-|-|\n| 1 | 1 |\n")]
#[case("x.yaml", "- gievn: 1\n")]
#[case("x.yaml", "- given: [\n")]
#[case("x.yaml", "cases:\n  a: { given: 1 }\n")]
#[case("x.json", r#"[{"args": ["a"], "exit": 0}]"#)]
#[case("x.toml", "subject = 'tal'\n[[test]]\nerror = true\n")]
#[case("x.toml", "subject = 'tal'\n[first]\ngiven = 1\n")]
#[case("x.xlsx", "not a workbook")]
fn a_table_with_a_mistake_is_an_error(#[case] file: &str, #[case] text: &str) {
    let path = format!("cases/{file}");
    Folder::with(&[TABLE, (&path, text)]).playtable(&["run"]).exits(2).says(&format!("error: {path}"));
}

#[test]
fn a_column_that_the_subject_takes_makes_an_experiment_a_table() {
    let folder = Folder::with(&[("cases/pairs.csv", "a,b\n1,2\n"), ("cases/data.csv", "x,y\n1,2\n")]);
    assert_eq!(folder.playtable(&["run", "--list", "--", "echo", "{given.a}"]).stdout, "pairs::a=1,b=2\n");
    assert_eq!(folder.playtable(&["run", "--list", "cases/data.csv"]).stdout, "data::x=1,y=2\n");
}

#[test]
fn a_title_cannot_take_the_name_of_a_file() {
    let page = "# b\n|given|exit|\n|-|-|\n|1|0|\n\n# c\n|given|exit|\n|-|-|\n|1|0|\n";
    let folder = Folder::with(&[("cases/a.md", page), ("cases/a/b.csv", "given\n1\n")]);
    assert_eq!(folder.playtable(&["run", "--list"]).stdout, "a/b::1\na.md/b::1\na.md/c::1\n");
}
