//! gdb, with no flag or variable of playtable's.

use crate::support::Folder;

const SOURCE: &str = r#"
#[unsafe(no_mangle)]
fn stop_here() {}

#[playtable::test(playtable::table![#[timeout = "100ms"] 1 => 1])]
#[case(2 => 2)]
fn same(n: u8) -> u8 {
    stop_here();
    n
}

playtable::main!();
"#;

#[test]
fn a_breakpoint_in_a_row_is_met_and_no_time_runs_out() {
    let files = [("tests/gdb_stock.rs", SOURCE), ("tests/gdb_main.rs", SOURCE)];
    let package = Folder::package("under_gdb", "[[test]]\nname = 'gdb_main'\nharness = false\n", &files);
    let steps = ["break stop_here", "run", "shell sleep 0.2", "continue", "shell sleep 0.2", "continue"];
    for program in ["gdb_stock", "gdb_main"].map(|target| package.test_program(target)) {
        let steps = steps.iter().flat_map(|step| ["-ex", step]);
        let arguments: Vec<&str> = ["-nx", "-batch"].into_iter().chain(steps).chain([&*program]).collect();
        let ran = package.run("gdb", &arguments).says("2 passed; 0 failed").says("exited normally");
        assert_eq!(ran.stdout.matches("Breakpoint 1, ").count(), 2, "{}", ran.stdout);
    }
}
