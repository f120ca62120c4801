//! What the rows of a run add up to.

use std::time::Duration;

use playtable_table::remark::Level;
use playtable_table::text;
use playtable_table::words::Word;

use super::{Notices, Row, Status};

/// The counts of a run.
#[derive(Debug, Clone, Default)]
pub struct Summary {
    by_status: [usize; Status::ALL.len()],
    /// Rows that fail the run, which with `--strict` are more than those with the status `fail`.
    pub(crate) failures: usize,
    pub(crate) blessed: usize,
    pub(crate) filtered_out: usize,
    pub(crate) elapsed: Duration,
    pub(crate) notices: Notices,
    pub(crate) denies_warnings: bool,
    /// The command that runs the failing rows again, once they are remembered.
    pub(crate) rerun_failed: Option<String>,
}

impl Summary {
    pub(crate) fn add(&mut self, row: &Row) {
        self.by_status[row.status as usize] += 1;
        self.failures += row.fails_run as usize;
        self.blessed += row.is_blessed as usize;
        for doubt in &row.doubts {
            self.notices.add(&row.rows.sheet.source, doubt);
        }
        let known = row.rows.known_failures.as_ref().filter(|_| row.is_mended);
        if let Some((known, line)) = known.and_then(|known| Some((known, known.line_of(row.index)?))) {
            let name = text::shorten(&line.name, 100);
            let message = format!("`{name}` now passes; remove it from this list, or run with `--record-failures`");
            self.notices.add(&known.source, &line.span.warning("mended", message));
        }
    }

    pub(crate) fn count(&self, status: Status) -> usize {
        self.by_status[status as usize]
    }

    pub(crate) fn total(&self) -> usize {
        self.by_status.iter().sum()
    }

    pub(crate) fn warnings(&self) -> usize {
        self.notices.of(Level::Warning).count()
    }

    /// Whether a notice of this level fails the run.
    pub(crate) fn is_failed_by(&self, level: Level) -> bool {
        level == Level::Failure || (level == Level::Warning && self.denies_warnings)
    }

    /// Why the run fails whatever its rows did, if it does.
    pub(crate) fn objection(&self) -> Option<String> {
        match self.notices.of(Level::Failure).next() {
            Some(failure) => failure.placed().lines().next().map(str::to_owned),
            None => Some(self.warnings())
                .filter(|&count| self.denies_warnings && count > 0)
                .map(|count| format!("{}, which --deny-warnings does not allow", text::count(count, "warning"))),
        }
    }

    /// Whether nothing fails the run.
    pub fn is_success(&self) -> bool {
        self.failures == 0 && self.objection().is_none()
    }
}
