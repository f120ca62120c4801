//! Whatever a row does, it gets its own verdict and its own output.

#![allow(unsafe_code, clippy::undocumented_unsafe_blocks, reason = "the rows misbehave on purpose")]

use std::fs;
use std::hint::black_box;
use std::io::{Read, Write};
use std::process::Command;
use std::sync::LazyLock;
use std::time::Duration;

use playtable::Table;
use pretty_assertions::assert_eq;

use crate::{csv, problems, statuses, toml};

fn overflow(depth: u64) -> u64 {
    let frame = black_box([depth; 64]);
    if depth == u64::MAX { 0 } else { overflow(depth + 1) + frame[1] }
}

pub fn misbehave(how: &str) -> u8 {
    match how {
        "panic" => panic!("boom"),
        "abort" => std::process::abort(),
        "segv" => unsafe { black_box(8 as *mut u8).write_volatile(1) },
        "C abort" => unsafe { libc::abort() },
        #[cfg(windows)] // There, `raise` only exits.
        "raise" => _ = misbehave("segv"),
        #[cfg(unix)]
        "raise" => drop(unsafe { libc::raise(libc::SIGSEGV) }.to_string()),
        "overflow" => drop(black_box(overflow(0)).to_string()),
        "exit" => std::process::exit(0),
        "hang" => std::thread::sleep(Duration::from_secs(600)),
        "flood" => loop {
            println!("{}", "x".repeat(10_000));
        },
        _ => {}
    }
    1
}

#[test]
fn a_row_that_dies_keeps_its_output_so_far_and_the_others_run() {
    let table = csv(
        "given,expected,timeout\nfine,1,\npanic,1,\nabort,1,\nsegv,1,\nraise,1,\noverflow,1,20s\nexit,1,\nhang,1,2s\nC abort,1,\nfine too,1,\n",
    );
    let results = table.run(|how: String| {
        unsafe { libc::printf(c"C, ".as_ptr()) };
        print!("then {how}");
        misbehave(&how)
    });
    let results = results.unwrap();
    assert_eq!(statuses(&results), "pass fail fail fail fail fail fail fail fail pass");
    let rows = results.rows();
    for row in rows {
        match &row.name()["t::".len()..] {
            // No code can run after it, to write out the unfinished line.
            "abort" if cfg!(windows) => assert_eq!(row.stdout(), "C, "),
            how => assert_eq!(row.stdout(), format!("C, then {how}")),
        }
    }
    assert_eq!((rows[1].panic(), &*rows[1].stderr()), (Some("boom"), ""));
    let signals: Vec<String> = rows[2..6].iter().map(|row| row.signal().unwrap_or(format!("{row:?}"))).collect();
    assert_eq!(signals, ["SIGABRT", "SIGSEGV", "SIGSEGV", "SIGABRT"]);
    assert_eq!(rows[8].signal().unwrap(), "SIGABRT");
    assert!(rows[5].stderr().contains("overflowed its stack"));
    assert_eq!((rows[6].exit_code(), rows[7].timed_out()), (Some(0), true));
}

#[test]
fn endless_output_is_cut_and_satisfies_no_check() {
    let results = csv("given,stdout.contains\nflood,x\nfine,\n").run(|how: String| misbehave(&how)).unwrap();
    assert_eq!(statuses(&results), "fail open");
    assert!(problems(&results, 0).contains("PLAYTABLE_MAX_OUTPUT"));
    assert!(results.rows()[0].stdout().starts_with("xxx") && results.rows()[0].stdout().len() < 1 << 20);
    assert_eq!(results.rows()[1].stdout(), "");
}

#[test]
fn a_row_that_finishes_late_has_timed_out() {
    let results =
        csv("given,expected,timeout\n5,,1ms\n").run(|millis| std::thread::sleep(Duration::from_millis(millis)));
    assert!(results.unwrap().rows()[0].timed_out());
}

