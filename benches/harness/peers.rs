//! playtable beside other tools that do the same work.

use crate::package::{self, ADD, Package, csv, rows, toml};
use crate::timing::{Target, race, report, time};

const RSTEST: &str = "rstest = \"0.29\"";

const MIMIC: &str = r#"
fn main() {
    let table = std::fs::read_to_string("cases/add.csv").unwrap();
    let trial = |line: &str| {
        let [a, b, sum] = line.split(',').map(|cell| cell.parse().unwrap()).collect::<Vec<i64>>()[..] else { panic!() };
        libtest_mimic::Trial::test(format!("add::a={a},b={b}"), move || if add(a, b) == sum { Ok(()) } else { Err("differs".into()) })
    };
    libtest_mimic::run(&libtest_mimic::Arguments::from_args(), table.lines().skip(1).map(trial).collect()).exit()
}"#;

const ECHO: &str = r#"
fn main() {
    let results = playtable::Table::load("cases").unwrap().run_command(["/bin/echo", "{given}"]).unwrap();
    print!("{results}");
}"#;

const TRYCMD: &str = r#"
fn main() {
    trycmd::TestCases::new().register_bin("echo", std::path::Path::new("/bin/echo")).case("cases/*.toml").run();
    println!("all held");
}"#;

const UPPER: &str = r#"
#[playtable::test(each = "inputs/*.txt", expected = "{stem}.out")]
fn upper(text: &str) -> String { text.to_uppercase() }
playtable::main!();"#;

const DATATEST: &str = r#"
fn upper(path: &std::path::Path, text: String) -> datatest_stable::Result<()> {
    assert_eq!(text.to_uppercase(), std::fs::read_to_string(path.with_extension("out"))?);
    Ok(())
}
// It writes `main`.
datatest_stable::harness! { { test = upper, root = "inputs", pattern = r"\.txt$" } }"#;

/// Both sides pass, whatever `edit` is; it changes one row.
fn rstest_cases(count: usize, edit: usize) -> String {
    let cases = rows(count - 1, |[a, b, sum]| format!("#[case({a}, {b}, {sum})]\n"));
    let test = "fn sums(#[case] a: i64, #[case] b: i64, #[case] sum: i64) { assert_eq!(add(a, b), sum); }";
    format!("{ADD}\n#[rstest::rstest]\n{cases}#[case(-1, {edit}, {edit} - 1)]\n{test}")
}

pub fn many_rows() {
    let ours = Package::with_playtable("ours", ADD);
    let mimic = Package::new("mimic", "libtest-mimic = \"0.8\"", &format!("{ADD}{MIMIC}"));
    let [ours, mimic] = [&ours, &mimic].map(|package| {
        package.set_table("add.csv", &csv(100_000));
        let program = package.program();
        move || time(package.command(&program, &["-q"]), "ok. 100000 passed")
    });
    report("100,000 CSV rows", "libtest-mimic", race(41, ours, mimic), Target::AtMost(1.2));
}

pub fn files() {
    let ours = Package::new("ours", &package::playtable(), UPPER);
    let datatest = Package::new("datatest", "datatest-stable = \"0.3\"", DATATEST);
    let [ours, datatest] = [&ours, &datatest].map(|package| {
        for n in 0..10_000 {
            package.write(&format!("inputs/{n}.txt"), &format!("file {n}\n"));
            package.write(&format!("inputs/{n}.out"), &format!("FILE {n}\n"));
        }
        package.program();
        move || time(package.command("cargo", &["test", "--quiet"]), "ok. 10000 passed")
    });
    report("10,000 files, by `cargo test`", "datatest-stable", race(41, ours, datatest), Target::AtMost(1.0));
}

