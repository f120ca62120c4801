//! `playtable run`: choosing rows, exit statuses and the table report.

use pretty_assertions::assert_eq;

use crate::support::{Folder, PLAYTABLE, Ran};

const ECHO: &str = "# command: [\"echo\", \"{given}\"]\n";

fn echo_table(rows: &str) -> Folder {
    Folder::with(&[("cases/t.csv", &format!("{ECHO}{rows}"))])
}

#[test]
fn the_exit_status_says_what_went_wrong() {
    let folder = echo_table("given,expected\na,a\nb,x\n");
    folder.playtable(&["run", "--filter", "::a"]).exits(0).says("ok: 1 passed, 0 failed, 1 filtered out");
    folder.playtable(&["run"]).exits(1).says("FAIL t::b  cases/t.csv:4");
    folder.write("empty/notes.txt", "");
    folder.write("bare.csv", "given\n1\n");
    for (arguments, message) in [
        (&["missing"][..], "missing: there is no such file or folder"),
        (&["empty"], "empty: no rows were found here"),
        (&["cases", "cases/*.toml"], "cases/*.toml: no rows were found here"),
        (&["--filter", "nothing"], "the filters choose none of the 2 rows"),
        (&["--tag", "nothing"], "the filters choose none of the 2 rows"),
        (&["--shard", "3/2"], "K from 1 to N"),
        (&["--jobs", "0"], "a number from 1 up"),
        (&["--format", "tab"], "did you mean `tap`?"),
        (&["--subject", "html-templat"], "html-template"),
        (&["bare.csv"], "bare.csv:2: nothing says what runs this row"),
    ] {
        folder.playtable(&[&["run"], arguments].concat()).exits(2).says(message);
    }
}

#[test]
fn every_broken_table_is_named_and_nothing_runs() {
    let folder = Folder::with(&[
        ("cases/a.toml", "command = ['touch', 'ran']\n[[case]]\nexit = 0\n"),
        ("cases/b.toml", "[[case]]\ngiven = 1\nexpcted = 1\n"),
        ("cases/c.csv", "given,expected\n\"1,1\n"),
    ]);
    folder
        .playtable(&["run"])
        .exits(2)
        .says("cases/b.toml:3: unknown key")
        .says("3 | expcted = 1")
        .says("cases/c.csv:2:");
    folder.playtable(&["run", "--format", "tap"]).exits(2).says("TAP version 13\nBail out! cases/b.toml:3");
    assert!(!folder.path("cases/ran").exists());
}

#[test]
fn a_column_that_is_meant_as_a_check_is_never_passed_over() {
    let folder = Folder::with(&[("t.csv", "id,a,Exit code,expected\n7,1,3,1\n")]);
    let run = |command: &[&str]| folder.playtable(&[&["run", "t.csv", "--"], command].concat());
    run(&["echo", "{given.a}"]).exits(1).says("the command never takes `Exit code`; did you mean the check `exit`?");
    run(&["sh", "-c", "echo $0", "{given.a}", "{given.Exit code}"]).exits(0);
    run(&["sh", "-c", "echo 1", "{given}"]).exits(0);
}

#[test]
fn white_space_around_a_printed_number_counts() {
    let table = r#"command = ["printf", "{given}"]
        case = [{ given = '7\n', expected = 7, stdout.equals = 7 }, { given = " 7", result.approx = 7 },
                { given = " 7", expected = 7 }, { given = '7\n\n', stdout.equals = 7 }]"#;
    let ran = Folder::with(&[("t.toml", table)]).playtable(&["run", "t.toml", "--format", "json"]);
    assert_eq!(ran.column("status"), ["pass", "pass", "fail", "fail"]);
}

#[test]
fn an_unknown_subject_never_satisfies_error() {
    let folder = Folder::with(&[
        ("cases/a.toml", "subject = 'html-templat'\n[[case]]\ngiven.template = ''\nerror = true\n"),
        (
            "cases/b.toml",
            "subject = 'html-template'\ndefaults.error = true\ncase = [{ given.tempalte = '' }, { given = 5 }, { given.file = 'x' }]",
        ),
    ]);
    let ran = folder.playtable(&["run", "--format", "json"]).exits(1).says("did you mean `html-template`?");
    assert_eq!(ran.says("did you mean `template`?").column("status"), ["fail", "fail", "fail", "pass"]);
}

