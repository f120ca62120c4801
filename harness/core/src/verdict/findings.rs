//! What a function's own process found, where that overrules a check of data.

use playtable_table::case::Case;
use playtable_table::key::Target;
use playtable_table::matcher::{Matcher, Mismatch};
use playtable_table::value::compare::Likeness;
use playtable_table::value::{Value, paths};

use crate::outcome::{Comparison, Outcome};

/// The comparison of Rust values, and the place of the check that it stands for, if the row has one.
pub fn comparison<'a>(case: &Case, outcome: &'a Outcome) -> Option<(&'a Comparison, Option<usize>)> {
    let comparison = outcome.findings.as_ref()?.comparison.as_ref()?;
    let mut checks = case.checks.iter();
    let place =
        checks.position(|check| check.target == comparison.target && matches!(check.matcher, Matcher::Equals(_)));
    Some((comparison, place))
}

/// `data` is the expected and the actual value as serde has them, which gives the paths of differences.
pub fn mismatch(comparison: &Comparison, data: Option<(&Value, &Value)>) -> Option<Mismatch> {
    let difference = comparison.difference.as_ref()?;
    if difference.expected == difference.actual {
        return Some(format!("differs, though both print as {}", difference.actual).into());
    }
    let places = data.map(|(expected, actual)| paths::of_differences(expected, actual, Likeness::Exact));
    Some(Mismatch { complaint: format!("differs{}", places.unwrap_or_default()), difference: Some(difference.clone()) })
}

/// What a snapshot is to hold in place of a long `Debug` text on one line.
pub fn pretty(outcome: &Outcome, target: Target) -> Option<Value> {
    let pretty = outcome.findings.as_ref()?.pretty.as_ref().filter(|_| target == Target::Result)?;
    Some(Value::Printed(pretty.clone().into_bytes()))
}

/// Whether this is a stream that nothing caught.
pub fn is_unseen(outcome: &Outcome, target: Target) -> bool {
    matches!(target, Target::Stdout | Target::Stderr)
        && outcome.findings.as_ref().is_some_and(|found| found.is_output_unseen)
}
