//! A value as the body of a snapshot. How it is spelled can never change.
//!
//! insta drops white space at the end of a body and the CR of a CRLF, and holds only UTF-8. So each character that
//! could be lost or go unseen is written as an escape between `⟦` and `⟧`, and `⟦end⟧` follows final white space.

use std::fmt::Write;

use playtable_table::matcher::Difference;
use playtable_table::text;
use playtable_table::value::compare::{self, Likeness};
use playtable_table::value::{Amount, Value, json, paths};

const OPEN: char = '⟦';
const CLOSE: char = '⟧';
const END: &str = "⟦end⟧";

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Content {
    pub body: String,
    /// Whether the value is something other than text, so that `1` and `"1"` differ.
    pub is_json: bool,
}

impl Content {
    pub fn of(value: &Value) -> Self {
        let mut body = match value {
            Value::Text(text) => escaped(text.as_bytes()),
            Value::Printed(bytes) => escaped(bytes),
            Value::Some(inner) if inner.as_text().is_some() => return Self::of(inner),
            _ => return Self { body: json::pretty(&within_json(value)), is_json: true },
        };
        if body.ends_with(char::is_whitespace) {
            body.push_str(END);
        }
        Self { body, is_json: false }
    }

    /// What the value is, to follow "is".
    pub fn kind(&self) -> &'static str {
        if self.is_json { "data" } else { "text" }
    }

    /// How `actual` differs from this. As with `equals`, the order of a map does not count.
    pub fn difference(&self, actual: &Self) -> Option<Difference> {
        if self == actual {
            return None;
        }
        if let (Some(expected), Some(actual)) = (self.data(), actual.data()) {
            let aligned = compare::aligned(&expected, &actual, Likeness::Exact);
            return (!compare::holds(&expected, &actual, Likeness::Exact))
                .then(|| Difference { expected: json::pretty(&expected), actual: json::pretty(&aligned) });
        }
        let shown = [self, actual].map(Self::shown);
        let [expected, actual] =
            if shown[0] == shown[1] { [self, actual].map(|side| side.body.clone()) } else { shown };
        Some(Difference { expected, actual })
    }

    /// Where `actual` differs from this, to follow "differs", if both are data.
    pub fn places(&self, actual: &Self) -> String {
        let both = self.data().zip(actual.data());
        both.map(|(expected, actual)| paths::of_differences(&expected, &actual, Likeness::Exact)).unwrap_or_default()
    }

    /// The body for a diff, which draws white space in its own way.
    pub fn shown(&self) -> String {
        self.body.strip_suffix(END).unwrap_or(&self.body).replace("⟦\\r⟧", "\r")
    }

    fn data(&self) -> Option<Value> {
        self.is_json.then(|| json::parse(&self.body).ok())?
    }
}

fn escaped(bytes: &[u8]) -> String {
    let mut body = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        for c in chunk.valid().chars() {
            match c {
                ' '..='~' | '\n' | '\t' => body.push(c),
                _ if c == OPEN || text::is_unprintable(c) => {
                    body.push(OPEN);
                    text::push_escape(&mut body, c);
                    body.push(CLOSE);
                }
                _ => body.push(c),
            }
        }
        for byte in chunk.invalid() {
            let _ = write!(body, "{OPEN}\\x{byte:02X}{CLOSE}");
        }
    }
    body
}

/// JSON has no NaN or infinity, so they become strings that no text can be taken for.
fn within_json(value: &Value) -> Value {
    match value {
        Value::Number(number) if matches!(number.amount, Amount::Float(float) if !float.is_finite()) => {
            Value::Text(format!("{OPEN}{}{CLOSE}", number.amount))
        }
        Value::Text(text) if text.starts_with(OPEN) => Value::Text(format!("{OPEN}{text}")),
        Value::List(items) => Value::List(items.iter().map(within_json).collect()),
        Value::Map(entries) => Value::Map(entries.iter().map(|(key, item)| (key.clone(), within_json(item))).collect()),
        Value::Some(_) => match value.with_some_spelled() {
            Value::Some(text) => within_json(&text),
            spelled => spelled,
        },
        _ => value.clone(),
    }
}
