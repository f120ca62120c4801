//! A `main!` target whose rows crash, hang and outlive their parent.

use std::process::Stdio;

use pretty_assertions::assert_eq;

use crate::support::{Folder, Ran, eventually};

const SOURCE: &str = r#"
use std::io::Write;
use std::os::unix::process::{CommandExt, parent_id};

fn note(file: &str, line: impl std::fmt::Display) {
    std::fs::File::options().create(true).append(true).open(file).unwrap().write_all(format!("{line}\n").as_bytes()).unwrap();
}

#[playtable::test("fates.csv")]
fn meet(n: u32, fate: &str) -> u32 {
    note("ran", n);
    print!("{n}");
    if fate != "fine" {
        note("pids", std::process::id());
    }
    match fate {
        "abort" => std::process::abort(),
        "segv" => unsafe { (8 as *mut u8).write_volatile(1) },
        "exit" => std::process::exit(0),
        "parricide" => {
            let child = std::process::Command::new("sleep").arg("600").spawn().unwrap();
            note("pids", child.id());
            std::process::Command::new("sh").args(["-c", &format!("kill -9 {}", parent_id())]).status().unwrap();
            loop { std::thread::park() }
        }
        "exec" => panic!("{}", std::process::Command::new("sh").args(["-c", "sleep 2; echo $$ >> pids; sleep 600"]).exec()),
        "hang" => {
            let mut child = std::process::Command::new("sleep").arg("600").spawn().unwrap();
            note("pids", child.id());
            child.wait().unwrap();
            loop { std::thread::park() }
        }
        _ => {}
    }
    n
}

#[playtable::test(playtable::table![#[argv = ["--list", "a b"]] () => ["--list", "a b"], () => []])]
fn arguments() -> Vec<String> {
    std::env::args().skip(1).collect()
}

#[playtable::test("sums.csv")]
fn add(a: i64, b: i64) -> i64 { a + b }

#[playtable::test("sums.csv")]
#[ignore = "not yet"]
fn add_quickly(a: i64, b: i64) -> i64 { a ^ b }

playtable::main!();
"#;

/// A fixed scatter: a tenth of the rows die, and a few of those by hanging.
fn fate(n: u64) -> &'static str {
    match n.wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 32 {
        _ if n % 2000 == 500 => "hang",
        hash if hash % 10 == 0 => ["abort", "segv", "exit"][(hash / 10 % 3) as usize],
        _ => "fine",
    }
}

#[test]
fn rows_that_die_harm_no_other() {
    let sums = "a,b,c,expected\n1,x,,0\n";
    let files = [("tests/faults.rs", SOURCE), ("sums.csv", sums), ("tmp/.keep", "")];
    let package = Folder::package("faults", "[[test]]\nname = 'faults'\nharness = false\n", &files);
    let row = |n| format!("{n},{},{n},{}\n", fate(n), if fate(n) == "hang" { "1s" } else { "" });
    package.write("fates.csv", format!("n,fate,expected,timeout\n{}", (0..10_000).map(row).collect::<String>()));
    let program = package.test_program("faults");

    package.run(&program, &["arguments"]).exits(0).says("2 passed");
    package
        .run(&program, &["sums"])
        .exits(101)
        .says("no parameter is called `c`")
        .says("add_quickly::sums::a=1,b=x,c=\"\" ... ignored, not yet");
    package.write("sums.csv", "a,b,error\n1,x,true\n");
    package.run(&program, &["add"]).exits(101).says("`given` does not fit: `b: i64`: expected i64, found \"x\"");

    // With few descriptors, so that one leaked for each crash would end the run.
    let script = "ulimit -n 256; ulimit -c 0; exec $0 --format json --jobs 4 fates::";
    let ran = Ran::from(package.command("sh", &["-c", script, &program]).env("TMPDIR", package.path("tmp"))).exits(1);
    let rows = ran.rows();
    assert_eq!(rows.len(), 10_000);
    for (n, row) in (0..).zip(&rows) {
        let ending =
            match (row["signal"].as_str(), row["exit"].as_i64(), row["timed_out"].as_bool(), row["status"].as_str()) {
                (Some("SIGABRT"), None, None, Some("fail")) => "abort",
                (Some("SIGSEGV"), None, None, Some("fail")) => "segv",
                (None, Some(0), None, Some("fail")) => "exit",
                (None, None, Some(true), Some("fail")) => "hang",
                (None, None, None, Some("pass")) => "fine",
                _ => panic!("{row}"),
            };
        assert_eq!((ending, row["stdout"].as_str().unwrap()), (fate(n), &*n.to_string()), "{row}");
    }
    let mut ran: Vec<u64> = package.read("ran").lines().map(|line| line.parse().unwrap()).collect();
    ran.sort_unstable();
    assert!(ran.into_iter().eq(0..10_000));
    package.assert_all_ended("pids");
    assert_eq!(std::fs::read_dir(package.path("tmp")).unwrap().count(), 1);

    package.write("fates.csv", "n,fate,expected\n1,exit,1\n2,fine,0\n");
    package.run(&program, &["fates::"]).exits(101).says("test result: FAILED. 0 passed; 2 failed;");

    for fate in ["hang", "exec", "parricide"] {
        package.write("fates.csv", format!("n,fate,expected\n1,{fate},1\n"));
        package.write("pids", "");
        let mut parent = package.command(&program, &["fates::"]).stdout(Stdio::null()).spawn().unwrap();
        eventually("the row hangs", || package.read("pids").lines().count() == 2);
        if fate != "parricide" {
            parent.kill().unwrap();
        }
        parent.wait().unwrap();
        package.assert_all_ended("pids");
    }
}
