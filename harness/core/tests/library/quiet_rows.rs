//! After many rows that make no system call, a worker stops tidying up after such rows. No other row may suffer for it.

#![allow(unsafe_code, clippy::undocumented_unsafe_blocks, reason = "the rows misbehave on purpose")]

use std::io::Write;
use std::sync::atomic::{AtomicUsize, Ordering};

use playtable::{Results, Row};
use pretty_assertions::assert_eq;
use rstest::rstest;

use crate::csv;
use crate::isolation::misbehave;
use crate::shared_state::{observe, tamper};

/// For each lane: well over what a worker runs before it trusts a quiet row.
const QUIET: usize = 1000;

/// Runs each of the rows after many quiet ones.
fn among_quiet_rows(header: &str, rows: &[&str], subject: fn(&str) -> bool) -> Results {
    let quiet = "quiet,true\n".repeat(QUIET * std::thread::available_parallelism().unwrap().get().min(8));
    let rows: String = rows.iter().map(|row| format!("{quiet}{row}\n")).collect();
    let table = csv(&format!("{header}\n{rows}quiet,true\n"));
    let results = table.run(|how: String| how == "quiet" || subject(&how)).unwrap();
    for row in results.rows().iter().filter(|row| is_quiet(row)) {
        assert_eq!((row.result(), &*row.stdout(), &*row.stderr()), (Some(true), "", ""), "{}", row.name());
    }
    results
}

fn is_quiet(row: &Row) -> bool {
    row.name().starts_with("t::quiet")
}

#[test]
fn output_stays_with_its_row() {
    let results =
        among_quiet_rows("given,expected", &["line,true", "unfinished,true", "error,true", "C,true"], |how| {
            match how {
                "line" => println!("line"),
                "unfinished" => print!("unfinished"),
                "error" => eprint!("error"),
                _ => _ = unsafe { libc::printf(c"C".as_ptr()) },
            }
            true
        });
    let loud = results.rows().iter().filter(|row| !is_quiet(row));
    let printed: Vec<String> = loud.map(|row| format!("{}|{}", row.stdout(), row.stderr())).collect();
    assert_eq!(printed, ["line\n|", "unfinished|", "|error", "C|"]);
}

#[rstest]
#[case("close")]
#[case("close all")]
#[case("redirect")]
#[case("folder")]
#[case("set")]
#[case("unset")]
#[case("fork")]
#[cfg_attr(all(target_os = "linux", not(feature = "portable")), case("thread"), case("child"))]
fn what_a_row_changes_is_put_back(#[case] how: &str) {
    let rows = format!("{how},true\nobserve,true,\"calm\n\"");
    let subject = |how: &str| {
        if how == "observe" {
            return observe();
        }
        tamper(how);
        true
    };
    among_quiet_rows("given,expected,stdout", &[&rows, &rows], subject).assert_passed();
}

#[test]
fn a_row_dies_as_it_would_have() {
    let rows = ["abort,true", "segv,true", "overflow,true", "sys,true", "exit,true", "spin,true,300ms"];
    let results = among_quiet_rows("given,expected,timeout", &rows, |how| {
        print!("{how}");
        match how {
            "sys" => unsafe { std::io::stdout().flush().is_ok() && libc::raise(libc::SIGSYS) == 0 },
            "spin" => loop {
                std::hint::spin_loop();
            },
            _ => misbehave(how) == 1,
        }
    });
    let dead: Vec<&Row> = results.rows().iter().filter(|row| !is_quiet(row)).collect();
    let printed: Vec<_> = dead.iter().map(|row| row.stdout()).collect();
    assert_eq!(printed, ["abort", "segv", "overflow", "sys", "exit", "spin"]);
    let signals: Vec<String> = dead[..4].iter().map(|row| row.signal().unwrap()).collect();
    assert_eq!(signals, ["SIGABRT", "SIGSEGV", "SIGABRT", "SIGSYS"]);
    assert!(dead[2].stderr().contains("overflowed its stack"));
    assert_eq!((dead[4].exit_code(), dead[5].timed_out()), (Some(0), true));
}

#[rstest]
#[case("block")]
#[case("handle")]
#[case("ignore")]
fn rows_may_do_as_they_like_with_signals(#[case] how: &str) {
    static HANDLED: AtomicUsize = AtomicUsize::new(0);
    extern "C" fn count(_: libc::c_int) {
        HANDLED.fetch_add(1, Ordering::Relaxed);
    }
    let subject = |how: &str| unsafe {
        let mut all = std::mem::zeroed();
        libc::sigfillset(&mut all);
        match how {
            "block" => libc::pthread_sigmask(libc::SIG_BLOCK, &all, std::ptr::null_mut()) == 0,
            "handle" => libc::signal(libc::SIGSYS, count as *const () as usize) == libc::SIG_DFL,
            "ignore" => libc::signal(libc::SIGSYS, libc::SIG_IGN) == libc::SIG_DFL,
            _ => std::path::Path::new("Cargo.toml").exists() && HANDLED.load(Ordering::Relaxed) == 0,
        }
    };
    among_quiet_rows("given,expected", &[&format!("{how},true"), "call,true", "call,true"], subject).assert_passed();
}
