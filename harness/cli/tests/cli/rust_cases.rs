//! Cases, arrows and Rust values that must fail, and running them under `--debug` or with insta's macros.

use std::sync::LazyLock;

use pretty_assertions::assert_eq;

use crate::support::{Folder, Ran};

/// Each function of `wrong` must fail, but for the cases that are called `fine`.
const SOURCE: &str = r#"
#![forbid(unsafe_code)]
use playtable::{fixture, table, test as rstest};
use std::process::ExitCode;

mod wrong {
    use super::*;

    #[rstest]
    #[case::aborts(|| std::process::abort())]
    #[case::exits(|| std::process::exit(0))]
    #[timeout(std::time::Duration::from_millis(200))]
    #[case::hangs(|| loop { std::thread::park() })]
    #[should_panic]
    #[case::returns(|| ())]
    #[should_panic(expected = "this")]
    #[case::says_else(|| panic!("that"))]
    #[case::fine(|| ())]
    fn ends(#[case] act: fn()) { act() }

    #[fixture]
    #[once]
    fn shared() {}

    #[rstest]
    #[case::aborts(true)]
    #[case::fine(false)]
    fn shares(_shared: &(), #[case] aborts: bool) { if aborts { std::process::abort() } }

    #[rstest]
    #[case("1" => Ok(2))]
    #[case("1" => matches Err(_))]
    #[case("1" => matches Ok(n) if n > 1)]
    #[case("1" => panics "digit")]
    #[case::fine("1" => Ok(1))]
    fn arrows(text: &str) -> Result<u8, std::num::ParseIntError> { text.parse() }

    #[rstest]
    #[case(Err("no".to_owned()))]
    #[case(Ok(Err("no".to_owned())))]
    #[case(Ok(Ok(ExitCode::FAILURE)))]
    fn returns(#[case] it: Result<Result<ExitCode, String>, String>) -> Result<Result<ExitCode, String>, String> { it }

    #[rstest]
    #[case(1, 2)]
    fn ignores_expected(#[case] n: u8, #[case] _expected: u8) -> u8 { n }

    #[rstest(rows = [(1, 2), (2, 3)])]
    fn made(a: u8, b: u8) { assert_eq!(a, b) }

    #[rstest(table![1 => 2])]
    fn asserts(n: u8, expected: u8) { assert_eq!(n, expected) }

    #[rstest(table![1 => 2])]
    fn asserts_too_little(n: u8, expected: u8) -> u8 { assert!(n < expected); n }

    #[rstest(table![#[name = "plain"] () => None, #[name = "in a folder", files(a = "")] () => None])]
    fn nested() -> Option<Option<u8>> { Some(None) }

    #[derive(Debug, serde::Serialize)]
    struct Hidden { #[serde(skip)] _items: [u8; 2] }

    #[rstest(table![() => Hidden { _items: [2, 1] }])]
    fn skipped() -> Hidden { Hidden { _items: [1, 2] } }

    #[derive(Debug, PartialEq, serde::Serialize)]
    #[serde(untagged)]
    enum Id { Old(u8), New(u8) }

    #[rstest(table![() => Id::New(1)])]
    fn untagged() -> Id { Id::Old(1) }

    #[rstest(table![() => Id::New(1)])]
    fn boxed() -> Box<Id> { Box::new(Id::Old(1)) }

    #[rstest(table![1])]
    fn code(code: u8) -> Result<ExitCode, String> { Ok(code.into()) }

    #[rstest(table![1])]
    fn inner(n: u8) -> Result<Result<u8, u8>, String> { Ok(Err(n)) }
}

#[fixture]
#[once]
fn marker() { std::fs::create_dir("made once").unwrap() }

#[rstest]
fn marked(_marker: &(), #[values(1, 2, 3, 4)] _n: u8) { std::thread::sleep(std::time::Duration::from_millis(30)) }

#[rstest(rows = [1, 1])]
fn alike(_n: u8) {}

#[rstest]
#[case::fine(7)]
fn says_case(#[case] n: u8) { println!("case {n} speaks") }

#[rstest("says.toml")]
fn says_row(word: &str) -> u32 {
    println!("row {word} speaks");
    match word {
        "exit" => std::process::exit(0),
        "slow" => std::thread::sleep(std::time::Duration::from_millis(50)),
        _ => {}
    }
    std::process::id()
}

#[rstest("words.csv")]
fn shout(word: &str) { insta::assert_snapshot!(word.to_uppercase()) }

#[rstest(rows = ["a", "b"])]
fn is_short(word: &str) { insta::assert_snapshot!(word.len(), @"1") }

#[derive(Debug)]
struct Wide(#[allow(dead_code)] Vec<u32>);

#[rstest("wide.toml")]
fn wide(count: u32) -> Wide { Wide((1000..1000 + count).collect()) }

playtable::main!();
"#;

const MANIFEST: &str = "serde = '1'\ninsta = { version = '*', default-features = false }\n\
    [[test]]\nname = 'cases_main'\nharness = false\n";

const NO_STD: &str = r#"
#![no_std]
#[cfg(test)]
mod tests {
    #[playtable::fixture]
    fn one() -> u8 { 1 }

    #[playtable::test(playtable::table![1 => Some(2)])]
    #[case(2 => Some(3))]
    fn next(n: u8, #[fixture] one: u8) -> Option<u8> { n.checked_add(one) }
}
"#;

/// The test programs of both harnesses. Each test runs them in a package of its own.
static PROGRAMS: LazyLock<[String; 2]> = LazyLock::new(|| {
    let files = [("tests/cases_stock.rs", SOURCE), ("tests/cases_main.rs", SOURCE)];
    let package = Folder::full_package("rust_cases", MANIFEST, &files);
    ["cases_stock", "cases_main"].map(|target| package.test_program(target))
});

/// Runs a test program as cargo would, with the folder for its package. `line` may start with variables.
fn run(folder: &Folder, program: &str, line: &str) -> Ran {
    let (variables, arguments): (Vec<&str>, Vec<&str>) = line.split(' ').partition(|word| word.contains('='));
    let mut command = folder.command(program, &arguments);
    command.env("CARGO_PKG_NAME", "rust_cases").env("INSTA_UPDATE", "no");
    command.envs(["CARGO_MANIFEST_DIR", "INSTA_WORKSPACE_ROOT"].map(|name| (name, folder.path(""))));
    Ran::from(command.envs(variables.iter().filter_map(|variable| variable.split_once('='))))
}

fn package() -> Folder {
    Folder::with(&[
        ("says.toml", "[[case]]\ngiven = 'one'\nresult.regex = '.'\n"),
        ("words.csv", "word\na\nb\n"),
        ("wide.toml", "[[case]]\ngiven = 20\nresult.snapshot = true\n"),
    ])
}

fn with_verdict<'a>(ran: &'a Ran, verdict: &str) -> Vec<&'a str> {
    let verdicts = ran.stdout.lines().filter_map(|line| line.strip_prefix("test ")?.split_once(" ... "));
    let mut names: Vec<&str> = verdicts.filter(|(_, own)| *own == verdict).map(|(name, _)| name).collect();
    names.sort_unstable();
    names
}

#[test]
fn each_wrong_case_fails_and_harms_no_other() {
    let fine = ["wrong::arrows::case_5_fine", "wrong::ends::case_6_fine", "wrong::shares::case_2_fine"];
    run(&package(), &PROGRAMS[0], "wrong::untagged").exits(101).says("Old(1)");
    for (program, failures) in PROGRAMS.iter().zip([23, 25]) {
        for line in ["wrong::", "PLAYTABLE_BLESS=1 wrong::"] {
            let ran = run(&package(), program, line).exits(101).says("timed out after 200ms");
            assert_eq!(with_verdict(&ran, "ok"), fine);
            ran.says(&format!("3 passed; {failures} failed; 0 ignored"));
        }
    }
}

#[test]
fn a_fixture_is_made_once_and_rows_that_print_alike_are_warned_of() {
    for program in &*PROGRAMS {
        run(&package(), program, "marked").exits(0).says("4 passed");
        run(&package(), program, "PLAYTABLE_DENY_WARNINGS=1 alike").exits(101).says("two that print as");
    }
}

#[test]
fn nocapture_shows_what_passing_rows_print() {
    let [stock, _] = &*PROGRAMS;
    assert!(!run(&package(), stock, "says_case says_row").exits(0).stdout.contains("speaks"));
    for line in ["--nocapture", "--show-output", "RUST_TEST_NOCAPTURE=1"] {
        run(&package(), stock, &format!("{line} says_case says_row"))
            .exits(0)
            .says("case 7 speaks")
            .says("row one speaks");
    }
}

#[test]
fn an_editors_button_runs_the_rows_of_a_function() {
    let [_, main] = &*PROGRAMS;
    run(&package(), main, "says_row --exact --show-output").exits(0).says("1 passed").says("row one speaks");
    run(&package(), main, "wrong::made --exact --show-output").exits(101).says("0 passed; 2 failed");
    run(&package(), main, "wrong::arrows --exact --show-output").exits(101).says("1 passed; 4 failed");
    run(&package(), main, "says --exact").exits(0).says("running 0 tests");
}

#[test]
fn debug_runs_rows_in_the_tests_own_process() {
    let package = package();
    for program in &*PROGRAMS {
        let debug = |row: &str| {
            package.write("says.toml", format!("[[case]]\n{row}\n"));
            let script = "sed -i.old s/PID/$$/ says.toml; PLAYTABLE_DEBUG=1 exec $0 says_row";
            let mut command = package.command("sh", &["-c", script, program]);
            Ran::from(command.env("CARGO_PKG_NAME", "rust_cases").env("CARGO_MANIFEST_DIR", package.path("")))
        };
        debug("given = 'slow'\ntimeout = '1ms'\nexpected = PID").exits(0).says("1 passed");
        debug("given = 'one'\nexpected = 0").exits(101).says("result differs");
        debug("given = 'one'\nstdout.lacks = 'other'").exits(101).says("stdout is not caught under --debug");
        debug("given = 'exit'\nexit = 0").exits(0).says("runs in a worker even under --debug");
        assert_ne!(debug("given = 'exit'\nexpected = 0").says("ended the process under --debug").code, Some(0));
    }
    run(&package, &PROGRAMS[1], "--debug wrong::arrows").exits(101).says("1 passed; 4 failed");
}

#[test]
fn each_row_has_snapshots_of_its_own() {
    for program in &*PROGRAMS {
        let package = package();
        run(&package, program, "is_short").exits(0);
        run(&package, program, "shout").exits(101);
        run(&package, program, "INSTA_UPDATE=always shout").exits(0);
        let stored = package.files("tests/snapshots");
        let values: Vec<String> = stored.iter().map(|file| package.read(file).lines().last().unwrap().into()).collect();
        assert_eq!(values, ["A", "B"]);

        package.write("words.csv", "word\nb\na\n");
        run(&package, program, "shout").exits(0);
        package.write(&stored[0], package.read(&stored[1]));
        run(&package, program, "shout").exits(101);
    }
}

#[test]
fn a_long_debug_snapshot_is_pretty_and_one_on_a_line_still_holds() {
    let (package, main) = (package(), &PROGRAMS[1]);
    run(&package, main, "--bless wide").exits(0);
    let file = package.files("snapshots").swap_remove(0);
    let stored = package.read(&file);
    let (header, _) = stored.split_once("Wide(\n    [\n        1000,\n").unwrap();
    run(&package, main, "wide").exits(0);
    for (end, status) in [(1020, 0), (1021, 101)] {
        package.write(&file, format!("{header}Wide({:?})\n", (1000..end).collect::<Vec<_>>()));
        run(&package, main, "wide").exits(status);
    }
}

#[test]
fn a_crate_needs_no_std() {
    let package = Folder::package("without_std", "", &[("src/lib.rs", NO_STD)]);
    package.run("cargo", &["test", "--offline", "--lib"]).exits(0).says("2 passed");
}
