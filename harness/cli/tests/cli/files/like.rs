//! `like`, and `exit = "failure"`.

use pretty_assertions::assert_eq;

use crate::support::Folder;

#[test]
fn a_failure_is_any_code_but_zero_and_no_signal() {
    let table = "# command: [\"sh\", \"-c\", \"{given}\"]\ngiven,exit\nexit 1,failure\nexit 255,failure\nexit 0,failure\n\
        kill -9 $$,failure\nkill -9 $$,signal\nexit 1,signal\n";
    let ran = Folder::with(&[("cases/t.csv", table)]).run_cases(&[]);
    assert_eq!(ran.column("status"), ["pass", "pass", "fail", "fail", "pass", "fail"]);
}

#[test]
fn the_diff_and_blessing_keep_the_wildcards_that_hold() {
    let table = "command = ['printf', 'took 3s\\na\\nb\\ntotal 4\\n']\n[[case]]\nstdout.like = '''\ntook [..]s\n...\ntotal 3\n'''\n";
    let folder = Folder::with(&[("cases/t.toml", table)]);
    let report = folder.playtable(&["run"]).exits(1).stdout;
    let diff = report.split("diff").nth(1).unwrap().split("stdout:").next().unwrap();
    assert!(diff.contains("total 4") && !diff.contains("took 3s"), "{report}");
    folder.bless_cases();
    assert_eq!(folder.read("cases/t.toml"), table.replace("total 3", "total 4"));
}

#[test]
fn a_pattern_is_blessed_in_a_cell_and_in_a_file() {
    let table = "# command: [\"echo\", \"took 3s: 4\"]\nresult.like,load.stdout.like\ntook [..]s: 3,out\n";
    let folder = Folder::with(&[("cases/t.csv", table), ("cases/out", "took [..]s: 2\n")]);
    folder.bless_cases();
    assert_eq!(folder.read("cases/t.csv"), table.replace("s: 3", "s: 4"));
    assert_eq!(folder.read("cases/out"), "took [..]s: 4\n");
}

#[test]
fn no_pattern_makes_it_backtrack() {
    let patterns = [
        "[..]a".repeat(60) + "[..]b[..]",
        "...\na\n".repeat(60) + "...\nb\n...",
        format!("...\n{}b\n...", "a[..]\n".repeat(3000)),
    ];
    let rows: String =
        patterns.iter().map(|it| format!("[[case]]\nload.stdin = 'in'\nstdout.like = {it:?}\n")).collect();
    let folder = Folder::with(&[("cases/t.toml", &format!("command = ['cat']\n{rows}"))]);
    folder.write("cases/in", "a".repeat(100_000) + &"\na".repeat(100_000));
    folder.playtable_capped("", &["run"]).exits(1).says("3 failed");
}
