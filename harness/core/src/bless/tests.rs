//! Blessing with made-up results, which no process need give, and adding rows.

use std::collections::HashMap;
use std::fmt::Debug;
use std::fs;
use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

use playtable_table::find;
use playtable_table::key::Key;
use playtable_table::rows::Rows;
use playtable_table::sheet::Sheet;
use playtable_table::value::{Amount, Value, json, ser};
use pretty_assertions::assert_eq;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use rstest::rstest;
use serde::Serialize;

use super::{append_row, bless};
use crate::outcome::{Ending, Outcome};
use crate::run::{Host, Launch};
use crate::verdict::{Row, Status};

fn load(file: &Path) -> Arc<Rows> {
    let sheet = Sheet::load(&find::files(Path::new(""), file).unwrap()[0], &[]).unwrap().remove(0);
    Arc::new(Rows::bind(Arc::new(sheet), None, None, &[]).unwrap())
}

/// The rows, judged as if each had returned the next of `results`.
fn run(file: &Path, results: &[Value]) -> Vec<Row> {
    let rows = load(file);
    let judge = |(index, result): (usize, &Value)| {
        let outcome = Outcome::new(Ending::Returned(result.clone()), Default::default(), Duration::ZERO);
        Row::judged(Arc::clone(&rows), index, rows.case(index), outcome, false)
    };
    results.iter().cycle().take(rows.len()).enumerate().map(judge).collect()
}

fn any_text() -> impl Strategy<Value = String> + Clone {
    let pieces = [
        "a",
        "Z",
        "7",
        " ",
        "\n",
        "\r",
        "\t",
        "\"",
        "'",
        "'''",
        "\\",
        ",",
        ";",
        "|",
        "`",
        "#",
        ": ",
        "- ",
        "{",
        "}",
        "[",
        "]",
        "*",
        "&",
        "é",
        "\u{1F600}",
        "\0",
        "\x1B",
        "\u{85}",
        "\u{A0}",
        "\u{2028}",
        "\u{FEFF}",
        "null",
        "true",
        "1.10",
        "---",
        "⟦",
        "⟦end⟧",
        "equals",
        "<<",
        "~",
        ".",
    ];
    prop::collection::vec(prop::sample::select(pieces.to_vec()), 0..5).prop_map(|pieces| pieces.concat())
}

fn any_value() -> impl Strategy<Value = Value> {
    let amount = prop_oneof![
        (-9..9_i128).prop_map(Amount::Int),
        any::<u128>().prop_map(Amount::unsigned),
        any::<f64>().prop_map(Amount::Float),
        prop::sample::select(vec![f64::NAN, f64::NEG_INFINITY, 0.5]).prop_map(Amount::Float),
    ];
    let scalar = prop_oneof![
        1 => Just(Value::Null),
        1 => any::<bool>().prop_map(Value::Bool),
        2 => amount.prop_map(|amount| Value::Number(amount.into())),
        5 => any_text().prop_map(Value::Text),
    ];
    let key = prop_oneof!["[abc]", any_text()];
    scalar.prop_recursive(3, 12, 4, move |part| {
        prop_oneof![
            prop::collection::vec(part.clone(), 0..4).prop_map(Value::List),
            prop::collection::btree_map(key.clone(), part, 0..4).prop_map(|map| Value::Map(map.into_iter().collect())),
        ]
    })
}

#[derive(Debug, Clone, PartialEq, Serialize)]
enum Shape {
    Unit,
    Text(Option<String>),
    Pair(f32, Option<Option<bool>>),
    Fields { names: Vec<Option<String>>, sizes: HashMap<u8, Option<()>> },
}

