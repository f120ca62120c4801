//! `load`.

use std::fs;

use pretty_assertions::assert_eq;

use crate::support::Folder;

#[test]
fn streams_are_exact_bytes() {
    let folder =
        Folder::with(&[("cases/t.csv", "# command: cat\nload.stdin,load.stdout,load.stderr\nin,new/out,err\n")]);
    folder.write("cases/in", b"\xEF\xBB\xBFa\r\n\xFF");
    folder.run_cases(&[]).says("there is no file `new/out`");
    folder.bless_cases();
    assert_eq!(fs::read(folder.path("cases/new/out")).unwrap(), b"\xEF\xBB\xBFa\r\n\xFF");
    assert_eq!(folder.read("cases/err"), "");
    folder.write("cases/new/out", b"\xEF\xBB\xBFa\n\xFF");
    folder.run_cases(&[]).exits(1);
}

#[test]
fn a_missing_input_fails_its_row_alone_and_is_never_blessed() {
    let table = "command = ['cat']\n[[case]]\nload = { stdin = 'no', expected = 'out' }\nexit = 'failure'\n\
        [[case]]\nstdin = 'a'\nexpected = 'a'";
    let folder = Folder::with(&[("cases/t.toml", table)]);
    let ran = folder.run_cases(&["--bless"]).exits(1).says("there is no file `no`");
    assert_eq!(ran.column("status"), ["fail", "pass"]);
    assert!(!folder.path("cases/out").exists());
}

#[test]
fn a_file_is_data_unless_text_is_wanted() {
    let table = "subject = 'html-template'\n[[case]]\nload.given = { template = 'page.json', data = 'data.yaml' }\n\
        given.data.b = 'row'\nexpected = '{\"a\": \"file row\"}'";
    let folder = Folder::with(&[
        ("cases/t.toml", table),
        ("cases/page.json", r#"{"a": "<TMPL_VAR a> <TMPL_VAR b>"}"#),
        ("cases/data.yaml", "a: file\nb: file\n"),
    ]);
    folder.run_cases(&["--strict"]).exits(0);
    folder.write("cases/t.toml", table.replace("given.data.b = 'row'", ""));
    folder.write("cases/data.yaml", "a: [\n");
    folder.run_cases(&[]).exits(1).says("data.yaml:");
}

#[test]
fn data_is_blessed_in_the_format_of_its_file() {
    for (name, expected) in [("json", "{\n  \"a\": 1"), ("toml", "a = 1\nb = [\"x\"]\n"), ("yaml", "a: 1\nb: [x]\n")] {
        let table = format!(
            "command = ['echo', '{{\"a\":1,\"b\":[\"x\"]}}']\n[[case]]\nparse = 'json'\nload.expected = 'o.{name}'"
        );
        let folder = Folder::with(&[("cases/t.toml", &table)]);
        folder.bless_cases();
        assert!(folder.read(&format!("cases/o.{name}")).starts_with(expected), "{name}");
    }
}

#[test]
fn printed_json_is_text_unless_it_is_parsed() {
    let table = "command = ['echo', '[1,2]']\n[[case]]\nload.expected = 'o.json'\n";
    let folder = Folder::with(&[("cases/t.toml", table), ("cases/o.json", "[1, 2]\n")]);
    folder.run_cases(&[]).exits(1);
    folder.write("cases/t.toml", format!("{table}parse = 'json'"));
    folder.run_cases(&[]).exits(0);
}

#[test]
fn the_row_wins_over_the_defaults_in_either_spelling() {
    let table = "command = ['cat']\ndefaults = { stdin = 'no', load.expected = 'a' }\n\
        [[case]]\nload.stdin = 'a'\n[[case]]\nstdin = 'b'\nexpected = 'b'\n[[case]]\nload.expected = false\nstdout = 'no'\n";
    let folder = Folder::with(&[("cases/t.toml", table), ("cases/a", "a\n")]);
    assert_eq!(folder.run_cases(&[]).column("status"), ["pass"; 3]);
    folder.write("cases/t.toml", format!("{table}[[case]]\nstdin = 'x'\nload.stdin = 'a'"));
    folder.run_cases(&[]).exits(2).says("`stdin` is both written and loaded");
}

#[test]
fn a_file_that_rows_share_is_blessed_only_if_they_agree() {
    let table =
        |second| format!("# command: [\"echo\", \"{{given}}\"]\nname,given,load.expected\na,1,out\nb,{second},out\n");
    let folder = Folder::with(&[("cases/t.csv", &table(2)), ("cases/out", "1\n")]);
    folder.run_cases(&["--bless"]).exits(1).says("the row `a` expects `out` too");
    assert_eq!(folder.read("cases/out"), "1\n");
    folder.write("cases/t.csv", table(1));
    folder.write("cases/out", "old");
    folder.bless_cases();
}

#[test]
fn a_file_that_changes_during_the_run_is_not_overwritten() {
    let table = "command = ['sh', '-c', 'echo edited > out; echo new']\n[[case]]\nload.expected = 'out'";
    let folder = Folder::with(&[("cases/t.toml", table), ("cases/out", "old\n")]);
    folder.run_cases(&["--bless"]).exits(1).says("`out` has changed since it was read");
    assert_eq!(folder.read("cases/out"), "edited\n");
}

#[test]
fn a_column_that_the_command_reads_stays_a_field() {
    let table =
        "# command: [\"echo\", \"{given.load}{given.folder}{given.after}\"]\nload,folder,after,expected\n1,2,3,123\n";
    Folder::with(&[("cases/t.csv", table)]).run_cases(&["--strict"]).exits(0);
    let table = "# command: [\"echo\", \"{given}\"]\nfolder,after,result.contains\n1,2,folder\n";
    Folder::with(&[("cases/t.csv", table)]).run_cases(&["--strict"]).exits(0);
}
