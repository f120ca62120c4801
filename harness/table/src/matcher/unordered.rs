//! `unordered`: the same items, in any order.

use super::{Doubt, Loose, Matcher, MatcherKey, Mismatch, Written, exact, loose};
use crate::source::Fault;
use crate::value::Value;
use crate::value::compare::Likeness;

pub const KEYS: &[MatcherKey] = &[MatcherKey { word: "unordered", read }];

#[derive(Debug)]
struct Unordered(Value);

fn read(written: &Written<'_>) -> Result<Option<Matcher>, Fault> {
    match written.value().structure() {
        expected @ (Value::List(_) | Value::Map(_)) => loose(Unordered(expected.clone())),
        _ => Err(written.node.mistyped(written.key, "a list, or a map that holds lists")),
    }
}

impl Loose for Unordered {
    fn mismatch(&self, actual: &Value) -> Option<Mismatch> {
        exact::mismatch(&self.0, actual, Likeness::Unordered)
    }

    fn doubt(&self, actual: &Value) -> Option<Doubt> {
        exact::doubt(&self.0, actual, Likeness::Unordered)
    }

    fn describe(&self) -> String {
        format!("unordered {}", self.0.shown())
    }
}