/// Two unequal values of one Rust type, as results.
fn any_pair() -> impl Strategy<Value = [Value; 2]> {
    fn pair<T: Serialize + PartialEq + Debug + 'static>(
        one: impl Strategy<Value = T> + Clone + 'static,
    ) -> BoxedStrategy<[Value; 2]> {
        let unequal = [one.clone(), one].prop_filter("they are equal", |[a, b]| a != b);
        unequal.prop_map(|pair| pair.map(|value| ser::to_value(&value).unwrap())).boxed()
    }
    let near_none =
        prop::sample::select(vec!["", "null", "~", " ", "None", "{\"Some\": \"\"}"]).prop_map(str::to_owned);
    let text = prop_oneof![near_none, any_text()];
    let maybe_text = prop::option::of(text.clone());
    let neighbours = |bits: u32| [bits, bits ^ 1].map(|bits| ser::to_value(&f32::from_bits(bits)).unwrap());
    let shape = prop_oneof![
        Just(Shape::Unit),
        maybe_text.clone().prop_map(Shape::Text),
        (-1.0..1.0_f32, any::<Option<Option<bool>>>()).prop_map(|(a, b)| Shape::Pair(a, b)),
        (
            prop::collection::vec(maybe_text.clone(), 0..2),
            prop::collection::hash_map(0..2_u8, any::<Option<()>>(), 0..2)
        )
            .prop_map(|(names, sizes)| Shape::Fields { names, sizes }),
    ];
    prop_oneof![
        pair(text),
        pair(maybe_text.clone()),
        pair(prop::option::of(maybe_text.clone())),
        pair(any::<Option<Option<Option<()>>>>()),
        pair(any::<Option<i128>>()),
        pair(any::<f64>()),
        (0..0x7F80_0000_u32).prop_map(neighbours),
        pair(prop::collection::vec(maybe_text, 0..3)),
        pair(prop::option::of(shape)),
    ]
}

/// Each has rows in every manner that its format allows, and the remarks `keep 1` and `keep 2`.
const TABLES: &[(&str, &str)] = &[
    (
        "t.toml",
        "# keep 1\n[[case]]\ngiven = 1\nexpected = 'old' # keep 2\n\n[[case]]\ngiven = 2\n\n\
         [[case]]\ngiven = 3\nexpected.a = 1\nexpected.b.c = 2\n\n[[case]]\ngiven = 4\n[case.expected]\na = [\n  1,\n  2\n]\n\
         [case.expected.b]\nc = 1\n\n[[case]]\ngiven = 5\n[[case.expected]]\na = 1\n\n[[case]]\ngiven = 6\nresult = 0\n\n\
         [[case]]\ngiven = 7\nresult = { equals = \"\"\"\nx\n\"\"\" }\n\n[[case]]\n[case.given]\nn = 8\n\n\
         [[case]]\ngiven = 9\nresult.snapshot = true",
    ),
    ("t.toml", "case = [ # keep 1\n  { given = 1 },\n  { given = 2, expected = { a = 1 } }, # keep 2\n]\n"),
    (
        "t.yaml",
        "# keep 1\n- given: 1\n  expected: old # keep 2\n- given: 2\n- {given: 3, expected: 'x'}\n- given: 4\n  expected:\n    \
         a: 1\n    b:\n    - c: 1\n    - [2]\n- expected: |\n    x\n  given: 5\n- given: 6\n  expected:\n- given: 7\n  \
         result: 0\n- given: 8\n  expected:\n    - 1\n    - - 2\n\n- given: |+\n    9\n\n- {given: 10}\n- given: 11",
    ),
    (
        "t.json",
        "[\n  {\n    \"about\": \"keep 1\",\n    \"given\": 1\n  },\n  {\"about\": \"keep 2\", \"given\": 2, \
         \"expected\": {\n    \"a\": [\n      1\n    ]\n  }},\n  {\"given\": 3, \"result\": 0}\n]\n",
    ),
    ("t.jsonl", "{\"about\":\"keep 1\",\"given\":1}\n\n{\"given\":2,\"expected\":[1],\"about\":\"keep 2\"}"),
    ("t.csv", "# keep 1\ngiven,expected,note\n1,old,keep 2\n2,\"x\"\n3\n,x\n"),
    ("t.csv", "given,note\n1,keep 1\n2\n3,keep 2"),
    ("t.tsv", "given\tresult\tnote\n1\told\tkeep 1\n2\t\tkeep 2\n"),
    (
        "t.md",
        "keep 1\n\n| given | expected |\n|---|---|\n| 1 | old |\n| 2 | `x` |\n| 3 |\n|   | x |\n| 4 |  |\n\nkeep 2\n",
    ),
    ("t.md", "keep 1\n\ngiven | stdout\n--- | ---\n1 |\n| 2 | |\n\nkeep 2\n"),
];