#[test]
fn tables_of_one_name_are_told_apart_and_none_runs_twice() {
    let folder = Folder::with(&[
        ("x/t.csv", "given\n1\n"),
        ("x/t.tsv", "given\n1\n"),
        ("y/t.csv", "given\n1\n"),
        ("y/in/u.csv", "given\n1\n"),
    ]);
    let ran = folder.playtable(&["run", "--list", "x", "y", "./x/t.tsv"]).exits(0);
    assert_eq!(ran.stdout, "x/t.csv::1\nt.tsv::1\nin/u::1\ny/t.csv::1\n");
}

#[test]
fn tags_choose_rows_and_shards_share_them_out() {
    let folder = echo_table("given,tags\na,\"quick, net\"\nb,slow\nc,quick\nd,\ne,\n");
    let list =
        |flags: &[&str]| folder.playtable(&[&["run", "--list"], flags].concat()).exits(0).stdout.replace("t::", "");
    assert_eq!(list(&["--tag", "net", "--tag", "slow"]), "a\nb\n");
    assert_eq!([list(&["--shard", "1/2"]), list(&["--shard", "2/2"])], ["a\nc\ne\n", "b\nd\n"]);
    folder.playtable(&["run", "--shard", "9/9", "--format", "tap"]).exits(0).says("1..0 # SKIP");
}

