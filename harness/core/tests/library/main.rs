//! The library, through its attribute and its plain API, under the stock harness.

mod arguments;
mod attribute;
mod cases;
mod cells;
mod exactness;
#[cfg(feature = "jq")]
mod foreign;
mod isolation;
mod matchers;
mod mistakes;
mod names;
mod plain;
#[cfg(unix)] // The rows misbehave through libc.
mod quiet_rows;
mod shared_state;

use playtable::{Results, Table};

fn toml(text: &str) -> Table {
    Table::parse("t.toml", text).unwrap()
}

fn csv(text: &str) -> Table {
    Table::parse("t.csv", text).unwrap()
}

/// Such as "pass fail open".
fn statuses(results: &Results) -> String {
    results.rows().iter().map(|row| row.status().to_string()).collect::<Vec<_>>().join(" ")
}

fn problems(results: &Results, row: usize) -> String {
    results.rows()[row].problems().collect::<Vec<_>>().join("\n")
}