/// Whether the documented limits of the format keep it from holding the value under `expected`.
fn is_beyond(file: &str, value: &Value) -> bool {
    fn has(value: &Value, test: fn(&Value) -> bool) -> bool {
        match value {
            Value::List(items) => items.iter().any(|item| has(item, test)),
            Value::Map(entries) => entries.iter().any(|(_, item)| has(item, test)),
            _ => test(value),
        }
    }
    let is_endless = has(value, |it| matches!(it, Value::Number(number) if !number.amount.to_f64().is_finite()));
    let has_any = |marks: &[char]| value.as_text().is_some_and(|text| text.contains(marks));
    match file {
        "t.toml" => is_endless && has(value, |it| matches!(it, Value::Null)),
        "t.yaml" => false,
        "t.json" | "t.jsonl" => is_endless,
        _ if is_endless && !matches!(value, Value::Number(_)) => true,
        "t.md" => has_any(&['\r', '\0', '\n']),
        _ => has_any(&['\r', '\0']),
    }
}

proptest! {
    #![proptest_config(Config { rng_seed: RngSeed::Fixed(3), failure_persistence: None, cases: 128, ..Config::default() })]

    /// The second round starts from what the first wrote.
    #[test]
    fn any_result_passes_once_blessed_and_blessing_again_changes_nothing(
        (name, table) in prop::sample::select(TABLES),
        line_end in prop::sample::select(vec!["\n", "\r\n"]),
        rounds in prop::collection::vec(prop::collection::vec(any_value(), 1..4), 2),
    ) {
        let folder = tempfile::tempdir().unwrap();
        let file = folder.path().join(name);
        fs::write(&file, table.replace('\n', line_end)).unwrap();
        for results in rounds {
            let mut rows = run(&file, &results);
            bless(&mut rows, &[]);
            let written = fs::read_to_string(&file).unwrap();
            let mut again = run(&file, &results);
            for (row, rerun) in rows.iter().zip(&again) {
                let result = &results[row.index % results.len()];
                // Once a row of TOML has `result.json`, it has the limits of JSON.
                let is_excused = is_beyond(name, result) || (written.contains("json =") && is_beyond("t.json", result));
                prop_assert!(row.status == Status::Pass || is_excused, "{row:?}\n{written}");
                prop_assert_eq!(rerun.status == Status::Pass, row.status == Status::Pass, "{:?}\n{}", rerun, written);
            }
            prop_assert!(written.contains("keep 1") && written.contains("keep 2"), "{written}");
            prop_assert!(!written.replace(line_end, "").contains(['\r', '\n']), "{written:?}");
            bless(&mut again, &[]);
            prop_assert_eq!(fs::read_to_string(&file).unwrap(), written);
        }
    }

    #[test]
    fn what_is_blessed_passes_with_no_warning_and_nothing_unequal_does(
        (name, table) in prop::sample::select(TABLES),
        [blessed, other] in any_pair(),
    ) {
        let folder = tempfile::tempdir().unwrap();
        let file = folder.path().join(name);
        fs::write(&file, table).unwrap();
        let mut rows = run(&file, std::slice::from_ref(&blessed));
        bless(&mut rows, &[]);
        let written = fs::read_to_string(&file).unwrap();
        let is_sure = |row: &Row| row.status == Status::Pass && row.doubts.is_empty();
        let (same, unequal) = (run(&file, std::slice::from_ref(&blessed)), run(&file, std::slice::from_ref(&other)));
        for ((row, same), unequal) in rows.iter().zip(&same).zip(&unequal) {
            if row.fails_run {
                prop_assert!(is_beyond(name, &blessed) || is_beyond("t.json", &blessed), "{row:?}\n{written}");
                continue;
            }
            prop_assert!(is_sure(same), "{same:?}\n{written}");
            prop_assert!(!is_sure(unequal), "{unequal:?}\n{written}");
        }
    }

    #[test]
    fn a_snapshot_matches_only_its_own_value(first in any_value(), second in any_value()) {
        let folder = tempfile::tempdir().unwrap();
        let file = folder.path().join("t.csv");
        fs::write(&file, "given,result.snapshot\n1,true\n").unwrap();
        bless(&mut run(&file, std::slice::from_ref(&first)), &[]);
        let passes = |value: &Value| run(&file, std::slice::from_ref(value))[0].status == Status::Pass;
        prop_assert!(passes(&first));
        let is_same = playtable_table::value::compare::holds(&first, &second, playtable_table::value::compare::Likeness::Exact);
        prop_assert_eq!(passes(&second), is_same);
        if let Value::Text(text) = &first {
            prop_assert!(![" ", "\n", "\r", "⟦end⟧"].iter().any(|end| passes(&Value::Text(text.clone() + end))));
        }
    }
}

