//! playtable beside itself: ten times the work may take at most eleven times as long.

use std::time::Duration;

use crate::package::{ADD, Package, csv, rows, toml};
use crate::timing::{Target, peak_memory, race, report, time};

const LONG_TEXT: &str = "fn lines(count: usize) -> String { (0..count).map(|n| format!(\"got {n:05}\\n\")).collect() }";
const WIDE_ROW: &str = "fn sum(given: std::collections::HashMap<String, usize>) -> usize { given.values().sum() }";

fn grows(work: &str, size: usize, run: impl Fn(usize) -> Duration) {
    report(work, "a tenth of it", race(3, || run(size), || run(size / 10)), Target::AtMost(11.0));
}

/// One row with this many fields, or with as many defaults and overriding them all.
fn wide(extension: &str, count: usize) -> String {
    let each = |spell: fn(usize) -> String| (0..count).map(spell).collect::<String>();
    let keys = each(|n| format!("given.k{n} = 1\n"));
    match extension {
        "csv" => format!("{}expected\n{}{count}\n", each(|n| format!("k{n},")), "1,".repeat(count)),
        _ => format!("[defaults]\n{keys}[[case]]\n{keys}expected = {count}\n"),
    }
}

fn yaml(count: usize) -> String {
    rows(count, |[a, b, sum]| format!("- given: {{ a: {a}, b: {b} }}\n  expected: {sum}\n"))
}

fn json(count: usize) -> String {
    let rows = rows(count, |[a, b, sum]| format!("\n{{\"given\": [{a}, {b}], \"expected\": {sum}}},"));
    format!("[{}]", rows.trim_end_matches(','))
}

fn markdown(count: usize) -> String {
    format!("| a | b | expected |\n| - | - | - |\n{}", rows(count, |[a, b, sum]| format!("| {a} | {b} | {sum} |\n")))
}

fn all_wrong(count: usize) -> String {
    format!("a,b,expected\n{}", rows(count, |[a, b, _]| format!("{a},{b},-1\n")))
}

pub fn all() {
    let package = Package::with_playtable("ours", ADD);
    let program = package.program();
    let run = |flags: &[&str], proof: &str| time(package.command(&program, flags), proof);
    let pass = |count: usize| run(&["-q"], &format!("ok. {count} passed"));

    grows("1,000,000 CSV rows", 1_000_000, |count| {
        package.set_table("add.csv", &csv(count));
        pass(count)
    });
    package.set_table("add.csv", &csv(1_000_000));
    println!("| The same, peak memory | {} MB | | | | under 200 MB |", peak_memory(package.command(&program, &["-q"])));

    type Spelling = fn(usize) -> String;
    let formats: [(&str, &str, Spelling); 4] =
        [("TOML", "toml", toml), ("YAML", "yaml", yaml), ("JSON", "json", json), ("Markdown", "md", markdown)];
    for (name, extension, table) in formats {
        grows(&format!("20,000 {name} rows"), 20_000, |count| {
            package.set_table(&format!("add.{extension}"), &table(count));
            pass(count)
        });
    }
    grows("10,000 rows that all fail", 10_000, |count| {
        package.set_table("add.csv", &all_wrong(count));
        run(&["--format", "table"], &format!("0 passed, {count} failed"))
    });
    grows("Blessing 10,000 rows", 10_000, |count| {
        package.set_table("add.csv", &all_wrong(count));
        let blessing = run(&["-q", "--bless"], "test result: ok.");
        pass(count);
        blessing
    });
    grows("1,000 snapshots", 1000, |count| {
        package.set_table(
            "add.csv",
            &format!("a,b,result.snapshot\n{}", rows(count, |[a, b, _]| format!("{a},{b},true\n"))),
        );
        package.remove("snapshots");
        run(&["-q", "--bless"], "test result: ok.") + pass(count)
    });

    let package = Package::with_playtable("ours", WIDE_ROW);
    let program = package.program();
    for (work, extension) in [("32,000 CSV columns", "csv"), ("32,000 TOML keys, over as many defaults", "toml")] {
        let run = |count| {
            package.set_table(&format!("sum.{extension}"), &wide(extension, count));
            time(package.command(&program, &["-q"]), "ok. 1 passed")
        };
        report(work, "a tenth of it", race(3, || run(32_000), || run(3200)), Target::AtMost(12.0));
    }

    let package = Package::with_playtable("ours", LONG_TEXT);
    let program = package.program();
    grows("A diff of two 1 MB results", 100_000, |count| {
        let expected: String = (0..count).map(|n| format!("not {n:05}\n")).collect();
        package.set_table("lines.csv", &format!("given,expected\n{count},\"{expected}\"\n"));
        time(package.command(&program, &[]), "+ got 00000")
    });
}
