//! What makes a verdict less sure than it looks.

use playtable_table::case::{Case, Check};
use playtable_table::key::Target;
use playtable_table::matcher::{Doubt, Matcher};
use playtable_table::remark::Remark;

use super::Problem;
use crate::outcome::{Outcome, Relevance};
use crate::snapshot::Snapshot;

/// The warnings of a row that has these problems.
pub fn doubts(case: &Case, snapshots: &[Snapshot], outcome: &Outcome, problems: &[Problem]) -> Vec<Remark> {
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
    if let Some(reference) = &outcome.reference {
        // Any error of the reference agrees with any of the subject's.
        for slip in reference.doubts.iter().filter(|doubt| doubt.relevance == Relevance::AnyErrorWillDo) {
            let message = format!("the reference agrees only by what looks like a slip: {}; mend that", slip.topic);
            doubts.push(case.span.warning("reference", message));
        }
    }
    if !case.doubts.is_empty() {
        doubts.extend_from_slice(&case.doubts);
    }
    for check in &case.checks {
        if let Some(doubt) = of_check(check, snapshots, outcome) {
            doubts.push(check.span.warning(doubt.topic, doubt.message));
        }
    }
    doubts
}

/// The doubt about a check that holds.
pub fn of_check(check: &Check, snapshots: &[Snapshot], outcome: &Outcome) -> Option<Doubt> {
    let actual = super::actual(outcome, check.target)?;
    let is_unclear = |snapshot: &Snapshot| snapshot.target == check.target && snapshot.is_unclear(&actual);
    match &check.matcher {
        Matcher::Snapshot => snapshots.iter().any(is_unclear).then(Doubt::of_none),
        matcher => matcher.doubt(&actual),
    }
}
