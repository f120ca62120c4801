//! `playtable bench`, and the library's exploring and timing. No test holds a time to any figure.

use crate::support::Folder;

#[test]
fn rows_are_checked_and_only_sound_ones_are_timed() {
    let folder = Folder::with(&[("t.csv", "given,expected\nright,right\nwrong,x\n")]);
    let ran = folder.playtable(&["bench", "t.csv", "--against", "printf {given}", "--", "echo", "{given}"]).exits(1);
    let (_, timings) = ran.stdout.split_once("FAILED: 1 passed, 1 failed").unwrap();
    assert!(timings.contains("│ t::right │") && timings.contains("s ± ") && timings.contains("│ ratio"), "{timings}");
    assert!(!timings.contains("wrong") && ran.stderr.is_empty(), "{ran:?}");
    assert_eq!(std::fs::read_dir(folder.path("")).unwrap().count(), 1);
}

const ROWS: &str = r#"
fn slow_average(a: u8, b: u8) -> u8 {
    ((u16::from(a) + u16::from(b)) / 2) as u8
}

#[playtable::test("averages.csv", against = slow_average)]
fn average(a: u8, b: u8) -> u8 {
    if a > 200 { 0 } else { slow_average(a, b) }
}

#[playtable::test(playtable::table![#![generate(given(pattern = "[a-c]{0,9}"))] "a" => 1])]
fn length(text: &str) -> usize {
    if text.len() > 3 { unsafe { (8 as *mut u8).write_volatile(1) } }
    text.len()
}

playtable::main!();
"#;

const CRITERION: &str = r#"
fn main() {
    let mut criterion = criterion::Criterion::default().configure_from_args();
    playtable::bench(&mut criterion, "averages.csv", |(a, b): (u32, u32)| (a + b) / 2);
}
"#;

#[test]
#[cfg_attr(windows, ignore = "it needs cargo")]
fn a_rust_function_is_held_to_another_explored_and_timed() {
    let manifest = "criterion = { version = '*', default-features = false, features = ['cargo_bench_support'] }
        [[test]]\nname = 'extras'\nharness = false\n[[test]]\nname = 'timed'\nharness = false";
    let table = "a,b,expected\n2,4,3\n100,120,110\n";
    let package = Folder::full_package(
        "extras",
        manifest,
        &[("tests/extras.rs", ROWS), ("tests/timed.rs", CRITERION), ("averages.csv", table)],
    );
    let (rows, timed) = (package.test_program("extras"), package.test_program("timed"));

    package.run(&rows, &[]).exits(0).says("3 passed");
    package.run(&rows, &["--bench", "a=2,"]).exits(0).says("│ averages::a=2,b=4 │").says("│ ratio");
    package.run(&timed, &["--bench", "--quick", "a=2,"]).exits(0).says("averages/a=2,b=4").says("time:");

    let ran = package.run(&rows, &["--explore", "--seed", "3", "--keep"]).exits(101);
    ran.says("test length (explored)::aaaa ... FAILED").says("SIGSEGV").says("the row to paste: {\"given\": \"aaaa\"}");
    assert_eq!(package.read("averages.csv"), format!("{table}201,0,100\n"));

    package.write("averages.csv", "a,b,expected\n2,4,4\n");
    assert!(!package.run(&timed, &["--bench", "--quick"]).exits(101).says("result differs").stdout.contains("time:"));
}
