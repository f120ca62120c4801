//! Judging an outcome. It is a pure function of the case, its snapshots and the outcome.

pub(crate) mod after;
mod doubt;
mod ending;
mod findings;
mod notice;

mod redact;
mod reference;
mod row;
mod summary;

use std::borrow::Cow;

pub use notice::{Notice, Notices};
use playtable_table::case::Case;
use playtable_table::key::Target;
use playtable_table::matcher::{Difference, Matcher, Mismatch};
use playtable_table::value::Value;
use playtable_table::words;
pub use redact::redact;
pub use reference::disagreement;
pub use row::Row;
pub use summary::Summary;

use crate::outcome::{Ending, Outcome};
use crate::snapshot::Snapshot;

words! {
    /// How a row stands.
    #[non_exhaustive]
    pub enum Status {
        /// It has at least one check, and all hold.
        Pass = "pass",
        /// A check fails, the subject ended in a way that the row does not expect, or `given` does not fit.
        Fail = "fail",
        /// It ran cleanly and has no check.
        Open = "open",
        /// It is marked `todo`.
        Todo = "todo",
        /// It was not run.
        Skip = "skip",
    }
}

/// One reason why a row does not pass.
#[derive(Debug, Clone)]
pub struct Problem {
    /// The failed check's place among the case's. `None` if the fault is in how the row ended.
    pub check: Option<usize>,
    pub message: String,
    pub difference: Option<Difference>,
}

/// All that is wrong with the outcome, which must have been redacted.
pub fn problems(case: &Case, snapshots: &[Snapshot], outcome: &Outcome) -> Vec<Problem> {
    let mut problems = Vec::new();
    if let Some(message) = ending::fault(case, outcome) {
        problems.push(Problem { check: None, message, difference: None });
        // Output that was cut short, or never begun, is not worth checking.
        if matches!(outcome.ending, Ending::TimedOut | Ending::Flooded(_) | Ending::Refused(_)) {
            return problems;
        }
    }
    let is_ending_wrong = !problems.is_empty();
    let comparison = findings::comparison(case, outcome);
    if let Some(Mismatch { complaint, difference }) = unwritten_mismatch(case, outcome) {
        problems.push(Problem { check: None, message: format!("result {complaint}"), difference });
    }
    for (index, check) in case.checks.iter().enumerate() {
        let target = check.target;
        let problem = |message, difference| Problem { check: Some(index), message, difference };
        let Some(actual) = actual(outcome, target) else {
            if findings::is_unseen(outcome, target) {
                problems.push(problem(format!("{target} is not caught under --debug, so it was not checked"), None));
            } else if !is_ending_wrong {
                problems
                    .push(problem(format!("there is no {target} to check: it {}", ending::describe(outcome)), None));
            }
            continue;
        };
        let mismatch = match (&check.matcher, comparison) {
            (Matcher::Equals(expected), Some((comparison, Some(place)))) if place == index => {
                findings::mismatch(comparison, Some((expected, &actual)))
            }
            (Matcher::Snapshot, _) => match snapshots.iter().find(|snapshot| snapshot.target == target) {
                // One that was stored on one line still holds.
                Some(snapshot) => snapshot.mismatch(&actual).and_then(|mismatch| {
                    findings::pretty(outcome, target).map_or(Some(mismatch), |pretty| snapshot.mismatch(&pretty))
                }),
                None => check.matcher.mismatch(&actual),
            },
            (matcher, _) => matcher.mismatch(&actual),
        };
        if let Some(Mismatch { complaint, difference }) = mismatch {
            let file = case.expected_file(index).filter(|file| file.stored.is_some());
            let kept = file.map(|file| format!("; it is held to `{}`", file.name)).unwrap_or_default();
            let is_cause = |difference| is_of_line_ends(difference, file.is_some());
            let needs_crlf = !case.reads_crlf_as_lf && difference.as_ref().is_some_and(is_cause);
            let way_out = if needs_crlf { "; `crlf = true` reads CRLF as LF" } else { "" };
            problems.push(problem(format!("{target} {complaint}{kept}{way_out}"), difference));
        }
    }
    if let Some(after) = &case.after {
        problems.append(&mut after::problems(after, outcome.left.as_deref()));
    }
    if let Some(problem) = disagreement(outcome) {
        problems.push(problem);
    }
    problems
}

/// How the result differs from a Rust value for which the row has no check.
pub fn unwritten_mismatch(case: &Case, outcome: &Outcome) -> Option<Mismatch> {
    findings::comparison(case, outcome)
        .filter(|(_, check)| check.is_none())
        .and_then(|(it, _)| findings::mismatch(it, None))
}

/// Whether CRLF is all that is wrong: the subject's, or that of a file which git may have changed.
fn is_of_line_ends(Difference { expected, actual }: &Difference, is_from_file: bool) -> bool {
    // A result has lost the LF of its last line end.
    let plain = |text: &str| text.strip_suffix('\r').unwrap_or(text).replace("\r\n", "\n");
    expected != actual && plain(actual) == if is_from_file { plain(expected) } else { expected.clone() }
}

/// Whether the row ran, ended as it expects, and agrees with any reference. What any other row gave is never accepted.
pub fn ended_as_expected(case: &Case, outcome: Option<&Outcome>) -> bool {
    outcome.is_some_and(|outcome| ending::fault(case, outcome).is_none() && disagreement(outcome).is_none())
}

/// The status of a row that ran.
pub fn status(case: &Case, problems: &[Problem]) -> Status {
    match (&case.todo, problems) {
        (Some(_), _) => Status::Todo,
        (None, [_, ..]) => Status::Fail,
        (None, []) if case.has_check() => Status::Pass,
        (None, []) => Status::Open,
    }
}

/// The part of the outcome that a check looks at, if it has one.
pub fn actual(outcome: &Outcome, target: Target) -> Option<Cow<'_, Value>> {
    let printed = |bytes: &[u8]| Cow::Owned(Value::Printed(bytes.to_vec()));
    match target {
        _ if findings::is_unseen(outcome, target) => None,
        Target::Result => outcome.result().map(Cow::Borrowed),
        Target::Stdout => Some(printed(&outcome.stdout)),
        Target::Stderr => Some(printed(&outcome.stderr)),
        Target::Error => outcome.error().map(|message| printed(message.as_bytes())),
        Target::Panic => outcome.panic().map(|panic| printed(panic.message.as_bytes())),
    }
}
