//! `each`.

use pretty_assertions::assert_eq;

use crate::support::Folder;

const UPPER: &str = r#"command = ["sh", "-c", "tr a-z A-Z < \"$0\"", "{path}"]
each = "in/**/*.txt"
defaults.load.expected = "{stem}.out"
"#;

fn upper(rows: &str) -> Folder {
    Folder::with(&[
        ("cases/t.toml", &format!("{UPPER}{rows}")),
        ("cases/in/b.txt", "b\n"),
        ("cases/in/b.out", "B\n"),
        ("cases/in/a {given}.x.txt", "a\n"),
        ("cases/in/a {given}.x.out", "A\n"),
        ("cases/in/deep.er/c.txt", "c\n"),
        ("cases/in/deep.er/c.out", "wrong\n"),
        ("cases/in/.hidden.txt", ""),
    ])
}

#[test]
#[cfg_attr(windows, ignore = "it needs `tr`")]
fn each_file_is_a_row_named_by_its_path() {
    let ran = upper("").run_cases(&[]).exits(1);
    assert_eq!(ran.column("name"), ["t::in/a {given}.x.txt", "t::in/b.txt", "t::in/deep.er/c.txt"]);
    assert_eq!(ran.column("status"), ["pass", "pass", "fail"]);
    ran.says("in/deep.er/c.out");
}

#[test]
#[cfg_attr(windows, ignore = "it needs `tr`")]
fn a_written_row_adds_its_keys_to_its_file() {
    let rows = "[[case]]\nname = 'in/deep.er/c.txt'\nskip = true\n[[case]]\nname = 'in/b.txt'\nexpected = 'old'\n";
    let folder = upper(rows);
    assert_eq!(folder.run_cases(&[]).column("status"), ["pass", "fail", "skip"]);
    folder.bless_cases();
    assert_eq!(folder.read("cases/t.toml"), format!("{UPPER}{}", rows.replace("old", "B")));
}

#[test]
fn a_row_or_glob_that_finds_no_file_is_an_error() {
    upper("[[case]]\nname = 'in/bb.txt'\nskip = true\n").run_cases(&[]).exits(2).says("did you mean `in/b.txt`");
    let folder = upper("");
    folder.write("cases/t.toml", UPPER.replace("\"in/**/*.txt\"", "['in/*.txt', 'no/*.txt']"));
    folder.run_cases(&[]).exits(2).says("t.toml:2: `no/*.txt` finds no files");
}

#[test]
fn a_path_is_plain_text_in_any_key() {
    let table = "command = ['echo']\neach = '*.c++'\n[defaults]\nargv = ['{path}', '{stem}', '{{stem}}']\n\
        result.regex = '^{path} '\nstdout = \"{path} {stem} {{stem}}\\n\"";
    let folder = Folder::with(&[("cases/t.toml", table), ("cases/(a.c++", "")]);
    folder.run_cases(&["--strict"]).exits(0);
}

#[test]
fn with_no_each_a_placeholder_is_itself() {
    let folder = Folder::with(&[(
        "cases/t.toml",
        "command = ['echo', '{path}{{stem}}']\n[[case]]\nexpected = '{path}{{stem}}'",
    )]);
    folder.run_cases(&["--strict"]).exits(0);
}

#[test]
fn a_scan_takes_no_named_file_for_a_table() {
    let table = "command = ['cat', '{path}']\neach = ['*.toml', 'in/*.json']\ndefaults.load.stdout = '{path}'\n\
        defaults.folder = 'project'";
    let folder = Folder::with(&[
        ("cases/t.toml", table),
        ("cases/a.toml", "= broken"),
        ("cases/in/b.json", r#"[{"given": 1, "expected": 2}]"#),
        ("cases/project/c.csv", "given,expected\n1,2\n"),
    ]);
    assert_eq!(folder.run_cases(&[]).exits(0).column("name"), ["t::a.toml", "t::in/b.json"]);
}

#[test]
fn a_glob_that_ends_in_a_slash_finds_folders() {
    let table = "# command: [\"cat\", \"f\"]\n# each: */\n# defaults.folder: {path}\nname,expected\na,1\nb,2\n";
    let folder = Folder::with(&[("cases/t.csv", table), ("cases/a/f", "1"), ("cases/b/f", "2")]);
    assert_eq!(folder.run_cases(&[]).column("status"), ["pass", "pass"]);
}

#[test]
#[cfg_attr(windows, ignore = "it needs a real shell")]
fn review_writes_only_the_files_that_are_accepted() {
    let folder = upper("");
    folder.write("cases/in/b.out", "old\n");
    folder.run("sh", &["-c", "printf 'a\\nr\\n' | playtable review"]).exits(0).says("1 accepted, 1 rejected");
    assert_eq!([folder.read("cases/in/b.out"), folder.read("cases/in/deep.er/c.out")], ["B\n", "wrong\n"]);
}
