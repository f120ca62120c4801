//! Holding a subject to a reference that ran the same row.

use std::mem::discriminant;

use playtable_table::case::Exit;
use playtable_table::matcher;
use playtable_table::value::compare::{self, Likeness};
use playtable_table::value::paths;

use super::Problem;
use super::ending::describe;
use crate::outcome::{Ending, Outcome};

/// Two subjects agree if they give equal results, or both turn the input down. Their messages and streams may differ.
pub fn disagreement(outcome: &Outcome) -> Option<Problem> {
    let reference = outcome.reference.as_deref()?;
    let problem = |message, difference| Some(Problem { check: None, message, difference });
    let is_refusal = |ending: &Ending| matches!(ending, Ending::Failed(_) | Ending::Finished(Exit::Code(1..), _));
    let ends_alike = match (&outcome.ending, &reference.ending) {
        (_, Ending::Refused(cause)) => return problem(format!("the reference was not run: {cause}"), None),
        (_, Ending::TimedOut | Ending::Flooded(_)) => false,
        (own, theirs) if discriminant(own) == discriminant(theirs) => outcome.exit() == reference.exit(),
        (own, theirs) => (outcome.is_success() && reference.is_success()) || (is_refusal(own) && is_refusal(theirs)),
    };
    if !ends_alike {
        let said = playtable_table::text::from_bytes(&reference.stderr);
        let said = Some(said.trim())
            .filter(|said| !said.is_empty())
            .map(|said| format!(", and said:\n{}", playtable_table::text::shorten(said, 2000)));
        return problem(
            format!("it {}, but the reference {}{}", describe(outcome), describe(reference), said.unwrap_or_default()),
            None,
        );
    }
    let (actual, expected) = outcome.result().zip(reference.result())?;
    if compare::is_settled(expected, actual) {
        return None;
    }
    problem(
        format!("result differs from the reference's{}", paths::of_differences(expected, actual, Likeness::Exact)),
        matcher::unlike(expected, actual, Likeness::Exact).difference,
    )
}
