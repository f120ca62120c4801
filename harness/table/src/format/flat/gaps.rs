//! The empty rows of a flat table, which are dropped.

use crate::remark::Remark;
use crate::source::Span;
use crate::text;

/// Counts the empty rows that have a row below them.
#[derive(Default)]
pub struct Gaps {
    first: Span,
    counted: usize,
    /// Since the last row.
    trailing: usize,
}

impl Gaps {
    pub fn add_empty(&mut self, count: usize, at: Span) {
        if self.counted + self.trailing == 0 {
            self.first = at;
        }
        self.trailing += count;
    }

    pub fn add_row(&mut self) {
        (self.counted, self.trailing) = (self.counted + self.trailing, 0);
    }

    pub fn note(&self) -> Option<Remark> {
        (self.counted > 0)
            .then(|| self.first.note("gaps", format!("dropped {}", text::count(self.counted, "empty row"))))
    }
}