#[track_caller]
fn after(name: &str, table: &str, change: impl Fn(&Path)) -> String {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join(name), table).unwrap();
    change(&folder.path().join(name));
    fs::read_to_string(folder.path().join(name)).unwrap()
}

#[rstest]
#[case::null("t.toml", "[[case]]\nexpected = 1 # c\n", "null", "[[case]]\nresult.json = \"null\" # c\n")]
#[case::null_beside_a_matcher(
    "t.toml",
    "[[case]]\nexpected = 1\nresult.subset = {}\n",
    r#"{"a": null}"#,
    "[[case]]\nresult.subset = {}\nresult.json = '{\"a\": null}'\n"
)]
#[case::escapes("t.toml", "[[case]]\nexpected = \"a\\nb\"", r#""a\nc""#, "[[case]]\nexpected = \"a\\nc\"")]
#[case::section(
    "t.toml",
    "[[case]]\n[case.expected]\nkept = 0x10 # a\ngone = 1\nnew  = 2 # b\n",
    r#"{"z": true, "new": 3, "kept": 16}"#,
    "[[case]]\n[case.expected]\nkept = 0x10 # a\nnew  = 3 # b\nz    = true\n"
)]
#[case::long_list(
    "t.toml",
    "[[case]]\nexpected = [\n  1, # a\n  2, # b\n]\n",
    "[1, 5, 6]",
    "[[case]]\nexpected = [\n  1, # a\n  5, # b\n  6,\n]\n"
)]
#[case::block(
    "t.yaml",
    "- expected: # a\n    x: 1 # b\n    y: 2\n    list:\n      - 1 # c\n",
    r#"{"x": 2, "list": [1, "NO"], "z": "l\nm\n"}"#,
    "- expected: # a\n    x: 2 # b\n    list:\n      - 1 # c\n      - \"NO\"\n    z: |\n      l\n      m\n"
)]
#[case::block_to_scalar("t.yaml", "- expected: # a\n    - 1\n  given: 1\n", "2", "- expected: 2 # a\n  given: 1\n")]
#[case::pretty(
    "t.json",
    "[{\n\t\"expected\": {\n\t\t\"a\": 1\n\t}\n}]",
    r#"{"b": [1]}"#,
    "[{\n\t\"expected\": {\n\t\t\"b\": [\n\t\t\t1\n\t\t]\n\t}\n}]"
)]
#[case::fields(
    "t.csv",
    "given,expected.a,expected.b\n1,007,2\n",
    r#"{"a": 7, "b": null}"#,
    "given,expected.a,expected.b\n1,007,null\n"
)]
#[case::padded("t.csv", "given,expected\n1,   2\n", "3", "given,expected\n1,   3\n")]
#[case::shouted("t.csv", "given,expected\n1,TRUE\n", "false", "given,expected\n1,FALSE\n")]
fn only_the_parts_that_differ_are_written(
    #[case] name: &str,
    #[case] table: &str,
    #[case] result: &str,
    #[case] blessed: &str,
) {
    assert_eq!(after(name, table, |file| bless(&mut run(file, &[json::parse(result).unwrap()]), &[])), blessed);
}

