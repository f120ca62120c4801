//! A leak checker as the workers' runner.

use crate::support::{Folder, Ran};

const SOURCE: &str = r#"
#[playtable::test("t.csv")]
fn lose(bytes: usize) -> usize {
    // Several, since a stale pointer on the stack may keep one.
    (0..9).for_each(|_| std::mem::forget(std::hint::black_box(vec![1_u8; bytes])));
    bytes
}
"#;

#[test]
fn a_leak_fails_the_run_and_isolation_finds_its_row() {
    let package = Folder::package("under_valgrind", "", &[("tests/under_valgrind.rs", SOURCE)]);
    let program = package.test_program("under_valgrind");
    let run = |table: &str| {
        package.write("t.csv", table);
        let runner = "valgrind -q --error-exitcode=9 --leak-check=full --show-leak-kinds=definite --errors-for-leak-kinds=definite";
        Ran::from(package.command(&program, &[]).env("PLAYTABLE_RUNNER", runner).env("PLAYTABLE_JOBS", "1"))
    };
    run("given,expected\n0,0\n").exits(0);
    run("given,expected\n0,0\n77,77\n").exits(101).says("9 after its rows").says("definitely lost");
    run("# defaults.isolate: true\ngiven,expected\n0,0\n77,77\n")
        .exits(101)
        .says("FAIL t::77")
        .says("1 of 2 rows failed");
}
