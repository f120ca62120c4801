//! The changes that `playtable review` steps through, and carrying out what was decided.

use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use playtable_table::matcher::Difference;
use playtable_table::subject::Signature;
use playtable_table::{Error, text};

use super::session::Session;
use crate::bless::{Update, Wish, handover, is_same_file, needs_blessing};
use crate::report::{self, Look, Rerun};
use crate::snapshot::{self, Pending};
use crate::suite::{Event, Options};
use crate::verdict::Row;
use crate::{ambient, bless};

/// What is to become of a change.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Decision {
    /// It is written.
    Accept,
    /// It is not written, and its pending snapshots are removed.
    Reject,
    /// Nothing is touched.
    Skip,
}

/// Rows that could be blessed, and then pending snapshots of other rows.
#[derive(Debug)]
pub struct Review {
    rows: Vec<Row>,
    pending: Vec<Pending>,
    functions: Vec<Signature>,
    look: Look,
    /// How many rows fail in a way that no new value would mend.
    pub broken: usize,
    /// How many tables were left out, since only a Rust test can run them.
    pub not_run: usize,
}

impl Review {
    /// The variable that tells tests in which folder to leave their changed rows, for [`Review::take_from_tests`].
    pub const HANDOVER: &str = ambient::REVIEW_FOLDER;

    /// With no changes yet.
    pub fn new(options: &Options) -> Self {
        let look = Look::of_stdout(options.colour, Rerun::Unknown);
        Self { rows: Vec::new(), pending: Vec::new(), functions: Vec::new(), look, broken: 0, not_run: 0 }
    }

    /// Runs the session's tables that have a subject, and takes the pending snapshots of all of them.
    pub fn run(&mut self, session: &Session) -> Result<(), Vec<Error>> {
        let mut plan = session.plan()?;
        plan.require_rows().map_err(|error| vec![error])?;
        let folders: Vec<PathBuf> = plan.parts.iter().map(|part| snapshot::folder(&part.rows)).collect();
        for part in &mut plan.parts {
            let (rows, count) = (Arc::clone(&part.rows), part.chosen.len());
            part.chosen.retain(|&row| rows.subject(&rows.case(row)).is_some());
            self.not_run += usize::from(part.chosen.len() < count);
        }
        self.functions.clone_from(&session.host.functions);
        let options = Options { bless: false, snapshots: Update::default(), ..session.options.clone() };
        let mut take = |event: Event<'_>| {
            if let Event::Rows(rows) = event {
                rows.drain(..).for_each(|row| self.take_row(row));
            }
            Ok(())
        };
        crate::suite::execute(&plan, &session.host, &options, &mut take).map_err(|error| vec![error])?;
        if options.selection.is_everything() {
            folders.iter().for_each(|folder| self.take_pending(folder));
        }
        Ok(())
    }

    /// Takes the rows that tests left in `folder`.
    pub fn take_from_tests(&mut self, folder: &Path) -> Result<(), Error> {
        handover::collect(folder, &mut self.functions)?.into_iter().for_each(|row| self.take_row(row));
        Ok(())
    }

    /// Takes the pending snapshots below `folder` that are not among the changes yet.
    pub fn take_pending(&mut self, folder: &Path) {
        let found = snapshot::pending(folder);
        if found.is_empty() {
            return;
        }
        let of_rows = self.rows.iter().flat_map(snapshots).map(|draft| draft.path);
        let known: HashSet<PathBuf> = of_rows.chain(self.pending.iter().map(|it| it.draft.path.clone())).collect();
        self.pending.extend(found.into_iter().filter(|pending| !known.contains(&pending.draft.path)));
    }

    fn take_row(&mut self, row: Row) {
        match needs_blessing(&row).then(|| Wish::of(&row)) {
            Some(Ok(_)) => self.rows.push(row),
            Some(Err(_)) => self.broken += 1,
            None => {}
        }
    }

    /// How many changes there are.
    pub fn count(&self) -> usize {
        self.rows.len() + self.pending.len()
    }

    /// The change at `place`, as lines for a terminal.
    pub fn show(&self, place: usize) -> String {
        let Some(Pending { draft, stored }) = place.checked_sub(self.rows.len()).map(|place| &self.pending[place])
        else {
            return report::describe_row(&self.rows[place], &self.look);
        };
        let changed = stored.as_ref().and_then(|stored| stored.difference(&draft.content));
        let difference = changed.unwrap_or_else(|| Difference {
            expected: stored.as_ref().map(|stored| stored.shown()).unwrap_or_default(),
            actual: draft.content.shown(),
        });
        let header = &draft.header;
        let title = format!("{} of {}", header.target, text::one_line(&header.row));
        let state = if stored.is_some() { "CHANGED" } else { "NEW" };
        report::describe_difference(state, &title, &header.source, &difference, &self.look)
    }

    /// Carries out a decision for each change, in order. Gives a message for each that could not be written.
    pub fn conclude(self, decisions: &[Decision]) -> Vec<String> {
        let (mut accepted, mut failures) = (Vec::new(), Vec::new());
        let mut decisions = decisions.iter().copied();
        for (row, decision) in self.rows.into_iter().zip(decisions.by_ref()) {
            match decision {
                Decision::Accept => accepted.push(row),
                Decision::Reject => snapshots(&row).iter().for_each(|draft| draft.discard()),
                Decision::Skip => {}
            }
        }
        accepted.chunk_by_mut(is_same_file).for_each(|rows| bless::bless(rows, &self.functions));
        for row in accepted.iter().filter(|row| !row.is_blessed) {
            failures.push(format!("{}:{}: {}", row.file(), row.line(), row.problems().last().unwrap_or_default()));
        }
        for (pending, decision) in self.pending.iter().zip(decisions) {
            match decision {
                Decision::Accept => failures.extend(pending.draft.store().err()),
                Decision::Reject => pending.draft.discard(),
                Decision::Skip => {}
            }
        }
        failures
    }
}

fn snapshots(row: &Row) -> Vec<snapshot::Draft> {
    Wish::of(row).map(|wish| wish.snapshots).unwrap_or_default()
}
