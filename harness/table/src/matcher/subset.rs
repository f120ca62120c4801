//! `subset`: equal, but for keys that are not asked about.

use super::{Doubt, Loose, MatcherKey, Mismatch, exact, loose};
use crate::value::Value;
use crate::value::compare::Likeness;

pub const KEYS: &[MatcherKey] = &[MatcherKey { word: "subset", read: |written| loose(Subset(written.value())) }];

#[derive(Debug)]
struct Subset(Value);

impl Loose for Subset {
    fn mismatch(&self, actual: &Value) -> Option<Mismatch> {
        exact::mismatch(&self.0, actual, Likeness::Subset)
    }

    fn doubt(&self, actual: &Value) -> Option<Doubt> {
        exact::doubt(&self.0, actual, Likeness::Subset)
    }

    fn describe(&self) -> String {
        format!("subset {}", self.0.shown())
    }

    fn can_fail(&self) -> bool {
        !matches!(self.0.structure(), Value::Map(entries) if entries.is_empty())
    }
}
