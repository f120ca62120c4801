//! The protocol, with a worker that says whatever its row tells it to.

use pretty_assertions::assert_eq;
use rstest::rstest;

use crate::support::Folder;

/// `given` is a command, in which `'` stands for `"`. `say` adds the request's `id` to an object, and `send` does not.
const WORKER: &str = r#"
send() { printf '%s%s\n' "$PLAYTABLE_MARK" "$1"; }
say() { send "${1%\}},$id}"; }
echo $$ >> pids
echo loading
send '{}'
while read -r line; do
    id=${line%%,*}
    id=${id#\{}
    line=${line#*:\"}
    eval "$(printf %s "${line%\"\}}" | sed "s/'/\\\\\"/g")"
done"#;

fn with_rows(rows: &[(&str, &str)]) -> Folder {
    let rows: String = rows.iter().map(|(given, rest)| format!("[[case]]\ngiven = \"{given}\"\n{rest}\n")).collect();
    Folder::with(&[("t.toml", &format!("worker = ['sh', 'worker.sh']\n{rows}")), ("worker.sh", WORKER)])
}

#[test]
#[cfg_attr(windows, ignore = "it needs a real shell")]
fn one_worker_runs_many_rows_each_with_its_own_output() {
    let folder = with_rows(&[
        ("printf a; echo b >&2; say {'result':1}", "expected = 1\nstdout = 'a'\nstderr = \"b\\n\""),
        ("say {'result':[null]}", "result.json = '[null]'\nstdout = ''\nstderr = ''"),
        ("say {'error':'no'}", "error = 'no'"),
    ]);
    folder.playtable(&["run", "t.toml", "--jobs", "1"]).exits(0).says("3 passed");
    assert_eq!(folder.read("pids").lines().count(), 1);
}

#[rstest]
#[case("exit 3", "exit code 3")]
#[case("kill -SEGV $$", "SIGSEGV")]
#[case("sleep 600 & echo $! >> pids; wait", "timed out")]
#[case("say {'refused':'misfit'}", "misfit")]
#[case("send {$id}", "a reply has one of")]
#[case("send {'error':'no'}", "repeats its `id`, here 2")]
#[case("say {'eror':'no'}", "cannot have this `eror`")]
#[case("send oops", "it sent oops")]
#[cfg_attr(windows, ignore = "it needs a real shell")]
fn a_mishap_fails_its_row_alone_and_is_no_error(#[case] given: &str, #[case] problem: &str) {
    let sound = ("say {'result':1}", "expected = 1");
    let timeout = if given.starts_with("sleep") { "1s" } else { "1m" };
    let folder = with_rows(&[sound, (given, &format!("error = true\ntimeout = '{timeout}'")), sound]);
    let ran = folder.playtable(&["run", "t.toml", "--jobs", "1", "--format", "json"]).says(problem);
    assert_eq!(ran.column("status"), ["pass", "fail", "pass"]);
    folder.assert_all_ended("pids");
}

#[test]
#[cfg_attr(windows, ignore = "it needs a real shell")]
fn a_late_second_reply_is_not_taken_for_the_next_rows() {
    let twice = ("say {'result':1}; read -r next; say {'result':2}", "expected = 1");
    let folder = with_rows(&[twice, ("say {'result':3}", "expected = 2")]);
    let ran = folder.playtable(&["run", "t.toml", "--jobs", "1", "--format", "json"]).says("has one reply");
    assert_eq!(ran.column("status"), ["pass", "fail"]);
}

#[rstest]
#[cfg_attr(windows, ignore = "it needs a real shell")]
fn a_second_reply_to_the_last_row_fails_the_run(#[values("", "isolate = true")] keys: &str) {
    let twice = ("say {'result':1}; read -r next; say {'error':'late'}", &*format!("expected = 1\n{keys}"));
    with_rows(&[twice]).playtable(&["run", "t.toml"]).exits(1).says("after its last reply").says("late");
}

/// The command ends all orphans as it exits, so only a later row can tell.
#[test]
#[cfg_attr(not(target_os = "linux"), ignore = "only Linux finds a process that left its group")]
fn a_daemon_ends_with_the_worker_that_started_it() {
    let start = "setsid sh daemon.sh >/dev/null 2>&1 & until [ -s daemon ]; do sleep 0.01; done; \
        say {'result':1,'leftovers':true}";
    let wait = "while ps -o stat= -p $(cat daemon) | grep -qv Z; do sleep 0.01; done; say {'result':2}";
    let folder = with_rows(&[(start, "expected = 1"), (wait, "expected = 2\ntimeout = '20s'")]);
    folder.write("daemon.sh", "echo $$ > daemon; exec sleep 600");
    folder.playtable(&["run", "t.toml", "--jobs", "1"]).exits(0).says("2 passed");
}

#[rstest]
#[case::shared("", "worker.sh` ended with exit code 3 after its rows")]
#[case::alone("isolate = true", "1 failed")]
#[cfg_attr(windows, ignore = "it needs a real shell")]
fn a_workers_last_status_counts(#[case] keys: &str, #[case] said: &str, #[values("1", "4")] jobs: &str) {
    let leaky = (
        "leak() { sleep 0.3; echo leaked >&2; exit 3; }; trap leak EXIT; say {'result':1}",
        &*format!("expected = 1\n{keys}"),
    );
    let folder = with_rows(&[leaky, ("say {'result':2}", "expected = 2")]);
    folder.playtable(&["run", "t.toml", "--jobs", jobs]).exits(1).says(said).says("leaked");
}

#[rstest]
#[case("worker = ['sh', '-c', 'echo broken >&2']", 1, "broken")]
#[case("function = 'absent.py:f'", 1, "there is no file")]
#[case("function = 'f.py:f'\ninterpreter = 'no-such-python'", 1, "PLAYTABLE_PYTHON")]
#[case("function = 'f.py'", 2, "write FILE:NAME")]
#[case("function = 'f.rb:f'", 2, "give the table a `worker`")]
#[case("function = 'f.py:f'\ncommand = ['true']", 2, "has no `function`")]
fn a_function_that_cannot_be_called_meets_no_error(#[case] keys: &str, #[case] code: i32, #[case] message: &str) {
    let folder = Folder::with(&[("t.toml", &format!("{keys}\n[[case]]\nerror = true")), ("f.py", "")]);
    folder.playtable(&["run", "t.toml"]).exits(code).says(message);
}
