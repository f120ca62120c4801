//! A Python function, in playtable's workers and in the two usual ways.

use std::path::Path;
use std::process::Command;

use crate::package::{Package, csv};
use crate::timing::{Target, race, report, time};

const ROWS: usize = 10_000;
/// An interpreter for each of all the rows would take minutes, so that side runs this share of them.
const SHARE: u32 = 20;

const FUNCTION: &str = "def add(a: int, b: int) -> int:\n    return a + b\n";
const COMMAND: &str = "import sys\nfrom add import add\nprint(add(int(sys.argv[1]), int(sys.argv[2])))\n";
const PYTEST: &str = r#"
import csv, pytest
from add import add

ROWS = [[int(cell) for cell in row] for row in list(csv.reader(open("all.csv")))[1:]]

@pytest.mark.parametrize("a,b,expected", ROWS)
def test_add(a, b, expected):
    assert add(a, b) == expected
"#;

pub fn python() {
    let checkout = Path::new(env!("CARGO_MANIFEST_DIR")).join("..");
    let mut build = Command::new("cargo");
    build.args(["build", "--workspace", "--target-dir", "target"]).current_dir(&checkout);
    time(build, "Finished");

    let (folder, few) = (Package::new("python", "", ""), ROWS / SHARE as usize);
    for (name, text) in [("add.py", FUNCTION), ("one.py", COMMAND), ("test_add.py", PYTEST)] {
        folder.write(name, text);
    }
    folder.write("all.csv", &csv(ROWS));
    folder.write("few.csv", &csv(few));
    let run = |arguments: &[&str], count: usize| {
        time(folder.command(checkout.join("target/debug/playtable"), arguments), &format!("ok: {count} passed"))
    };
    let ours = || run(&["run", "all.csv", "--function", "add.py:add"], ROWS);
    let pytest = || time(folder.command("python3", &["-m", "pytest", "-q", "test_add.py"]), &format!("{ROWS} passed"));
    let commands = || SHARE * run(&["run", "few.csv", "--", "python3", "one.py", "{given.a}", "{given.b}"], few);
    let work = "10,000 rows of a Python function";
    report(work, "pytest's parametrize", race(5, ours, pytest), Target::Faster(5.0));
    report(work, "a command for each row", race(3, ours, commands), Target::Faster(100.0));
}
