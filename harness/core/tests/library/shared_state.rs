//! A row that tampers with its process does not change the verdicts of those that follow.

#![allow(unsafe_code, clippy::undocumented_unsafe_blocks, reason = "the rows misbehave on purpose")]

use std::io::BufRead;
use std::process::Command;
use std::sync::Once;
use std::time::Duration;

use rstest::rstest;

use crate::csv;

fn chatter() {
    loop {
        println!("noise");
        std::thread::sleep(Duration::from_millis(1));
    }
}

pub fn tamper(how: &str) {
    match how {
        "close" => (0..3).for_each(|descriptor| assert_eq!(unsafe { libc::close(descriptor) }, 0)),
        "close all" => (0..1024).for_each(|descriptor| _ = unsafe { libc::close(descriptor) }),
        "redirect" => {
            let nowhere = if cfg!(windows) { c"NUL" } else { c"/dev/null" };
            assert!(unsafe { libc::dup2(libc::open(nowhere.as_ptr(), libc::O_WRONLY), 1) } >= 0);
        }
        "folder" => std::env::set_current_dir("/").unwrap(),
        "set" => unsafe { std::env::set_var("TAMPERED", "yes") },
        "unset" => unsafe { std::env::remove_var("PATH") },
        "hook" => std::panic::set_hook(Box::new(|_| println!("hooked"))),
        "thread" => drop(std::thread::spawn(chatter)),
        "child" if cfg!(windows) => {
            drop(Command::new("cmd").args(["/c", "for /l %n in (1,1,99999999) do @echo noise"]).spawn())
        }
        "child" => assert!(
            Command::new("sh").args(["-c", "while :; do echo noise; sleep 0.01; done &"]).status().unwrap().success()
        ),
        #[cfg(unix)]
        "fork" => assert!(unsafe { libc::fork() } >= 0),
        "stdin" => assert_eq!(std::io::stdin().lock().lines().next().unwrap().unwrap(), "a"),
        _ => unreachable!(),
    }
}

pub fn observe() -> bool {
    println!("calm");
    std::thread::sleep(Duration::from_millis(12));
    let _ = std::panic::catch_unwind(|| panic!("caught"));
    let is_at_home = std::path::Path::new("Cargo.toml").exists();
    is_at_home
        && std::env::var("TAMPERED").is_err()
        && std::env::var("PATH").is_ok()
        && std::io::stdin().lines().next().is_none()
}

#[rstest]
#[case("close")]
#[case("redirect")]
#[case("folder")]
#[case("set")]
#[case("unset")]
#[case("hook")]
#[case("stdin")]
#[cfg_attr(unix, case("close all"), case("fork"))] // Windows has no `fork`, and its handles are no descriptors.
// Plain POSIX can see neither.
#[cfg_attr(any(windows, all(target_os = "linux", not(feature = "portable"))), case("thread"), case("child"))]
fn later_rows_are_unharmed(#[case] how: &str) {
    let rows = format!("{how},true,,\"a\nb\"\nobserve,true,\"calm\n\",\n").repeat(8);
    let results = csv(&format!("given,expected,stdout,stdin\n{rows}")).run(|how: String| {
        if how == "observe" {
            return observe();
        }
        tamper(&how);
        true
    });
    results.unwrap().assert_passed();
}

#[test]
fn a_thread_pool_does_not_cost_a_worker_for_each_row() {
    static POOL: Once = Once::new();
    let rows: String = (0..2000).map(|n| format!("{n}\n")).collect();
    let results = csv(&format!("given\n{rows}")).run(|_: u32| {
        POOL.call_once(|| drop(std::thread::spawn(std::thread::park)));
        std::process::id()
    });
    let workers: std::collections::HashSet<u32> =
        results.unwrap().rows().iter().map(|row| row.result().unwrap()).collect();
    assert!(workers.len() <= 4 * std::thread::available_parallelism().unwrap().get(), "{}", workers.len());
}

#[test]
fn a_thread_that_just_outlives_its_row_reaches_no_other() {
    let start = std::env::current_dir().unwrap();
    let results = csv("given,result,stdout.lines\n200,,\n0,true,0\n").run(|micros: u64| {
        if micros > 0 {
            std::thread::spawn(move || {
                std::thread::sleep(Duration::from_micros(micros));
                print!("late");
                std::env::set_current_dir("..").unwrap();
            });
        }
        std::env::current_dir().unwrap() == start
    });
    assert_eq!(results.unwrap().rows()[1].status(), playtable::Status::Pass);
}
