//! `approx`: equal, but for a little in each number.

use super::{Doubt, Loose, Matcher, MatcherKey, Mismatch, Written, exact, loose};
use crate::source::Fault;
use crate::value::compare::{self, Likeness};
use crate::value::node::Node;
use crate::value::{Amount, Nearness, Value};

pub const KEYS: &[MatcherKey] = &[
    MatcherKey { word: "approx", read },
    MatcherKey { word: "within", read: read_bound },
    MatcherKey { word: "relative", read: read_bound },
    MatcherKey { word: "tolerance", read: read_bound },
];

#[derive(Debug)]
struct Approx {
    expected: Value,
    nearness: Nearness,
}

fn read(written: &Written<'_>) -> Result<Option<Matcher>, Fault> {
    let keys = ["within", "relative", "tolerance"];
    let is_own = |node: &Node| !(written.is_inherited)(node.span);
    // A row's own bound replaces those of the defaults, which could only loosen it.
    let has_own = keys.iter().filter_map(|key| written.sibling(key)).any(is_own);
    let [within, relative, tolerance] = keys.map(|key| {
        written.sibling(key).filter(|node| is_own(node) || !has_own).map(|node| bound(node, key)).transpose()
    });
    let nearness = match (within?, relative?, tolerance?) {
        (None, None, None) => Nearness::Usual,
        (None, None, Some(tolerance)) => Nearness::Tolerance(tolerance),
        (within, relative, None) => {
            Nearness::Bounds { within: within.unwrap_or(0.0), relative: relative.unwrap_or(0.0) }
        }
        _ => return Err(written.key_span.fault("`tolerance` stands beside `within` or `relative`; remove it")),
    };
    loose(Approx { expected: written.value(), nearness })
}

fn read_bound(written: &Written<'_>) -> Result<Option<Matcher>, Fault> {
    bound(written.node, written.key)?;
    // The defaults may hold one for all rows, of which only some are approximate.
    if (written.is_inherited)(written.node.span) { Ok(None) } else { written.qualifies("approx") }
}

impl Loose for Approx {
    fn mismatch(&self, actual: &Value) -> Option<Mismatch> {
        exact::mismatch(&self.expected, actual, Likeness::Near(self.nearness))
    }

    fn describe(&self) -> String {
        format!("approx {}", self.expected.shown())
    }

    fn doubt(&self, actual: &Value) -> Option<Doubt> {
        let of_types = exact::doubt(&self.expected, actual, Likeness::Near(self.nearness));
        let (Nearness::Tolerance(within), None) = (self.nearness, &of_types) else { return of_types };
        let absolute = Likeness::Near(Nearness::Bounds { within, relative: 0.0 });
        (!compare::holds(&self.expected, actual, absolute)).then(|| Doubt {
            topic: "tolerance",
            message: format!(
                "this passes only because `tolerance` is also read as a share of the value; \
                 write `relative = {within:?}` for that, or `within = {within:?}` for a difference"
            ),
        })
    }
}

fn bound(node: &Node, key: &str) -> Result<f64, Fault> {
    let amount = node.as_scalar().and_then(Value::as_amount).map(Amount::to_f64);
    amount
        .filter(|amount| amount.is_finite() && *amount >= 0.0)
        .ok_or_else(|| node.mistyped(key, "a number that is not negative"))
}
