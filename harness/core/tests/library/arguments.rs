//! How `given` becomes a function's argument, and when it does not fit.

use playtable::Table;
use pretty_assertions::assert_eq;
use serde::Deserialize;

use crate::{csv, problems, statuses, toml};

#[derive(Deserialize)]
struct Order {
    name: String,
    lines: Vec<Line>,
    discount: Option<u8>,
}

#[derive(Deserialize)]
struct Line {
    count: u8,
}

fn total(order: Order) -> String {
    let count: u8 = order.lines.iter().map(|line| line.count).sum();
    format!("{} {}", order.name, count - order.discount.unwrap_or(0))
}

#[test]
fn a_cell_is_text_until_something_asks_for_a_type() {
    let table = csv("given\n007\n1.10\nNO\n1e3\n12345678901234567890123\n[1]\n");
    let results = table.run(|text: String| text).unwrap();
    let texts: Vec<String> = results.rows().iter().map(|row| row.result().unwrap()).collect();
    assert_eq!(texts, ["007", "1.10", "NO", "1e3", "12345678901234567890123", "[1]"]);

    let results =
        csv("a,b,c,expected\n007, TRUE ,1e3,1008\n").run(|(a, b, c): (u8, bool, f64)| f64::from(a + u8::from(b)) + c);
    assert_eq!(statuses(&results.unwrap()), "pass");
}

#[test]
fn a_number_stays_as_typed_for_a_text_parameter() {
    let results = toml("case = [{ given = 1.10, expected = '1.10' }, { given = 2024-02-29, expected = '2024-02-29' }]");
    assert_eq!(statuses(&results.run(|text: String| text).unwrap()), "pass pass");
}

#[test]
fn a_struct_takes_columns_by_name_even_from_row_keys() {
    let table =
        csv("Name,lines,discount,expected\nAda,\"[{\"\"count\"\": 3}]\",,Ada 3\nBo,\"[{\"\"count\"\": 3}]\",1,Bo 2\n");
    assert_eq!(statuses(&table.run(total).unwrap()), "pass pass");
}

#[test]
fn a_given_that_does_not_fit_names_the_field_and_the_type_and_is_no_error() {
    let table = toml(
        "defaults.error = true
        case = [
            { given = { name = 'a', lines = [{ count = 1 }, { count = 300 }] } },
            { given = { name = 'a', lines = [], discuont = 1 } },
            { given = { name = 'a' } },
            { },
        ]",
    );
    let results = table.try_run(|order: Order| Err::<(), _>(total(order))).unwrap();
    assert_eq!(statuses(&results), "fail fail fail fail");
    let start = "`given` does not fit: `given: library::arguments::Order`";
    assert_eq!(problems(&results, 0), format!("{start} at `given.lines[1].count`: expected u8, found integer `300`"));
    assert_eq!(problems(&results, 1), format!("{start}: unknown field `discuont`; did you mean `discount`?"));
    assert_eq!(problems(&results, 2), format!("{start}: missing field `lines`"));
    assert_eq!(problems(&results, 3), format!("{start}: the row gives nothing for it"));
}

#[test]
fn a_misspelt_field_is_found_at_any_depth() {
    #[derive(Deserialize)]
    enum Step {
        Stay,
        Jump(u8, u8),
        Buy(Line),
        Walk { miles: Option<u8> },
    }
    let table = toml(
        "case = [
            { given = ['Stay', { Jump = [1, 2] }, { Buy.count = 4 }, { Walk.miles = 8 }], expected = 15 },
            { given = [{ Walk.mile = 1 }], expected = 0 },
            { given = [{ Buy = { count = 1, colour = 'red' } }], expected = 1 },
        ]",
    );
    let length = |step| match step {
        Step::Stay => 0,
        Step::Jump(a, b) => a + b,
        Step::Buy(line) => line.count,
        Step::Walk { miles } => miles.unwrap_or(0),
    };
    let results = table.run(|steps: Vec<Step>| steps.into_iter().map(length).sum::<u8>()).unwrap();
    assert_eq!(statuses(&results), "pass fail fail");
    assert!(problems(&results, 1).ends_with("at `given[0].Walk`: unknown field `mile`; did you mean `miles`?"));
}

#[test]
fn nothing_is_rounded_or_dropped_to_fit() {
    let table = Table::parse(
        "t.jsonl",
        "{\"given\": [1.5, 1]}\n{\"given\": [1, 2, 3]}\n{\"given\": [\"1\", 2]}\n{\"given\": [1, 2]}\n",
    );
    assert_eq!(statuses(&table.unwrap().run(|(a, b): (i32, i32)| a + b).unwrap()), "fail fail fail open");
}

#[test]
fn a_result_that_nests_without_end_is_refused() {
    let results = csv("given\n5\n300\n")
        .run(|depth: usize| (0..depth).fold(serde_json::Value::Null, |inner, _| serde_json::Value::Array(vec![inner])));
    let results = results.unwrap();
    assert_eq!(statuses(&results), "open fail");
    assert!(problems(&results, 1).contains("PLAYTABLE_MAX_NESTING"));
}
