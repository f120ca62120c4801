//! `approx`: equal, but for a little in each number.

use super::{Loose, Matcher, MatcherKey, Mismatch, Written, exact, loose};
use crate::source::Fault;
use crate::value::compare::Likeness;
use crate::value::node::Node;
use crate::value::{Amount, Value};

const DEFAULT_TOLERANCE: f64 = 1e-9;

pub const KEYS: &[MatcherKey] =
    &[MatcherKey { word: "approx", read }, MatcherKey { word: "tolerance", read: read_tolerance }];

#[derive(Debug)]
struct Approx {
    expected: Value,
    tolerance: f64,
}

fn read(written: &Written<'_>) -> Result<Option<Matcher>, Fault> {
    let tolerance = written.sibling("tolerance").map_or(Ok(DEFAULT_TOLERANCE), tolerance)?;
    loose(Approx { expected: written.value(), tolerance })
}

fn read_tolerance(written: &Written<'_>) -> Result<Option<Matcher>, Fault> {
    tolerance(written.node)?;
    // The defaults may hold one for all rows, of which only some are approximate.
    if written.is_inherited { Ok(None) } else { written.qualifies("approx") }
}

impl Loose for Approx {
    fn mismatch(&self, actual: &Value) -> Option<Mismatch> {
        exact::mismatch(&self.expected, actual, Likeness::Within(self.tolerance))
    }

    fn describe(&self) -> String {
        format!("approx {}", self.expected.shown())
    }
}

fn tolerance(node: &Node) -> Result<f64, Fault> {
    let amount = node.as_scalar().and_then(Value::as_amount).map(Amount::to_f64);
    amount
        .filter(|amount| amount.is_finite() && *amount >= 0.0)
        .ok_or_else(|| node.mistyped("tolerance", "a number that is not negative"))
}
