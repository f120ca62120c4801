//! What happens around a row of a Rust function: other threads, other rows, the variables, and the program itself.

use std::process::Stdio;
use std::sync::LazyLock;

use pretty_assertions::assert_eq;
use rstest::rstest;

use crate::support::{Folder, Ran, eventually};

const SOURCE: &str = r#"
use std::time::Duration;

fn act(given: &str) -> String {
    match given {
        "thread" => drop(std::thread::spawn(|| panic!("far away")).join()),
        "alone" => {
            std::fs::create_dir("held").expect("two rows overlap");
            std::thread::sleep(Duration::from_millis(100));
            std::fs::remove_dir("held").unwrap();
        }
        "abort" => std::process::abort(),
        "wait" => {
            std::fs::write("waiting", "").unwrap();
            while !std::fs::exists("go").unwrap() {
                std::thread::sleep(Duration::from_millis(5));
            }
        }
        "terminal" => return std::fs::read("/dev/tty").map_or("ok", |_| "read").to_owned(),
        name if name.starts_with(char::is_uppercase) => return std::env::var(name).unwrap_or("ok".to_owned()),
        _ => {}
    }
    "ok".to_owned()
}

#[playtable::test("cases")]
fn stock(given: &str) -> String {
    act(given)
}

#[playtable::test("cases")]
async fn task(given: &str) -> String {
    let given = given.to_owned();
    drop(tokio::spawn(async move { assert_ne!(given, "task", "far away") }).await);
    "ok".to_owned()
}

#[test]
fn plain() {
    playtable::Table::load("cases").unwrap().run(|given: String| act(&given)).unwrap().assert_passed();
}

#[test]
fn parsed() {
    let table = playtable::Table::parse("cases/in memory.csv", "given,result.snapshot\na,true\n").unwrap();
    table.run(|given: String| given).unwrap().assert_passed();
}
"#;

static PROGRAM: LazyLock<String> = LazyLock::new(|| {
    let manifest = "tokio = { version = '*', default-features = false }\n";
    Folder::full_package("around_rows", manifest, &[("tests/around_rows.rs", SOURCE)]).test_program("around_rows")
});

fn with_table(table: &str) -> Folder {
    Folder::with(&[("cases/t.csv", table)])
}