#[test]
fn output_is_caught_however_it_is_written() {
    let results = csv(&format!("given\n{}", (0..40).map(|n| format!("{n}\n")).collect::<String>())).run(|n: u8| {
        println!("macro {n}");
        std::io::stdout().write_all(format!("handle {n}\n").as_bytes()).unwrap();
        unsafe { libc::printf(c"C %d\n".as_ptr(), i32::from(n)) };
        std::thread::spawn(move || println!("thread {n}")).join().unwrap();
        eprint!("error {n}, ");
        let child = match cfg!(windows) {
            true => Command::new("cmd").args(["/c", &format!("echo child {n}&& echo reopened>&2")]).status(),
            false => Command::new("sh").args(["-c", &format!("echo child {n}; echo reopened > /dev/stderr")]).status(),
        };
        assert!(child.unwrap().success());
    });
    let end = if cfg!(windows) { "\r\n" } else { "\n" };
    for (n, row) in results.unwrap().rows().iter().enumerate() {
        assert_eq!(row.stdout(), format!("macro {n}\nhandle {n}\nC {n}{end}thread {n}\nchild {n}{end}"));
        assert_eq!(row.stderr(), format!("error {n}, reopened{end}"));
    }
}

#[test]
fn large_output_and_results_arrive_whole() {
    let results = csv("given\n3000000\n0\n70000\n1\n").run(|size: usize| {
        print!("{}", "o".repeat(size));
        eprint!("{}", "e".repeat(size));
        "r".repeat(size)
    });
    for (row, size) in results.unwrap().rows().iter().zip([3_000_000, 0, 70_000, 1]) {
        assert_eq!([row.stdout().len(), row.stderr().len(), row.result::<String>().unwrap().len()], [size; 3]);
    }
}

#[test]
fn a_panic_that_does_not_end_the_row_is_only_output() {
    let results = csv("given,expected\n,true\n").run(|()| {
        std::thread::spawn(|| panic!("in a thread")).join().is_err()
            && std::panic::catch_unwind(|| panic!("caught")).is_err()
    });
    let results = results.unwrap();
    assert_eq!(statuses(&results), "pass");
    assert!(results.rows()[0].stderr().contains("in a thread") && results.rows()[0].stderr().contains("caught"));
}

#[test]
fn each_row_has_its_own_env_stdin_and_files() {
    let table = toml(
        "case = [
            { env = { MOOD = 'glad', PATH = false }, expected = 'glad false \"\" -' },
            { stdin = \"one\\ntwo\\n\", expected = '- true \"on\" -' },
            { expected = '- true \"\" -' },
            { stdin = 'xyz', expected = '- true \"xy\" -' },
            { files.'a/b.txt' = 'here', expected = '- true \"\" here', stdout = '[CWD]' },
            { expected = '- true \"\" -' },
        ]",
    );
    let results = table.run(|()| {
        let mut input = String::new();
        std::io::stdin().take(2).read_to_string(&mut input).unwrap();
        print!("{}", std::env::current_dir().unwrap().display());
        let variable = std::env::var("MOOD").unwrap_or("-".to_owned());
        let file = fs::read_to_string("a/b.txt").unwrap_or("-".to_owned());
        format!("{variable} {} {input:?} {file}", std::env::var("PATH").is_ok())
    });
    results.unwrap().assert_passed();
}

#[test]
fn the_rows_folder_reads_cwd_however_it_is_spelled() {
    let table = toml("case = [{ files.a = '', stdout = '[CWD] [CWD] [CWD] \"[CWD]\"' }]");
    let results = table.run(|()| {
        let here = std::env::current_dir().unwrap();
        let with_slashes = here.to_str().unwrap().replace('\\', "/");
        print!("{} {} {with_slashes} {here:?}", here.display(), here.canonicalize().unwrap().display());
    });
    results.unwrap().assert_passed();
}

#[test]
fn rows_share_costly_set_up_unless_they_ask_for_isolation() {
    static SET_UP: LazyLock<u32> = LazyLock::new(std::process::id);
    let distinct = |table: Table| {
        let mut workers: Vec<u32> =
            table.run(|_: u32| *SET_UP).unwrap().rows().iter().map(|row| row.result().unwrap()).collect();
        workers.sort_unstable();
        workers.dedup();
        workers.len()
    };
    let rows = |count: u32, rest: &str| (0..count).map(|n| format!("{n},{rest}\n")).collect::<String>();
    assert!(
        distinct(csv(&format!("given,stdin\n{}", rows(500, "x"))))
            <= std::thread::available_parallelism().unwrap().get()
    );
    assert_eq!(distinct(csv(&format!("given,isolate\n{}", rows(6, "true")))), 6);
}
