//! What the rows of a run add up to.

use std::time::Duration;

use playtable_table::words::Word;

use super::{Row, Status};

/// The counts of a run.
#[derive(Debug, Clone, Default)]
pub struct Summary {
    by_status: [usize; Status::ALL.len()],
    /// Rows that fail the run, which with `--strict` are more than those with the status `fail`.
    pub(crate) failures: usize,
    pub(crate) blessed: usize,
    pub(crate) filtered_out: usize,
    pub(crate) elapsed: Duration,
}

impl Summary {
    pub(crate) fn add(&mut self, row: &Row) {
        self.by_status[row.status as usize] += 1;
        self.failures += row.fails_run as usize;
        self.blessed += row.is_blessed as usize;
    }

    pub(crate) fn count(&self, status: Status) -> usize {
        self.by_status[status as usize]
    }

    pub(crate) fn total(&self) -> usize {
        self.by_status.iter().sum()
    }

    /// Whether no row fails the run.
    pub fn is_success(&self) -> bool {
        self.failures == 0
    }
}