/// The variables with which the program takes the folder for its package.
fn as_package(folder: &Folder) -> [(&'static str, std::path::PathBuf); 2] {
    [("CARGO_PKG_NAME", "around_rows".into()), ("CARGO_MANIFEST_DIR", folder.path(""))]
}

fn test(folder: &Folder, name: &str, variables: &[(&str, &str)]) -> std::process::Command {
    let mut command = folder.command(&PROGRAM, &[name]);
    command.envs(as_package(folder)).env("PLAYTABLE_JOBS", "4").envs(variables.iter().copied());
    command
}

fn run(table: &str, name: &str, variables: &[(&str, &str)]) -> Ran {
    Ran::from(&mut test(&with_table(table), name, variables))
}

const DENY: (&str, &str) = ("PLAYTABLE_DENY_WARNINGS", "1");

#[rstest]
#[case("stock", "thread")]
#[case("plain", "thread")]
#[case("task", "task")]
fn a_panic_elsewhere_warns_unless_it_is_checked(#[case] name: &str, #[case] given: &str) {
    let table = format!("given,expected\n{given},ok\n");
    run(&table, name, &[]).exits(0).says("warning: cases/t.csv:2: ").says("far away");
    run(&table, name, &[DENY]).exits(101);
    run(&format!("given,stderr.lacks\n{given},nothing\n"), name, &[DENY]).exits(0);
}

#[rstest]
fn the_variables_steer_every_way_in_and_reach_no_row(#[values("stock", "plain")] name: &str) {
    let table = "given,expected,tags\ngood,ok,a\nbad,no,b\n";
    run(table, name, &[]).exits(101);
    run(table, name, &[("PLAYTABLE_TAG", "a"), DENY]).exits(0);
    run(table, name, &[("PLAYTABLE_FILTER", "god")]).exits(0).says("warning: ").says("PLAYTABLE_FILTER");
    run(table, name, &[("PLAYTABLE_SHARD", "3/3"), DENY]).exits(101).says("no row was run");
    run("given\na\n", name, &[("PLAYTABLE_STRICT", "1")]).exits(101);

    let table = "given,expected,env.PLAYTABLE_JOBS\nPLAYTABLE_STRICT,ok,\nPLAYTABLE_JOBS,7,7\n";
    run(table, name, &[("PLAYTABLE_STRICT", "1")]).exits(0);

    let folder = with_table("given,expected\na,no\n");
    Ran::from(&mut test(&folder, name, &[("PLAYTABLE_BLESS", "1")])).exits(0);
    assert_eq!(folder.read("cases/t.csv"), "given,expected\na,ok\n");
}

#[test]
fn the_snapshots_of_a_table_in_memory_are_never_pruned() {
    let folder = with_table("given,expected\na,ok\n");
    Ran::from(&mut test(&folder, "parsed", &[("PLAYTABLE_BLESS", "1")])).exits(0);
    Ran::from(&mut test(&folder, "stock", &[("PLAYTABLE_PRUNE", "1"), DENY])).exits(0);
    Ran::from(&mut test(&folder, "parsed", &[])).exits(0);
}

fn lonely_rows(preamble: &str) -> String {
    format!("{preamble}name,given,expected\n{}", (0..4).map(|n| format!("{n},alone,ok\n")).collect::<String>())
}

#[test]
fn rows_of_one_lock_never_overlap_between_workers_tests_or_processes() {
    let folder = with_table(&lonely_rows("# defaults.lock: never overlap\n"));
    let tests = ["stock", "plain", "stock"].map(|name| test(&folder, name, &[]).stdout(Stdio::null()).spawn().unwrap());
    assert_eq!(tests.map(|mut test| test.wait().unwrap().code()), [Some(0); 3]);
}

#[test]
fn waiting_for_a_lock_is_not_timed_and_a_killed_holder_frees_it() {
    let holder = with_table("given,expected,lock\nwait,ok,killed holder\n");
    let mut holding = test(&holder, "stock", &[]).stdout(Stdio::null()).spawn().unwrap();
    eventually("the lock is held", || holder.path("waiting").exists());
    let waiter = with_table("given,expected,lock,timeout\na,ok,killed holder,1s\n");
    let mut waiting = test(&waiter, "stock", &[]).stdout(Stdio::null()).spawn().unwrap();
    std::thread::sleep(std::time::Duration::from_millis(1200));
    assert_eq!(waiting.try_wait().unwrap(), None);
    holding.kill().and_then(|()| holding.wait()).unwrap();
    assert!(waiting.wait().unwrap().success());
}

#[test]
fn one_test_thread_runs_one_row_at_a_time() {
    run(&lonely_rows(""), "stock", &[("RUST_TEST_THREADS", "1")]).exits(0);
    Ran::from(test(&with_table(&lonely_rows("")), "plain", &[]).arg("--test-threads=1")).exits(0);
}

#[cfg(unix)] // The runner is a shell script.
#[test]
fn workers_start_under_the_runner_and_their_last_status_counts() {
    let folder = with_table("given,expected\nRUNNER,yes\n");
    folder.write("runner.sh", "status=$1; shift; RUNNER=yes \"$@\"; echo 9 bytes lost >&2; exit $status\n");
    let under = |runner| Ran::from(&mut test(&folder, "stock", &[("PLAYTABLE_RUNNER", runner)]));
    under("sh runner.sh 0").exits(0);
    under("sh runner.sh 23").exits(101).says("23 after its rows").says("9 bytes lost");
    under("no-such-runner").exits(101).says("cannot start a worker");

    let host = folder.run("rustc", &["--print", "host-tuple"]).exits(0).stdout;
    let of_cargo = format!("CARGO_TARGET_{}_RUNNER", host.trim().to_uppercase().replace('-', "_"));
    let variables = [(&*of_cargo, "sh runner.sh 0"), ("PLAYTABLE_RUNNER", "no-such-runner")];
    Ran::from(&mut test(&folder, "stock", &variables)).exits(0);
}

#[cfg(target_os = "linux")] // util-linux's `script` gives the run a terminal.
#[test]
fn a_row_that_opens_the_terminal_finds_none() {
    let folder = with_table("given,expected\nterminal,ok\n");
    folder.write("t.toml", "command = ['cat', '/dev/tty']\n[[case]]\nexit = 1\n");
    for line in [format!("{} stock", *PROGRAM), "playtable run t.toml".to_owned()] {
        let mut command = folder.command("script", &["-qec", &line, "/dev/null"]);
        Ran::from(command.envs(as_package(&folder))).exits(0);
    }
}

#[cfg(target_os = "linux")] // Elsewhere the run stops with an error, or the file cannot be replaced.
#[test]
fn a_program_that_is_replaced_goes_on_with_its_own_build() {
    let folder = with_table("given,expected,exit\nwait,ok,\nabort,,SIGABRT\nlast,ok,\n");
    // Not by this process, whose other threads could pass the open file to a child, and so keep it from being run.
    folder.run("cp", &[&PROGRAM, "program"]).exits(0);
    let mut command = folder.command(folder.path("program").to_str().unwrap(), &["stock", "--test-threads=1"]);
    let mut running = command.envs(as_package(&folder)).stdout(Stdio::null()).spawn().unwrap();
    eventually("the first row runs", || folder.path("waiting").exists());
    folder.run("sh", &["-c", "cp /bin/false other && mv other program && touch go"]).exits(0);
    assert!(running.wait().unwrap().success());
}
