//! `--against`: a subject is held to a reference, with no expected values.

use pretty_assertions::assert_eq;

use crate::support::Folder;

/// Each row's `given` is what the subject and the reference run.
fn statuses(rows: &[(&str, &str, &str)]) -> Vec<String> {
    let rows: String =
        rows.iter().map(|(own, theirs, rest)| format!("[[case]]\ngiven = ['{own}', '{theirs}']\n{rest}\n")).collect();
    let folder = Folder::with(&[("cases/t.toml", &format!("command = ['sh', '-c', '{{given.0}}']\n{rows}"))]);
    folder.playtable(&["run", "--format", "json", "--against", "sh -c '{given.1}'"]).column("status")
}

#[test]
fn rows_pass_only_where_the_two_agree() {
    let rows = [
        ("echo a", "echo a; echo note >&2", ""),
        ("echo a", "echo b", ""),
        ("echo a", "echo a; exit 1", ""),
        ("echo a", "echo a", "expected = 'b'"),
        ("exit 3", "exit 3", "exit = 3"),
        ("exit 3", "exit 4", "exit = 3"),
        ("exit 3", "exit 3", ""),
        ("true", "sleep 600", "timeout = '2s'"),
        ("echo $$; pwd", "echo $$; pwd", "files = {}\nredact.N = '^\\d+'"),
    ];
    assert_eq!(statuses(&rows), ["pass", "fail", "fail", "fail", "pass", "fail", "fail", "fail", "pass"]);
}

#[test]
#[cfg_attr(windows, ignore = "it needs a real shell")]
fn a_difference_is_shown_can_be_rerun_and_is_never_blessed() {
    let folder = Folder::with(&[("t.csv", "given,expected\na b,x\n")]);
    let run = ["run", "t.csv", "--against", "printf '<%s>' {given}", "--", "echo", "{given}"];
    let ran =
        folder.playtable(&run).exits(1).says("result differs from the reference's").says("│ - <a b>").says("│ + a b");
    let rerun = ran.stdout.lines().find_map(|line| line.strip_prefix("  rerun: ")).unwrap();
    folder.run("sh", &["-c", rerun]).exits(1).says("the reference's");
    folder.playtable(&[&["run", "--bless"], &run[1..]].concat()).exits(1).says("not blessed: the reference disagrees");
    assert_eq!(folder.read("t.csv"), "given,expected\na b,x\n");
}

#[test]
fn a_reference_may_be_a_table_key_or_a_subject_and_must_exist() {
    let table = "subject = 'html-template'\nagainst = ['echo', '{given.data.A}']\n[[case]]\ngiven = { template = '<TMPL_VAR A>', data.A = 1 }";
    let folder = Folder::with(&[("cases/t.toml", table)]);
    folder.playtable(&["run"]).exits(0).says("1 passed");
    folder.playtable(&["run", "--against", "markers"]).exits(1).says("│ - <TMPL_VAR A>");
    folder.playtable(&["run", "--against", "no-such-tool"]).exits(1).says("the reference was not run");
    folder.playtable(&["run", "--against", "a 'b"]).exits(2).says("is not closed");
}
