//! Writing what rows did back into their tables and snapshots.
//!
//! A row's `wish` says what would make it pass. A `format` turns wishes into edits, and `rewrite` stores them once it
//! has read the new text and found that it means what it should.

#[cfg_attr(not(feature = "explore"), allow(dead_code, reason = "only exploring adds rows"))]
mod append;
mod edit;
mod format;
mod handover;
mod recorder;
mod review;
mod rewrite;
#[cfg(test)]
mod tests;
mod version;
mod wish;

#[cfg(any(test, feature = "explore"))]
pub(crate) use append::append_row;
pub(crate) use recorder::Recorder;
pub use review::{Decision, Review};

use crate::check::{Problem, Status};
use crate::subject::Signature;
use crate::suite::Row;
use wish::Wish;

/// Why something cannot be written, as a clause that ends with the way out.
type Refusal = String;

/// Whether `playtable review` started this run, and waits for its rows.
pub fn is_under_review() -> bool {
    std::env::var_os(handover::VARIABLE).is_some()
}

fn needs_blessing(row: &Row) -> bool {
    matches!(row.status, Status::Fail | Status::Open)
}

/// Blesses the failing and open ones among rows of one file. One that cannot be blessed is told why, and fails the run.
fn bless(rows: &mut [Row], functions: &[Signature]) {
    let mut wishes = Vec::new();
    for (place, row) in rows.iter_mut().enumerate().filter(|(_, row)| needs_blessing(row)) {
        match Wish::of(row) {
            Ok(wish) => wishes.push((place, wish)),
            Err(refusal) => refuse(row, &refusal),
        }
    }
    let for_table = wishes.iter().filter(|(_, wish)| !wish.values.is_empty());
    let mut answers =
        rewrite::grant(rows, &for_table.map(|(place, wish)| (*place, wish)).collect::<Vec<_>>(), functions);
    for (place, wish) in &wishes {
        let row = &mut rows[*place];
        let checks = answers.remove(place).transpose().map_err(|refusal| refusal + &wish.to_paste(row));
        match checks.and_then(|checks| wish.snapshots.iter().try_for_each(|draft| draft.store()).map(|()| checks)) {
            Ok(checks) => {
                if let Some(checks) = checks {
                    row.case.checks = checks;
                }
                row.note_blessed();
            }
            Err(refusal) => refuse(row, &refusal),
        }
    }
}

fn refuse(row: &mut Row, refusal: &str) {
    row.problems.push(Problem { check: None, message: format!("not blessed: {refusal}"), difference: None });
    row.fails_run = true;
}
