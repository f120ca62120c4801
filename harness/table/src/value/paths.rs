//! Where two values differ, spelled as jq spells a path.

use std::collections::HashMap;

use super::compare::{Likeness, holds};
use super::{Value, json};
use crate::text;

const MOST_NAMED: usize = 3;
const LONGEST_KEY: usize = 60;

/// " at `.items[3].port`"; or nothing, if the two differ as wholes.
pub fn of_differences(expected: &Value, actual: &Value, likeness: Likeness) -> String {
    let mut search = Search { likeness, named: Vec::new(), others: 0 };
    search.compare(Some(expected), Some(actual), "");
    match search.others {
        _ if search.named.iter().all(String::is_empty) => String::new(),
        0 => format!(" at {}", text::listing(search.named)),
        others => format!(" at {} and {}", text::listing(search.named), text::count(others, "more place")),
    }
}

struct Search {
    likeness: Likeness,
    named: Vec<String>,
    others: usize,
}

impl Search {
    fn compare(&mut self, expected: Option<&Value>, actual: Option<&Value>, path: &str) {
        let likeness = self.likeness;
        match (expected, actual) {
            (Some(expected), Some(actual)) if holds(expected, actual, likeness) => {}
            (_, Some(Value::Some(inner))) if !matches!(**inner, Value::Null) => {
                self.compare(expected, Some(inner), path)
            }
            (Some(Value::Some(inner)), _) if !matches!(**inner, Value::Null) => self.compare(Some(inner), actual, path),
            (Some(Value::List(expected)), Some(Value::List(actual))) => {
                for at in 0..expected.len().max(actual.len()) {
                    let (a, b) = (expected.get(at), actual.get(at));
                    if a.zip(b).is_some_and(|(a, b)| holds(a, b, likeness)) {
                        continue;
                    }
                    let path = format!("{}[{at}]", dotted(path));
                    // An item that is added or missing moves all those after it.
                    if expected.len() != actual.len() {
                        return self.note(&path);
                    }
                    self.compare(a, b, &path);
                }
            }
            (Some(Value::Map(expected)), Some(Value::Map(actual))) => {
                let mut unasked: HashMap<&String, &Value> = actual.iter().map(|(key, part)| (key, part)).collect();
                for (key, part) in expected {
                    self.compare(Some(part), unasked.remove(key), &field(path, key));
                }
                if likeness != Likeness::Subset {
                    let extra = actual.iter().filter(|(key, _)| unasked.contains_key(key));
                    extra.for_each(|(key, _)| self.note(&field(path, key)));
                }
            }
            _ => self.note(path),
        }
    }

    fn note(&mut self, path: &str) {
        if self.named.len() < MOST_NAMED { self.named.push(path.to_owned()) } else { self.others += 1 }
    }
}

fn field(path: &str, key: &str) -> String {
    let is_word = key.starts_with(|c: char| !c.is_ascii_digit())
        && key.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_');
    let key = text::shorten(key, LONGEST_KEY);
    if is_word { format!("{path}.{key}") } else { format!("{}[{}]", dotted(path), json::quoted(&key)) }
}

/// A bracket cannot start a path.
fn dotted(path: &str) -> &str {
    if path.is_empty() { "." } else { path }
}
