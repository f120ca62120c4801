//! `playtable explore` finds a planted bug that no row covers, and shrinks it.

use pretty_assertions::assert_eq;
use rstest::rstest;

use crate::support::Folder;

fn explore(folder: &Folder, flags: &[&str]) -> crate::support::Ran {
    folder.playtable(&[&["explore", "--format", "json", "--seed", "1"], flags].concat())
}

/// The last row's name, less the table's.
fn found(folder: &Folder, flags: &[&str]) -> String {
    let names = explore(folder, flags).exits(1).column("name");
    names.last().unwrap().strip_prefix("t (explored)::").unwrap().to_owned()
}

#[test]
#[cfg_attr(windows, ignore = "it needs a real shell")]
fn a_segfault_is_shrunk_and_kept_in_the_files_layout() {
    let table =
        "# command: [\"sh\", \"{dir}/add.sh\", \"{given.a}\", \"{given.b}\"]\r\na;b;expected\r\n1;2;3\r\n40;2;42\r\n";
    let script = "if [ $1 -gt 777 ]; then kill -SEGV $$; fi; echo $(($1 + $2))";
    let folder = Folder::with(&[("cases/t.csv", table), ("cases/add.sh", script)]);
    folder.playtable(&["run"]).exits(0);
    let rows = explore(&folder, &["--keep"]).exits(1).says("with --seed 1").says("it is now cases/t.csv:5").rows();
    assert_eq!(rows[2]["signal"], "SIGSEGV");
    assert_eq!(folder.read("cases/t.csv"), format!("{table}778;0;\r\n"));
    folder.playtable(&["run"]).exits(1).says("FAIL t::a=778,b=0");
}

#[rstest]
#[case::text("case $0 in *b*a*) exit 1;; esac", "case = [{ given = 'a big cup', exit = 0 }]", "ba")]
#[case::list("case $0 in *,*,*,*,*) exit 1;; esac", "case = [{ given = [1, 2] }, { given = [3] }]", "[0,0,0,0,0]")]
#[case::stdin("! grep -q '<'", "case = [{ stdin = 'plain words' }]", "stdin=<")]
#[case::always("echo $0", "defaults.result.regex = '^\\d+$'\ncase = [{ given = 5, expected = '5' }]", "-1")]
#[case::range("[ $0 -lt 150 ]", "generate.given.range = [100, 200]\ncase = [{ given = 1 }]", "150")]
#[case::pattern("[ ${#0} -lt 5 ]", "generate.given.pattern = 'id-[a-z]{1,4}'\ncase = [{ given = 'x' }]", "id-aa")]
#[case::choice(
    "[ $MODE != c ]",
    "generate.env.MODE.choice = ['a', 'b', 'c']\ncase = [{ env.MODE = 'a' }]",
    "env={MODE=c}"
)]
#[case::listed(
    "[ ${#0} -lt 9 ]",
    "generate.given = { list.range = [7, 9], length = [1, 6] }\ncase = [{ given = [] }]",
    "[7,7,7]"
)]
#[case::hang("[ $0 -lt 3 ] || sleep 600", "defaults.timeout = '1s'\ncase = [{ given = 1 }]", "3")]
#[cfg_attr(windows, ignore = "it needs a real shell")]
fn the_smallest_failing_input_is_found(#[case] script: &str, #[case] rest: &str, #[case] smallest: &str) {
    let table = format!("command = ['sh', '-c', '''{script} ''', '{{given}}']\ndefaults.given = 0\n{rest}");
    assert_eq!(found(&Folder::with(&[("cases/t.toml", &table)]), &[]), smallest);
}

#[test]
#[cfg_attr(windows, ignore = "it needs a real shell")]
fn a_disagreement_is_kept_with_the_references_answer() {
    let table = "command = ['sh', '-c', 'echo $(($0 % 100))', '{given}'] # mine\n\n[[case]]\ngiven = 5\n";
    let folder = Folder::with(&[("cases/t.toml", table)]);
    assert_eq!(found(&folder, &["--against", "sh -c 'echo $(($0 < 0 ? $0 % 100 : $0))' {given}", "--keep"]), "100");
    assert_eq!(folder.read("cases/t.toml"), format!("{table}\n[[case]]\ngiven = 100\nexpected = \"100\"\n"));
}

#[test]
#[cfg_attr(windows, ignore = "it needs a real shell")]
fn a_run_is_bounded_and_repeatable_and_allows_what_rows_expect() {
    let table = "command = ['sh', '-c', 'echo $0 >> log; [ $0 -ge 0 ] || exit 2', '{given}']\ncase = [{ given = 1 }, { given = -1, exit = 2 }]";
    let folder = Folder::with(&[("cases/t.toml", table)]);
    let log = |seed: &str| {
        folder.write("cases/log", "");
        folder.playtable(&["explore", "--runs", "40", "--jobs", "1", "--seed", seed]).exits(0).says("40 inputs");
        folder.read("cases/log")
    };
    assert_eq!(log("7").lines().count(), 42);
    assert_eq!(log("7"), log("7"));
    assert_ne!(log("7"), log("8"));
}

#[test]
fn a_renderers_always_true_matcher_finds_a_missing_escape() {
    let table = "subject = 'html-template'
        defaults = { given.template = '<p><TMPL_VAR name></p>', result.regex = '^<p>[^<]*</p>$' }
        case = [{ given.data.name = 'Ada' }]";
    assert_eq!(found(&Folder::with(&[("cases/t.toml", table)]), &[]), "data={name=<}");
}

#[rstest]
#[case("generate.a.range = [1, 2]", "t.toml:2: `generate` takes")]
#[case("generate.given.range = [2, 1]", "t.toml:2: `range` takes the least and the greatest")]
#[case("generate.given = { range = [1, 2], lenght = 1 }", "`lenght` has no meaning beside `range`")]
#[case("generate.given.pattern = '('", "t.toml:2: text cannot be made from this pattern")]
#[case("generate.given.choice = [1]", "no input could be run")]
fn a_bad_generator_is_an_error(#[case] line: &str, #[case] message: &str) {
    let table = format!("command = ['echo', '{{given.a}}']\n{line}\ncase = [{{ given.a = 1 }}]");
    explore(&Folder::with(&[("cases/t.toml", &table)]), &[]).exits(2).says(message);
}
