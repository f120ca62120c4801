//! `each` in the attribute, `commands!`, and a package's own binaries.

use std::fs;

use pretty_assertions::assert_eq;

use crate::support::{Folder, Ran};

const FUNCTIONS: &str = r#"#![deny(warnings)]
use std::path::{Path, PathBuf};

#[playtable::test(each = "in/*.txt", expected = "{stem}.out")]
fn upper(text: &str) -> String {
    text.to_uppercase()
}

#[playtable::test(each = ["in/*.bin", "in/*.json", "in/*.txt"])]
fn whole(path: &Path, bytes: &[u8], boxed: Option<Vec<u8>>) {
    assert_eq!(std::fs::read(path).unwrap(), bytes);
    assert_eq!(boxed.unwrap(), bytes);
}

#[playtable::test(each = "in/*.bin", expected = "{stem}.back")]
fn reversed(bytes: Box<[u8]>) -> Vec<u8> {
    bytes.iter().rev().copied().collect()
}

#[playtable::test(each = "in/*.json", expected = "{stem}.sum")]
fn sum(numbers: Vec<i64>, expected: i64) {
    assert_eq!(numbers.iter().sum::<i64>(), expected);
}

type Place = PathBuf;

#[playtable::test(each = "beside/*", snapshot)]
fn place(path: Place) -> String {
    path.display().to_string()
}

playtable::main!();
"#;

#[test]
fn a_parameter_takes_a_file_by_its_type() {
    let files = [
        ("tests/each_file.rs", FUNCTIONS),
        ("tests/beside/x", ""),
        ("in/a.txt", "a\r\n"),
        ("in/b.json", "[1, 2]"),
        ("in/b.sum", "3\n"),
        ("in/c.back", ""),
    ];
    let package = Folder::package("each_file", "[[test]]\nname = 'each_file'\nharness = false\n", &files);
    package.write("in/c.bin", b"\xFF\0");
    package.write("in/c.back", b"\xFF");
    let program = package.test_program("each_file");
    let test = |flags: &[&str]| package.run(&program, &[&["--format", "json", "--strict"], flags].concat());

    let ran = test(&[]).exits(1).says("there is no file `in/a.out`");
    let names = "upper::in/a.txt whole::in/a.txt whole::in/b.json whole::in/c.bin reversed::in/c.bin sum::in/b.json place::beside/x";
    assert_eq!(ran.column("name").join(" "), names);
    assert_eq!(ran.column("status").join(" "), "fail pass pass pass fail pass fail");
    test(&["--bless"]).exits(0);
    test(&["--deny-warnings"]).exits(0);
    assert_eq!(package.read("in/a.out"), "A\r\n");
    assert_eq!(fs::read(package.path("in/c.back")).unwrap(), b"\0\xFF");
    let [snapshot] = package.files("tests/snapshots").try_into().unwrap();
    assert!(package.read(&snapshot).ends_with("\ntests/beside/x\n"));

    package.write("in/b.sum", "4");
    package.write("in/new.txt", "new");
    package.write("in/new.out", "NEW\n");
    let ran = package.run("cargo", &["test", "--offline", "--test", "each_file"]).exits(101);
    assert!(!ran.says("test upper::in/new.txt ... FAILED").says("7 passed; 2 failed").stderr.contains("Compiling"));
    fs::remove_file(package.path("in/b.json")).unwrap();
    test(&[]).exits(2).says("tests/each_file.rs:9: `in/*.json` finds no files");
}

const COMMANDS: &str = r#"
playtable::commands!("tests/cmd");
playtable::commands!("README.md");
playtable::main!();

#[test]
fn plain() {
    let table = playtable::Table::parse("t.csv", "name,expected\nright,built\nwrong,stale\n").unwrap();
    table.run_command(["greeter"]).unwrap().assert_passed();
}
"#;

#[test]
fn a_command_gets_the_binary_that_cargo_built() {
    let files = [
        ("src/bin/greeter.rs", "fn main() { println!(\"built\") }"),
        ("src/bin/gated.rs", "fn main() {}"),
        ("src/lib.rs", "#[cfg(test)] playtable::commands!(\"tests/cmd\");"),
        ("tests/commands_stock.rs", COMMANDS),
        ("tests/commands_rows.rs", COMMANDS),
        ("tests/cmd/table.toml", "command = ['greeter']\n[[case]]\nname = 'greets'\nexpected = 'built'"),
        ("tests/cmd/tour.trycmd", "```\n$ greeter\nbuilt\n\n$ sh -c greeter\nbuilt\n\n```\n"),
        ("tests/cmd/README.md", "```console\n$ false\n```\n"),
        ("README.md", "```console\n$ greeter\nold\n```\n"),
        ("path/greeter", "#!/bin/sh\necho stale\n"),
        ("path/gated", "#!/bin/sh\n"),
    ];
    let targets = "[[test]]\nname = 'commands_rows'\nharness = false\n\
        [[bin]]\nname = 'gated'\nrequired-features = ['extra']\n[features]\nextra = []\n";
    let package = Folder::package("own_binaries", targets, &files);
    package.run("chmod", &["+x", "path/greeter", "path/gated"]).exits(0);
    let test = |line: &str| -> Ran {
        package.run("sh", &["-c", &format!("export PATH=\"$PWD/path:$PATH\"; t='cargo test --offline'; {line}")])
    };

    test("$t --test commands_stock")
        .exits(101)
        .says("test commands_tests_cmd ... ok")
        .says("test commands_readme_md ... FAILED")
        .says("test plain ... FAILED");
    test("PLAYTABLE_ROW=right $t --test commands_stock plain").exits(0).says("1 passed");
    test("$t --test commands_rows").exits(101).says("test tour::sh -c greeter ... ok").says("3 passed; 1 failed");
    test("$t --test commands_rows -- --bless --exact README.md::greeter").exits(0);
    assert_eq!(package.read("README.md"), "```console\n$ greeter\nbuilt\n```\n");
    test(&format!("cd path; {}", package.test_program("commands_rows"))).exits(0).says("4 passed");

    package.write("src/bin/greeter.rs", "fn main() { println!(\"changed\") }");
    test("$t --lib").exits(101).says("since src/bin/greeter.rs changed");
    package.write("tests/cmd/gated.trycmd", "```\n$ gated\n```\n");
    test("$t --test commands_rows gated").exits(101).says("cargo has not built");
}