pub fn nextest() {
    let ours = Package::with_playtable("ours", ADD);
    let rstest = Package::new("rstest", RSTEST, &rstest_cases(1000, 0));
    let [program, _] = [&ours, &rstest].map(Package::program);
    let nextest =
        |package: &Package| time(package.command("cargo", &["nextest", "run", "--status-level=fail"]), "1000 passed");
    ours.set_table("add.csv", &csv(1000));
    let times = race(3, || time(ours.command(&program, &["-q"]), "ok. 1000 passed"), || nextest(&rstest));
    report("1,000 isolated rows", "nextest on rstest", times, Target::Faster(100.0));
    for (format, table) in [("csv", csv(1000)), ("toml", toml(1000))] {
        ours.set_table(&format!("add.{format}"), &table);
        let work = format!("1,000 {} rows under nextest", format.to_uppercase());
        report(&work, "nextest on rstest", race(5, || nextest(&ours), || nextest(&rstest)), Target::AtMost(2.0));
    }
}

pub fn editing() {
    let ours = Package::with_playtable("ours", ADD);
    let rstest = Package::new("rstest", RSTEST, &rstest_cases(10_000, 0));
    ours.program();
    rstest.program();
    let test = |package: &Package| time(package.command("cargo", &["test", "--quiet"]), "ok. 10000 passed");
    let (mut our_edits, mut their_edits) = (1_usize.., 1..);
    let edit_ours = || {
        let edit = our_edits.next().unwrap();
        ours.set_table("add.csv", &format!("{}-1,{edit},{}\n", csv(9999), edit - 1));
        test(&ours)
    };
    let edit_theirs = || {
        rstest.write("tests/rows.rs", &rstest_cases(10_000, their_edits.next().unwrap()));
        test(&rstest)
    };
    let times = race(3, edit_ours, edit_theirs);
    report("Edit one of 10,000 rows, then `cargo test`", "rstest", times, Target::Faster(30.0));
}

pub fn commands() {
    let ours = Package::new("ours", &package::playtable(), ECHO);
    ours.set_table("echo.csv", &format!("given,expected\n{}", rows(1000, |[n, ..]| format!("{n},{n}\n"))));
    let trycmd = Package::new("trycmd_peer", "trycmd = \"1\"", TRYCMD);
    for n in 0..1000 {
        trycmd.write(
            &format!("cases/{n}.toml"),
            &format!("bin.name = \"echo\"\nargs = [\"{n}\"]\nstdout = \"{n}\\n\"\n"),
        );
    }
    let (our_program, their_program) = (ours.program(), trycmd.program());
    let theirs = || time(trycmd.command(&their_program, &[]), "cases/999.toml ... ok");
    report(
        "1,000 runs of /bin/echo",
        "trycmd",
        race(5, || time(ours.command(&our_program, &[]), "ok: 1000 passed"), theirs),
        Target::Faster(1.0),
    );
}

pub fn building() {
    let test = "#[rstest::rstest]\n#[case(2, 2)]\nfn sums(#[case] a: i64, #[case] b: i64) { insta::assert_snapshot!(add(a, b), @\"4\"); }";
    let theirs = Package::new("first_peer", &format!("{RSTEST}\ninsta = \"1.49\""), &format!("{ADD}\n{test}"));
    let build = |package: &Package| {
        time(package.command("cargo", &["fetch"]), "");
        package.remove("target");
        let mut test = package.command("cargo", &["test", "--offline"]);
        // As Cargo builds any dependency that comes from git or a registry.
        test.env("CARGO_INCREMENTAL", "0");
        time(test, "ok. 1 passed")
    };
    let bare = "\nplaytable.default-features = false";
    for (work, features) in [("Clean build of a first test", ""), ("The same, with no features", bare)] {
        let ours =
            Package::new("first", &(package::playtable() + features), &format!("#[playtable::test(\"cases\")]\n{ADD}"));
        ours.set_table("add.csv", &csv(1));
        report(work, "rstest and insta", race(3, || build(&ours), || build(&theirs)), Target::AtMost(1.3));
    }
}
