//! A table with a mistake is refused, with its place and the way out.

use playtable::Table;
use pretty_assertions::assert_eq;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed, TestRunner};
use rstest::rstest;

fn error_of(file: &str, text: &str) -> playtable::Error {
    Table::parse(file, text).and_then(|table| table.run_command(["true"])).unwrap_err()
}

#[rstest]
#[case("expcted = 1", "unknown key `expcted`; did you mean `expected`?")]
#[case("contains = 'a'", "unknown key `contains`; did you mean `result.contains` or `stdout.contains`?")]
#[case("stdout.regexp = 'a'", "unknown key `regexp`; did you mean `regex`?")]
#[case("stdout = {}", "`stdout` has no matcher, so it checks nothing; add one or remove it")]
#[case("stdout.contains = []", "`contains` is an empty list, so it checks nothing; fill it or remove it")]
#[case("stdout.matches = 2", "`matches` has no effect without `regex` beside it")]
#[case("result = { equals = 1, tolerance = 0.1 }", "`tolerance` has no effect without `approx` beside it")]
#[case("stdout.regex = '('", "bad pattern `(`: unclosed group")]
#[case("stdout.lines = -1", "`lines` takes a whole number, not -1")]
#[case("stdout = ['a']", "`stdout` takes text or a map of matchers, not a list")]
#[case("timeout = 5", "`timeout` takes a time with its unit, such as \"250ms\", \"2s\" or \"5m\", not 5")]
#[case(
    "exit = 'SIGNOPE'",
    "`exit` takes a code from 0 to 255, \"failure\", or a signal such as \"SIGABRT\", not \"SIGNOPE\""
)]
#[case("skip = 'no'", "`skip` is `no`, which would be read as a reason; write false, or leave it out")]
#[case("argv = '-a -b'", "`argv` takes a list, such as [\"a\", \"b c\"] (no shell splits it), not \"-a -b\"")]
#[case("isolate = 'yes'", "`isolate` takes true or false, not \"yes\"")]
#[case("files.'../x' = ''", "`../x` is not a file inside the row's folder; use a relative path with no `..`")]
#[case("files.'/etc/x' = ''", "`/etc/x` is not a file inside the row's folder; use a relative path with no `..`")]
#[case("env.'A=B' = ''", "`A=B` cannot name a variable: it is empty, or holds `=` or NUL")]
fn in_a_row(#[case] line: &str, #[case] message: &str) {
    assert_eq!(
        error_of("t.toml", &format!("[[case]]\ngiven = 1\n{line}\n")).to_string(),
        format!("t.toml:3: {message}")
    );
}

#[rstest]
#[case("t.csv", "a,expcted\n1,1\n", "t.csv:1: unknown key `expcted`; did you mean `expected`?")]
#[case(
    "t.csv",
    "a,expected,Expected\n1,1,2\n",
    "t.csv:1: the column `Expected` sets a part of `expected` that another"
)]
#[case("t.csv", "given,Want\n1,1\n", "t.csv:1: the column `Want` is no check; did you mean `expected`?")]
#[case("t.csv", "given,id,expected\n1,1,1\n", "t.csv:1: the column `id` is no row key, so it is a field of `given`")]
#[case("t.csv", "a,stdout.contain\n1,1\n", "t.csv:1: unknown key `contain`; did you mean `contains`?")]
#[case("t.csv", "a,expected\n1,1\n1,2,3\n", "t.csv:3: this row has an extra cell")]
#[case("t.csv", "a,expected\n\"1,1\n2,2\n", "t.csv:2: this quote is never closed")]
#[case("t.csv", "name,given\na,1\nb,2\na,3\n", "t.csv:4: the name `a` is used twice, on lines 2 and 4")]
#[case("t.csv", "# subjetc: tal\ngiven\n1\n", "t.csv:1: unknown key `subjetc`; did you mean `subject`?")]
#[case("t.csv", "given,expected\n", "t.csv: no rows were found here")]
#[case("t.json", "[{\"given\": 1,\n\"expected\": 1,\n\"expected\": 2}]", "t.json:3: the key `expected` is given twice")]
#[case("t.json", "[{\"given\": 1},\n]", "t.json:2: bad JSON")]
#[case("t.jsonl", "{\"given\": 1}\n\n{\"given\": \n", "t.jsonl:3: bad JSON")]
#[case("t.jsonl", "{\"given\": 1}\n5\n", "t.jsonl:2: `case` takes maps of row keys")]
#[case("t.toml", "[[case]]\ngiven = \n", "t.toml:2: bad TOML")]
#[case("t.toml", "[[csae]]\ngiven = 1\n", "t.toml:1: unknown key `csae`; did you mean `case`?")]
#[case("t.toml", "[[case]]\ngiven = 1\n[[cases]]\ngiven = 2\n", "t.toml:3: rows stand under both `case` and `cases`")]
#[case("t.toml", "timeout = '1s'\n[[case]]\ngiven = 1\n", "t.toml:1: unknown key `timeout` here")]
fn in_a_file(#[case] file: &str, #[case] text: &str, #[case] start: &str) {
    let message = error_of(file, text).to_string();
    assert!(message.starts_with(start), "{message}");
}

#[test]
fn the_long_form_points_at_the_fault() {
    let error = error_of("t.toml", "case = [{ given = '日本', stdot = 1 }]");
    assert_eq!((error.file(), error.line()), (Some("t.toml"), Some(1)));
    let excerpt = "\n  1 | case = [{ given = '日本', stdot = 1 }]\n    |                           ^";
    assert_eq!(format!("{error:#}"), format!("{error}{excerpt}"));
}

#[test]
fn endless_nesting_is_refused() {
    let json = format!("[{{\"given\": {}{}}}]", "[".repeat(2000), "]".repeat(2000));
    assert!(error_of("t.json", &json).to_string().contains("PLAYTABLE_MAX_NESTING"));
    assert!(
        error_of("t.toml", &format!("[[case]]\ngiven = {}", "[".repeat(100_000))).to_string().starts_with("t.toml:2:")
    );
}

#[test]
fn any_text_is_a_table_or_an_error_that_names_the_file() {
    let pieces = [
        "given", "expected", "case", "[", "]", "{", "}", ",", "\"", "'", ":", "=", "\n", "\r", "\t", "#", "é", "1",
        " ", "\\", "|", "-", "`", ";", "&", "*", ">", "<!--", "\n|-|\n",
    ];
    let texts = prop::collection::vec(prop::sample::select(pieces.to_vec()), 0..24).prop_map(|pieces| pieces.concat());
    let config = Config { rng_seed: RngSeed::Fixed(1), failure_persistence: None, cases: 1000, ..Config::default() };
    let outcome = TestRunner::new(config).run(&texts, |text| {
        for file in ["t.csv", "t.tsv", "t.json", "t.jsonl", "t.toml", "t.yaml", "t.md"] {
            if let Err(error) = Table::parse(file, &text) {
                let message = format!("{error:#}");
                prop_assert!(message.starts_with(file), "{message}");
            }
        }
        Ok(())
    });
    outcome.unwrap();
}
