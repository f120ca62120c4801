//! Keeping a run with many failures readable.

use playtable_table::text;

use super::Look;
use super::style::{DIM, RED};
use crate::verdict::{Row, Summary};

/// Later failures are only named.
pub const MOST_IN_FULL: usize = 10;
const MOST_NAMED: usize = 200;

/// The rows that have failed so far.
#[derive(Default)]
pub struct Failing {
    pub count: usize,
    names: String,
}

impl Failing {
    pub fn add(&mut self, row: &Row, look: &Look) {
        self.count += 1;
        if self.count <= MOST_NAMED {
            let place = look.paint(DIM, format_args!("{}:{}", text::one_line(row.file()), row.line()));
            say!(self.names, "  {}  {place}", text::one_line(&row.name()));
        }
    }

    pub fn list(&self, out: &mut String, look: &Look, summary: &Summary) {
        if self.count == 0 || (self.count == 1 && summary.rerun_failed.is_none()) {
            return;
        }
        say!(out, "{}", look.paint(RED, format_args!("{}:", text::count(self.count, "failing row"))));
        out.push_str(&self.names);
        if self.count > MOST_NAMED {
            say!(out, "  … and {} more", self.count - MOST_NAMED);
        }
        if self.count > MOST_IN_FULL {
            say!(out, "The first {MOST_IN_FULL} are shown above; the format `dump` shows all.");
        }
        rerun(out, look, summary);
        say!(out);
    }
}

/// The command that runs the failing rows again, if there is one.
pub fn rerun(out: &mut String, look: &Look, summary: &Summary) {
    if let Some(command) = &summary.rerun_failed {
        say!(out, "{} {}", look.paint(DIM, "Run them again with:"), text::printable(command));
    }
}
