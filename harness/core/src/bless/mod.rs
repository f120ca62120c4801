//! Writing what rows did back into their tables and snapshots.
//!
//! A row's `wish` says what would make it pass. Its table's format turns wishes into edits, and `rewrite` stores them once it
//! has read the new text and found that it means what it should.

mod after;
#[cfg_attr(not(feature = "explore"), allow(dead_code, reason = "only exploring adds rows"))]
mod append;
mod files;
mod guard;
pub(crate) mod handover;
pub(crate) mod known;
mod orphans;
mod recorder;
mod rewrite;
#[cfg(test)]
mod tests;
mod update;
mod version;
mod wish;

#[cfg(any(test, feature = "explore"))]
pub(crate) use append::append_row;
pub(crate) use orphans::{name_orphans, prune};
pub(crate) use recorder::{Recorder, is_same_file};
pub(crate) use update::{Update, record_references};
pub(crate) use wish::Wish;

use playtable_table::subject::Signature;

use crate::verdict::{Problem, Row, Status};

pub fn needs_blessing(row: &Row) -> bool {
    matches!(row.status, Status::Fail | Status::Open)
        || (row.status == Status::Pass && !row.unclear_checks().is_empty())
}

/// Blesses the failing and open ones among rows of one file. One that cannot be blessed is told why, and fails the run.
pub fn bless(rows: &mut [Row], functions: &[Signature]) {
    let mut wishes = Vec::new();
    for (place, row) in rows.iter_mut().enumerate().filter(|(_, row)| needs_blessing(row)) {
        match Wish::of(row) {
            Ok(wish) => wishes.push((place, wish)),
            Err(refusal) => refuse(row, &refusal),
        }
    }
    let contested = guard::contested(rows, &wishes);
    contested.iter().for_each(|(place, refusal)| refuse(&mut rows[*place], refusal));
    wishes.retain(|(place, _)| !contested.contains_key(place));
    let for_table = wishes.iter().filter(|(_, wish)| !wish.values.is_empty() || !wish.spots.is_empty());
    let mut answers =
        rewrite::grant(rows, &for_table.map(|(place, wish)| (*place, wish)).collect::<Vec<_>>(), functions);
    for (place, wish) in &wishes {
        let row = &mut rows[*place];
        let checks = answers.remove(place).transpose().map_err(|refusal| refusal + &wish.to_paste(row));
        let store = || {
            wish.snapshots.iter().try_for_each(|draft| draft.store())?;
            wish.files.iter().try_for_each(files::FileDraft::store)
        };
        match checks.and_then(|checks| store().map(|()| checks)) {
            Ok(checks) => {
                if let Some(checks) = checks {
                    row.case.checks = checks;
                }
                row.case.note_written(&|file| wish.content_of(&row.rows.locate(&file.name)));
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
