//! What makes a verdict less sure than it looks.

use playtable_table::case::Case;
use playtable_table::key::Target;
use playtable_table::remark::Remark;

use super::Problem;
use crate::outcome::{Outcome, Relevance};

/// The warnings of a row that has these problems.
pub fn doubts(case: &Case, outcome: &Outcome, problems: &[Problem]) -> Vec<Remark> {
    let mut doubts = Vec::new();
    for doubt in &outcome.doubts {
        let applies = match doubt.relevance {
            Relevance::Always => true,
            Relevance::AnyErrorWillDo => case.error && !case.checks(Target::Error) && problems.is_empty(),
            Relevance::PanicsAreUnchecked => !case.panic && !case.checks(Target::Stderr),
        };
        doubts.extend(applies.then(|| case.span.warning(doubt.topic.clone(), &doubt.message)));
    }
    if !problems.is_empty() {
        return doubts;
    }
    for check in &case.checks {
        if let Some(doubt) = super::actual(outcome, check.target).and_then(|actual| check.matcher.doubt(&actual)) {
            doubts.push(check.span.warning(doubt.topic, doubt.message));
        }
    }
    doubts
}
