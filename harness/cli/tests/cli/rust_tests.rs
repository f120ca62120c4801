//! A package outside the checkout, under `cargo test`.

use pretty_assertions::assert_eq;

use crate::support::{Folder, Ran};

fn failed(ran: &Ran) -> Vec<&str> {
    ran.stdout.lines().filter_map(|line| line.strip_prefix("FAIL ")?.split("  ").next()).collect()
}

fn rerun_command(ran: &Ran) -> &str {
    ran.stdout.lines().find_map(|line| line.strip_prefix("  rerun: ")).unwrap()
}

#[test]
fn under_the_stock_harness_one_test_runs_every_row() {
    let package = Folder::parity_package("stock");
    let test = |variables: &[(&str, &str)]| {
        Ran::from(package.command("cargo", &["test", "--offline", "--lib"]).envs(variables.iter().copied()))
    };

    let ran = test(&[]).exits(101).says("test tests::parity_playtable ... FAILED").says("attempt to divide by zero");
    assert_eq!(failed(&ran), ["parity::17", "parity::PI", "parity::4423"]);
    assert_eq!(failed(&package.run("sh", &["-c", rerun_command(&ran)]).exits(101)), ["parity::17"]);
    let again = package.run("sh", &["-c", ran.command_for_failed()]).exits(101).says("0 passed, 3 failed");
    assert_eq!(failed(&again), failed(&ran));
    test(&[("RUST_BACKTRACE", "1")]).says("backtrace:").says("stock::tests::parity");
    test(&[("PLAYTABLE_FILTER", "::42"), ("PLAYTABLE_FORMAT", "tap")]).exits(0).says("\n1..1\nok 1 - parity::42\n");
    test(&[("PLAYTABLE_FORMAT", "tpa")]).exits(101).says("PLAYTABLE_FORMAT: unknown format `tpa`");

    package.write("cases/parity.csv", "given\n1\n");
    assert!(!test(&[]).exits(0).says("1 row with no check").stderr.contains("Compiling"));
    test(&[("PLAYTABLE_STRICT", "1")]).exits(101);
    package.write("cases/parity.csv", "given,other,expected\n1,2,1\n");
    test(&[]).exits(101).says("cases/parity.csv:1:");
    std::fs::remove_file(package.path("cases/parity.csv")).unwrap();
    test(&[]).exits(101).says("cases/parity.csv: there is no such file");
}

#[test]
fn with_main_each_row_is_a_test() {
    let package = Folder::parity_package("each_row");
    let program = package.test_program("each_row");
    let test = |arguments: &[&str]| package.run(&program, arguments);

    let ran = test(&["parity::"]).exits(101).says("test parity::-0.5 ... ok\n").says("attempt to divide by zero");
    assert_eq!(failed(&ran), ["parity::17", "parity::PI", "parity::4423"]);
    let ran = ran.says("test result: FAILED. 7 passed; 3 failed; 0 ignored; 0 measured; 7 filtered out;");
    assert_eq!(failed(&package.run("sh", &["-c", rerun_command(&ran)]).exits(101)), ["parity::17"]);

    assert!(ran.command_for_failed().starts_with("PLAYTABLE_FAILED=1 cargo test"));
    assert_eq!(failed(&test(&["parity::", "--failed"]).exits(101).says("0 passed; 3 failed")), failed(&ran));

    test(&["extras", "--skip", "wrongly"])
        .exits(0)
        .says("test extras::open ... ignored, no check\n")
        .says("test extras::skipped ... ignored, too slow\n")
        .says("test extras::unfinished ... ignored, todo: some day\n")
        .says("2 passed; 0 failed; 4 ignored");
    test(&["--exact", "extras::prints wrongly", "--nocapture"]).exits(101).says("stdout differs");
    test(&["--exact", "extras::skipped", "--ignored"]).exits(0).says("1 passed");
    test(&["--exact", "extras::two\\nlines # SKIP", "parity::0"]).exits(0).says("2 passed");
    test(&["--strict", "open"]).exits(101);
    test(&["nothing"]).exits(0).says("running 0 tests");
    Ran::from(package.command(&program, &["--exact", "parity::5"]).env("NEXTEST", "1"))
        .exits(101)
        .says("no row called");

    assert_eq!(
        test(&["--list", "--format", "terse", "--ignored"]).exits(0).stdout,
        "extras::skipped: test\nextras::needs php: test\n"
    );
    test(&["--list"]).exits(0).says("parity::-0.5: test\n\n17 tests, 0 benchmarks\n");

    let flags = "--test --test-threads 1 --no-capture --show-output --color=never -Z unstable-options --fail-fast --shuffle \
        --shuffle-seed 7 --report-time --ensure-time --exclude-should-panic --force-run-in-process --include-ignored --logfile log";
    test(&flags.split(' ').chain(["--exact", "parity::2"]).collect::<Vec<_>>()).exits(0).says("stdout: checking 2");
    assert_eq!(package.read("log"), "ok parity::2\n");
    test(&["-q", "parity::"]).exits(101).says(".....F.FF.");
    test(&["-Zunstable-options", "--format=json", "::17"])
        .exits(101)
        .says(r#""name": "parity::17", "event": "failed""#);
    test(&["--help"]).exits(0).says("--shard K/N");
    test(&["--exatc"]).exits(101).says("did you mean `exact`?");
    test(&["--ignored", "--include-ignored"]).exits(101);

    let rows = test(&["--format", "json", "--filter", "::17"]).exits(1).rows();
    let row = serde_json::json!({
        "name": "parity::17", "file": "cases/parity.csv", "line": 7, "status": "fail", "given": "17", "expected": 0, "result": 1,
        "stdout": "checking 17\n", "stderr": "", "problems": ["result differs"],
    });
    assert_eq!(rows, [row]);

    package.write("cases/new.json", r#"[{"given": 5, "expected": 0}]"#);
    let ran = package.run("cargo", &["test", "--offline", "--test", "each_row", "--", "new::"]).exits(101);
    assert!(!ran.says("test new::5 ... FAILED").stderr.contains("Compiling"));

    // Once a big table is indexed, a row is still judged by what the file says now.
    let big = |last: u32| {
        let rows: String = (0..50)
            .map(|n| format!("[[case]]\ngiven = {n}\nexpected = {}\n", if n == 49 { last } else { n % 2 }))
            .collect();
        package.write("cases/big.toml", format!("defaults.stdout.contains = 'checking 4'\n{rows}"));
    };
    big(1);
    for _ in 0..2 {
        test(&["--exact", "big::49"]).exits(0).says("1 passed; 0 failed; 0 ignored; 0 measured; 49 filtered out");
        test(&["--exact", "big::7"]).exits(101).says("FAIL big::7  cases/big.toml:23").says("stdout does not contain");
    }
    assert!(std::path::Path::new(&program).with_extension("rows").is_dir());
    big(0);
    test(&["--exact", "big::49"]).exits(101).says("result differs");
    test(&["--explore"]).exits(101).says("--explore needs playtable's `explore` feature");

    // A row that is asked for by name is found without reading other files.
    package.write("cases/broken.toml", "[[case]");
    test(&["--exact", "parity::2"]).exits(0);
    test(&["parity::2"]).exits(101).says("cases/broken.toml:1: bad TOML");
}
