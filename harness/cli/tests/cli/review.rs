//! `playtable review`, with its answers piped in.

use pretty_assertions::assert_eq;
use rstest::rstest;

use super::snapshots::table;
use crate::support::{Folder, Ran};

fn review(folder: &Folder, answers: &str, arguments: &str) -> Ran {
    folder.write(".answers", answers);
    folder.run("sh", &["-c", &format!("playtable review {arguments} < .answers")])
}

#[rstest]
#[case("a\nr\ns\n", "a,x,x", "1 accepted, 1 rejected, 1 skipped")]
#[case("reject\nwhat\n\nback\nAccept\nq\n", "a,x,x", "1 accepted, 0 rejected, 2 skipped")]
#[case("s\nA\n", "x,b,c", "2 accepted, 0 rejected, 1 skipped")]
#[case("Abort\n", "x,x,x", "0 accepted, 0 rejected, 3 skipped")]
fn only_accepted_results_are_written(#[case] answers: &str, #[case] after: &str, #[case] summary: &str) {
    let rows = |expected: &str| {
        let rows = ["a", "b", "c"].iter().zip(expected.split(',')).map(|(given, it)| format!("{given},{it}\n"));
        format!("given,expected\nfine,fine\n{}", rows.collect::<String>())
    };
    let folder = Folder::with(&[("t.csv", &rows("x,x,x"))]);
    review(&folder, answers, "t.csv -- echo {given}").exits(0).says("1 of 3").says("│ - x\n  │ + a\n").says(summary);
    assert_eq!(folder.read("t.csv"), rows(after));
}

/// Without its command, a table is as one that only a Rust test can run.
#[rstest]
fn pending_snapshots_are_stored_removed_or_left(#[values(true, false)] can_run: bool) {
    let rows = table(&[("a", "one"), ("b", "two"), ("c", "three")]);
    let folder = Folder::with(&[("cases/t.toml", &rows)]);
    folder.playtable(&["run"]).exits(1);
    let pending = folder.files("snapshots");
    folder.write("cases/t.toml", if can_run { &rows } else { rows.split_once('\n').unwrap().1 });
    let ran = review(&folder, "a\nr\ns\n", "").exits(0).says("3 of 3").says("+ three");
    assert_eq!(ran.stderr.contains("--cargo"), !can_run);
    assert_eq!(folder.files("snapshots"), [pending[0].strip_suffix(".new").unwrap(), &pending[2]]);
    folder.write("cases/t.toml", &rows);
    assert_eq!(folder.playtable(&["run", "--format=json"]).column("status"), ["pass", "fail", "fail"]);
}

#[test]
fn what_cannot_be_accepted_is_said() {
    let rows = "command = ['sh', '-c', '{given}']\ndefaults.expected = 'x'\ncase = [{ given = 'echo a' }, { given = 'exit 1' }]";
    let folder = Folder::with(&[("cases/t.toml", rows)]);
    review(&folder, "a\n", "").exits(1).says("1 row failed in a way").says("inherited").says("1 not written");
    review(&folder, "", "--filter exit").exits(0).says("nothing to review");
    review(&folder, "", "missing.csv").exits(2).says("no such file");
}
