//! Names that are made from a row's inputs.

use playtable::Table;
use pretty_assertions::assert_eq;

fn names(file: &str, text: &str) -> Vec<String> {
    let results = Table::parse(file, text).unwrap().run_command(["true"]).unwrap();
    results.rows().iter().map(|row| row.name()).collect()
}

#[test]
fn they_show_the_input_and_do_not_move() {
    let before = names("cases/sums/add.csv", "a,b,expected\n1,2,3\nx y,,0\n");
    assert_eq!(before, ["sums/add::a=1,b=2", "sums/add::a=x y,b=\"\""]);
    assert_eq!(names("cases/sums/add.csv", "a,b,expected\n9,9,9\n1,2,4\nx y,,0\n")[1..], before);
}

#[test]
fn different_inputs_get_different_names() {
    let table = "case = [
        { given = 42 }, { given = '42' }, { given = [42] }, { given = '[42]' }, { given = \"a\\nb\" },
        { given = 42, env.A = '1' }, { given = 42, env.A = '2' }, { stdin = 'x', argv = ['-v'] }, {},
    ]";
    let expected = [
        "42",
        "\"42\"",
        "[42]",
        "\"[42]\"",
        "\"a\\nb\"",
        "42 env={A=\"1\"}",
        "42 env={A=\"2\"}",
        "argv=[-v] stdin=x",
        "()",
    ];
    assert_eq!(names("t.toml", table), expected.map(|name| format!("t::{name}")));
}

#[test]
fn a_repeated_input_is_numbered_and_gives_way_to_a_written_name() {
    assert_eq!(
        names("t.csv", "name,given\n,a\n,a\na (2),b\n,c\nc,d\n"),
        ["t::a", "t::a (3)", "t::a (2)", "t::c (2)", "t::c"]
    );
}

#[test]
fn a_huge_input_gets_a_short_name_that_ends_in_a_stable_hash() {
    let huge = "[".repeat(1 << 20);
    let names = names("t.csv", &format!("given\n{huge}\n{huge}[\n"));
    assert_eq!(names[0], format!("t::{}~896e00a0e4f2", &huge[..46]));
    assert_ne!(names[0], names[1]);
    assert_eq!(names[0].len(), names[1].len());
}
