//! However a row or a run ends, it leaves nothing behind and does not look green.

use std::fs;
use std::process::{Command, Stdio};

use crate::support::{Folder, PLAYTABLE, Ran, eventually};

/// Each `sleep` of the script writes its id to the file `pids`.
fn shell_table(script: &str, rest: &str) -> Folder {
    let table = format!("command = ['sh', '-c', '''{script}''', '{{dir}}/pids']\n[[case]]\n{rest}\n");
    Folder::with(&[("t.toml", &table), ("tmp/.keep", ""), ("pids", "")])
}

fn run(folder: &Folder) -> Command {
    let mut command = folder.command(PLAYTABLE, &["run", "t.toml", "--format", "json"]);
    command.env("TMPDIR", folder.path("tmp")).env("TMP", folder.path("tmp"));
    command
}

#[track_caller]
fn assert_nothing_is_left(folder: &Folder) {
    folder.assert_all_ended("pids");
    eventually("the scratch folder is removed", || fs::read_dir(folder.path("tmp")).unwrap().count() == 1);
}

#[test]
fn a_row_ends_when_its_command_does() {
    let folder = shell_table("sleep 600 & echo $! >> $0; echo hi", "expected = 'hi'\nfiles = {}");
    Ran::from(&mut run(&folder)).exits(0);
    assert_nothing_is_left(&folder);
}

#[test]
fn a_time_out_kills_the_work_and_keeps_the_output() {
    let folder =
        shell_table("sleep 600 & echo $! >> $0; echo so far; wait", "timeout = '2s'\nstdout.contains = 'so far'");
    let rows = Ran::from(&mut run(&folder)).exits(1).rows();
    assert_eq!((&rows[0]["timed_out"], &rows[0]["stdout"]), (&true.into(), &"so far\n".into()));
    assert_nothing_is_left(&folder);
}

#[test]
#[cfg(target_os = "linux")] // Elsewhere a process cannot leave its job, or cannot be followed when it does.
fn a_daemon_does_not_outlive_the_run() {
    let script =
        "setsid sh -c 'echo $$ >> $0; exec sleep 600' $0 > /dev/null 2>&1 & until [ -s $0 ]; do sleep 0.01; done";
    let folder = shell_table(script, "exit = 0");
    Ran::from(&mut run(&folder)).exits(0);
    assert_nothing_is_left(&folder);
}

#[test]
#[cfg_attr(windows, ignore = "it needs `exec`")]
fn a_child_from_before_the_run_is_spared() {
    let folder = shell_table("true", "exit = 0");
    folder.run("bash", &["-c", "exec playtable run t.toml > >(sleep 1; cat > log)"]).exits(0);
    eventually("the report is passed on", || {
        fs::read_to_string(folder.path("log")).is_ok_and(|log| log.contains("1 passed"))
    });
}

#[test]
#[cfg(target_os = "linux")] // The flags of `script` differ elsewhere.
fn a_row_cannot_reach_the_terminal() {
    let folder = shell_table("read answer < /dev/tty || echo no terminal", "expected = 'no terminal'\ntimeout = '20s'");
    folder.run("script", &["-qec", "true < /dev/tty && playtable run t.toml", "/dev/null"]).exits(0).says("1 passed");
}

#[test]
fn a_killed_run_leaves_no_process_and_no_folder_for_long() {
    let folder = shell_table("sleep 600 & echo $! $$ >> $0; wait", "files.a = ''\nexit = 0");
    let mut child = run(&folder).stdout(Stdio::null()).spawn().unwrap();
    eventually("the row starts", || folder.read("pids").ends_with('\n'));
    child.kill().and_then(|()| child.wait()).unwrap();
    folder.assert_all_ended("pids");
    // On Windows, it is the next run that removes the folder.
    folder.write("t.toml", "command = ['true']\ncase = [{ files.a = '', exit = 0 }]");
    Ran::from(&mut run(&folder)).exits(0);
    assert_nothing_is_left(&folder);
}

#[cfg(unix)] // Signals.
#[rstest::rstest]
fn an_interrupted_run_cleans_up_and_its_reports_say_so(#[values("INT", "TERM", "KILL")] signal: &str) {
    use std::os::unix::process::CommandExt;

    let folder = shell_table("sleep 600 & echo $! $$ >> $0; wait", "files.a = ''\nexit = 0");
    folder.write("rows.tap", "1..1\nok 1 - from an earlier run\n");
    let child =
        run(&folder).args(["--report", "tap=rows.tap"]).process_group(0).stdout(Stdio::piped()).spawn().unwrap();
    eventually("the row starts", || folder.read("pids").ends_with('\n'));
    // A shell starts background jobs with SIGINT ignored, so SIGTERM follows it.
    folder.run("sh", &["-c", &format!("kill -s {signal} -- -{0}; sleep 0.2; kill {0}", child.id())]);
    let output = child.wait_with_output().unwrap();
    assert!(!output.status.success() && !String::from_utf8_lossy(&output.stdout).contains("summary"));
    assert_eq!(folder.read("rows.tap"), "TAP version 13\nBail out! the run did not finish\n");
    assert_nothing_is_left(&folder);
}

#[test]
#[cfg_attr(windows, ignore = "it needs a real shell")]
fn a_closed_pipe_ends_the_run_quietly_and_not_as_a_success() {
    let rows: String = (0..100_000).map(|n| format!("{n}\n")).collect();
    let folder = Folder::with(&[("t.csv", &format!("given\n{rows}"))]);
    let ran =
        folder.run("sh", &["-c", "{ playtable run t.csv --format tap -- echo; echo status $? >&2; } | head -n 1"]);
    assert_eq!((&*ran.stdout, &*ran.stderr), ("TAP version 13\n", "status 2\n"));
}
