//! What a run does about its snapshots, by the variables that insta and cargo-insta use.

use std::fs::OpenOptions;
use std::io::Write;
use std::path::PathBuf;

use super::place::Shelf;
use super::{Stored, file};
use crate::case::Matcher;
use crate::check::{Problem, Status};
use crate::suite::{Plan, Row};
use crate::words::{Word, words};
use crate::{Error, check};

words! {
    /// A value of `INSTA_UPDATE`: what becomes of a snapshot that is missing or has changed.
    #[derive(Default)]
    enum Mode {
        #[default]
        No = "no",
        Auto = "auto" | "",
        New = "new",
        Unseen = "unseen",
        Always = "always" | "force" | "1",
    }
}

/// By default nothing is written.
#[derive(Debug, Clone, Copy, Default)]
pub struct Update {
    mode: Mode,
    /// `cargo insta test` asks for this, and then fails by itself if a snapshot is pending.
    pending_passes: bool,
}

impl Update {
    pub fn from_environment() -> Result<Self, Error> {
        let variable = |name| std::env::var(name).ok();
        let is_ci = variable("CI").map_or(variable("TF_BUILD").is_some(), |ci| !matches!(&*ci, "" | "0" | "false"));
        let mode = Mode::parse("value", &variable("INSTA_UPDATE").unwrap_or_default())
            .map_err(|unknown| Error::usage(format!("INSTA_UPDATE: {unknown}")))?;
        let mode = if mode == Mode::Auto && is_ci { Mode::No } else { mode };
        Ok(Self { mode, pending_passes: variable("INSTA_FORCE_PASS").as_deref() == Some("1") })
    }

    pub fn without_forced_pass(self) -> Self {
        Self { pending_passes: false, ..self }
    }

    /// Whether a row that failed may yet not fail the run.
    pub fn forgives(self) -> bool {
        self.pending_passes || matches!(self.mode, Mode::Unseen | Mode::Always)
    }

    /// Stores or leaves pending each snapshot that the row did not match, and clears away pending files that are stale.
    pub fn apply(self, row: &mut Row) {
        if row.outcome.is_none() {
            return;
        }
        let is_acceptable = row.status == Status::Fail && check::ended_as_expected(&row.case, row.outcome.as_ref());
        let mut pending = 0;
        for check in 0..row.case.checks.len() {
            let Matcher::Snapshot(snapshot) = &row.case.checks[check].matcher else { continue };
            let problem = row.problems.iter().position(|problem| problem.check == Some(check));
            let draft = problem.filter(|_| is_acceptable).and_then(|_| super::draft(row, check));
            let (Some(problem), Some(draft)) = (problem, draft) else {
                file::discard_pending(&snapshot.path);
                continue;
            };
            let written = match (self.mode, &snapshot.stored) {
                (Mode::No, _) => Ok(()),
                (Mode::Always, _) | (Mode::Unseen, Stored::Missing) => {
                    draft.store().map(|()| drop(row.problems.remove(problem)))
                }
                _ => draft.leave_pending().map(|()| {
                    pending += 1;
                    row.problems[problem].message += "; accept it with `playtable review` or `cargo insta review`";
                }),
            };
            row.problems.extend(written.err().map(|message| Problem { check: None, message, difference: None }));
        }
        if is_acceptable && row.problems.is_empty() {
            row.note_blessed();
        } else if is_acceptable && self.pending_passes && row.problems.len() == pending {
            row.fails_run = false;
        }
    }
}

/// Tells `cargo insta test --unreferenced` which snapshots are in use. A row need not run, or be chosen, to use one.
///
/// nextest lists every row before it runs each by its exact name, so then the chosen ones are enough.
pub fn record_references(plan: &Plan, is_exact: bool) -> Result<(), Error> {
    let Some(list) = std::env::var_os("INSTA_SNAPSHOT_REFERENCES_FILE").map(PathBuf::from) else { return Ok(()) };
    let mut lines = Vec::new();
    for part in &plan.parts {
        let shelf = Shelf::of(&part.rows);
        for row in if is_exact { part.chosen.clone() } else { (0..part.rows.len()).collect() } {
            for target in super::targets(&part.rows.case(row)) {
                lines.extend_from_slice(shelf.path(row, target).as_os_str().as_encoded_bytes());
                lines.push(b'\n');
            }
        }
    }
    let appended = OpenOptions::new().append(true).create(true).open(&list).and_then(|mut list| list.write_all(&lines));
    appended.map_err(|cause| Error::io(format_args!("write {}", list.display()), cause))
}
