//! `equals`, `json` and `snapshot`: the matchers that one value alone meets.

use super::{Difference, Doubt, Matcher, MatcherKey, Mismatch, Written};
use crate::source::Fault;
use crate::value::compare::{self, Likeness};
use crate::value::{Value, json, paths};
use crate::words;

pub const KEYS: &[MatcherKey] = &[
    MatcherKey { word: "equals", read: |written| Ok(Some(Matcher::Equals(written.value()))) },
    MatcherKey { word: "json", read: read_json },
    MatcherKey { word: "snapshot", read: |written| Ok(written.node.flag(written.key)?.then_some(Matcher::Snapshot)) },
];

words! {
    /// A matcher's key under which blessing may write a value.
    pub enum ExactKey {
        Equals = "equals",
        Json = "json",
        Like = "like",
    }
}

impl ExactKey {
    /// Those that take the value as it is.
    pub const LITERAL: [Self; 2] = [Self::Equals, Self::Json];
}

fn read_json(Written { key, node, .. }: &Written<'_>) -> Result<Option<Matcher>, Fault> {
    let parsed = json::parse(&node.text(key)?).map_err(|fault| node.span.fault(fault.message))?;
    Ok(Some(Matcher::Equals(parsed)))
}

pub fn mismatch(expected: &Value, actual: &Value, likeness: Likeness) -> Option<Mismatch> {
    if compare::holds(expected, actual, likeness) { None } else { Some(unlike(expected, actual, likeness)) }
}

/// The doubt about a bare YAML `1` that holds only for the `"1"` of printed JSON.
pub fn doubt(expected: &Value, actual: &Value, likeness: Likeness) -> Option<Doubt> {
    let is_data = matches!((expected, actual), (Value::List(_) | Value::Map(_), Value::Printed(_)));
    (is_data && !compare::holds(&compare::resolved(expected), actual, likeness)).then(|| Doubt {
        topic: Doubt::TEXT_OR_NOT,
        message: "the output has a string where this has a bare number, boolean or null; \
            put that in quotes, or set `parse: json` to tell them apart"
            .to_owned(),
    })
}

/// How two values differ that are not as alike as they must be.
pub fn unlike(expected: &Value, actual: &Value, likeness: Likeness) -> Mismatch {
    let actual = compare::aligned(expected, actual, likeness);
    let expected = compare::typed_like(expected, &actual);
    let places = || paths::of_differences(&expected, &actual, likeness);
    let complaint = match likeness {
        _ if expected.kind() != actual.kind() => format!("is {}, and {} is expected", actual.kind(), expected.kind()),
        Likeness::Exact if compare::holds(&expected, &actual, Likeness::Unordered) => {
            "differs only in order; if any order will do, as for a set, check it with `unordered`".to_owned()
        }
        Likeness::Exact => format!("differs{}", places()),
        Likeness::Near(nearness) => format!("differs by more than {nearness}{}", places()),
        Likeness::Unordered => "has other items".to_owned(),
        Likeness::Subset => format!("lacks part of the subset{}", places()),
    };
    let difference = match (expected.as_text(), actual.as_text()) {
        (Some(expected), Some(actual)) if expected == actual => {
            let complaint = "is not UTF-8; `\\xNN` only shows such a byte, so match it with the pattern `(?-u)\\xNN`";
            return complaint.to_owned().into();
        }
        (Some(expected), Some(actual)) => Difference { expected: expected.into_owned(), actual: actual.into_owned() },
        _ => Difference { expected: json::pretty(&expected), actual: json::pretty(&actual) },
    };
    Mismatch { complaint, difference: Some(difference) }
}