fn append(file: &Path, given: &str) -> Result<usize, playtable_table::Error> {
    let text = |text: &str| Value::Text(text.to_owned());
    let row = [(Key::Name, text("new")), (Key::Given, json::parse(given).unwrap()), (Key::Expected, text("x"))];
    append_row(&load(file), &Host::new(Vec::new(), Launch::Main), &row)
}

#[rstest]
#[case::sections(
    "t.toml",
    "[[cases]]\r\n  given = { a = 1 }\r\n",
    "[[cases]]\r\n  given = { a = 1 }\r\n\r\n[[cases]]\r\n  name = \"new\"\r\n  given = { a = 2 }\r\n  expected = \"x\"\r\n"
)]
#[case::inline(
    "t.toml",
    "case = [\n  { given = 1 },\n]\n",
    "case = [\n  { given = 1 },\n  { name = \"new\", given = { a = 2 }, expected = \"x\" },\n]\n"
)]
#[case::yaml(
    "t.yaml",
    "cases:\n  - given: 1\nabout: t\n",
    "cases:\n  - given: 1\n  - name: new\n    given: {a: 2}\n    expected: x\nabout: t\n"
)]
#[case::documents(
    "t.yaml",
    "given: 1\n---\ngiven: 2\n",
    "given: 1\n---\ngiven: 2\n---\nname: new\ngiven: {a: 2}\nexpected: x\n"
)]
#[case::json(
    "t.json",
    "[\n {\"given\": 1}\n]",
    "[\n {\"given\": 1},\n {\"name\": \"new\", \"given\": {\"a\": 2}, \"expected\": \"x\"}\n]"
)]
#[case::lines("t.jsonl", "{\"given\":1}", "{\"given\":1}\n{\"name\":\"new\",\"given\":{\"a\":2},\"expected\":\"x\"}")]
#[case::csv("t.csv", "a,expected\n1,y\n", "a,expected,name\n1,y,\n2,x,new\n")]
#[case::no_check_column("t.csv", "name,a\n,1\n", "name,a,result\n,1,\nnew,2,x\n")]
#[case::markdown(
    "t.md",
    "| name | a | expected |\n|-|-|-|\n|      | 1 | `y`      |\n\nText\n",
    "| name | a | expected |\n|-|-|-|\n|      | 1 | `y`      |\n| new  | 2 | `x`      |\n\nText\n"
)]
fn a_row_is_added_in_the_layout_of_the_others(#[case] name: &str, #[case] table: &str, #[case] longer: &str) {
    assert_eq!(after(name, table, |file| assert!(append(file, r#"{"a": 2}"#).unwrap() > 1)), longer);
}

#[rstest]
#[case::no_column("t.csv", "a,expected\n1,y\n", r#"{"b": 2}"#, "no column for the field `b`")]
#[case::null("t.toml", "[[case]]\ngiven = 1\n", "null", "TOML has no null")]
#[case::name_taken("t.csv", "name,given\nnew,1\n", "2", "used twice")]
fn a_row_that_the_table_cannot_hold_is_not_added(
    #[case] name: &str,
    #[case] table: &str,
    #[case] given: &str,
    #[case] reason: &str,
) {
    let refuse = |file: &Path| assert!(append(file, given).unwrap_err().message().contains(reason));
    assert_eq!(after(name, table, refuse), table);
}