#[test]
fn strict_fails_an_open_row_and_a_todo_that_passes() {
    let folder = echo_table("given,stdout.contains,todo\nopen,,\nfixed,fixed,true\nbroken,x,true\n");
    let ran = folder.playtable(&["run", "--format", "json"]).exits(0);
    assert_eq!(
        ran.says(r#"{"summary": {"pass": 0, "fail": 0, "open": 1, "todo": 2, "skip": 0}}"#).column("status"),
        ["open", "todo", "todo"]
    );
    for (row, code) in [("open", 1), ("fixed", 1), ("broken", 0)] {
        folder.playtable(&["run", "--strict", "--row", row]).exits(code);
    }
}

#[test]
fn fail_fast_starts_no_row_after_a_failure() {
    let folder = Folder::with(&[("t.csv", "given,exit\na,0\nb,0\nc,0\nd,1\ne,0\nf,0\n")]);
    let ran =
        folder.playtable(&["run", "t.csv", "--fail-fast", "--jobs", "1", "--format", "json", "--", "touch", "{given}"]);
    assert_eq!(ran.exits(1).column("status"), ["pass", "pass", "pass", "fail", "skip", "skip"]);
    assert!(!folder.path("e").exists());
}

#[test]
fn rows_run_side_by_side_and_are_reported_in_order() {
    // The first row ends only once the last has run.
    let folder =
        Folder::with(&[("t.csv", "name,given\nwaits,until [ -e done ]; do sleep 0.01; done\nb,true\nc,touch done\n")]);
    let ran =
        folder.playtable(&["run", "t.csv", "--jobs", "2", "--format", "json", "--", "sh", "-c", "{given}"]).exits(0);
    assert_eq!(ran.column("name"), ["t::waits", "t::b", "t::c"]);
}

#[test]
fn a_missing_program_skips_only_the_row_that_declares_it() {
    let table = "command = ['no-such-tool']\ncase = [{ name = 'a', requires = ['sh', 'no-such-tool'] }, { name = 'b', exit = 127 }, { name = 'c', error = true }]";
    let ran = Folder::with(&[("cases/t.toml", table)])
        .playtable(&["run", "--format", "json"])
        .exits(1)
        .says("cannot run `no-such-tool`");
    assert_eq!(ran.column("status"), ["skip", "fail", "fail"]);
    assert_eq!(ran.column("reason")[0], "requires `no-such-tool`, which is not on the path");
}

#[test]
#[cfg_attr(windows, ignore = "it needs a real shell")]
fn the_rerun_command_runs_that_row_whatever_its_name() {
    let table = r#"case = [{ given = "-x 'y' $HOME", expected = "" }, { name = "a\nb", given = 1, expected = "" }, { given = "-x", expected = "-x" }]"#;
    let folder = Folder::with(&[("my tablés/t 1.toml", table)]);
    let ran = folder.playtable(&["run", "my tablés", "--", "printf", "%s", "{given}"]).exits(1);
    let commands: Vec<&str> = ran.stdout.lines().filter_map(|line| line.strip_prefix("  rerun: ")).collect();
    assert_eq!(commands.len(), 2);
    for command in commands {
        folder.run("sh", &["-c", command]).exits(1).says("0 passed, 1 failed, 2 filtered out");
    }
}

#[test]
fn the_table_fits_the_width_with_wide_characters() {
    let folder = echo_table(&format!("given,expected\n{},{}\n", "日本語".repeat(9), "many words ".repeat(9)));
    let ran = Ran::from(folder.command(PLAYTABLE, &["run"]).env("COLUMNS", "60")).exits(1);
    let frame: Vec<&str> = ran.stdout.lines().skip(1).take_while(|line| !line.is_empty()).collect();
    assert!(frame.len() > 6);
    for line in frame {
        assert_eq!(line.chars().map(|c| if "日本語".contains(c) { 2 } else { 1 }).sum::<usize>(), 60, "{line}");
    }
}

#[test]
fn a_large_run_shows_only_failures_and_counts() {
    let rows: String = (0..100).map(|n| format!("row{n},row{}\n", if n == 42 { 0 } else { n })).collect();
    let ran = echo_table(&format!("given,expected\n{rows}"))
        .playtable(&["run"])
        .exits(1)
        .says("row42")
        .says("│ t     │ 99   │ 1 ");
    assert!(!ran.stdout.contains("row41"));
}

#[test]
fn a_diff_shows_white_space_and_stays_short() {
    let same: String = (0..5000).map(|n| format!("{n}\\n")).collect();
    let table = format!("command = ['cat']\n[[case]]\nstdin = \"{same}a\\tb \\r\\n\\n\"\nstdout = \"{same}a b\"\n");
    let ran = Folder::with(&[("cases/t.toml", &table)]).playtable(&["run"]).exits(1);
    let ran = ran.says("… 4997 unchanged lines").says("│ - a·b\n").says("│ + a→b·␍↵\n").says("│ + ↵\n");
    assert!(ran.stdout.lines().count() < 150);
}

#[test]
fn captured_escape_codes_cannot_drive_the_terminal() {
    let table = r#"command = ["printf", "\\033]0;owned\\007\\302\\233[2J\\r"]
        case = [{ name = "a\u001b[31m", about = "\u001b[1m", expected = "\u001b" }]"#;
    let folder = Folder::with(&[("cases/t.toml", table)]);
    for format in ["table", "tap", "json", "dump"] {
        let ran = folder.playtable(&["run", "--format", format]).exits(1).says("owned");
        assert!(!ran.stdout.contains(|c: char| c.is_control() && c != '\n'), "{:?}", ran.stdout);
    }
}

#[test]
fn colour_is_for_terminals_and_gives_way_to_no_color() {
    let folder = echo_table("given,expected\na,b\n");
    let has_colour = |flags: &[&str], variables: &[(&str, &str)]| {
        Ran::from(folder.command(PLAYTABLE, &["run"]).args(flags).envs(variables.iter().copied()))
            .stdout
            .contains('\x1B')
    };
    assert!(
        !has_colour(&[], &[]) && has_colour(&["--color", "always"], &[]) && has_colour(&[], &[("CLICOLOR_FORCE", "1")])
    );
    assert!(!has_colour(&[], &[("CLICOLOR_FORCE", "1"), ("NO_COLOR", "1")]));
}

#[test]
fn one_run_writes_several_reports() {
    let folder = echo_table("given,expected\n17,0\n");
    folder
        .playtable(&["run", "--report", "tap=out/rows.tap", "--report", "json=out/rows.jsonl"])
        .exits(1)
        .says("FAILED");
    assert!(folder.read("out/rows.tap").starts_with("TAP version 13\n1..1\nnot ok 1 - t::17\n"));
    let start = r#"{"name": "t::17", "file": "cases/t.csv", "line": 3, "status": "fail", "given": "17", "expected": "0", "result": "17""#;
    assert!(folder.read("out/rows.jsonl").starts_with(start));
    folder.playtable(&["run", "--report", "tap=cases/t.csv/x"]).exits(2).says("cannot write the report");
}
