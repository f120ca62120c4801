//! All that each row did, labelled.

use super::detail::{self, Extent};
use super::{Look, Report, table};
use crate::verdict::{Row, Summary};

pub struct DumpReport(Look);

impl DumpReport {
    pub fn new(look: Look) -> Self {
        Self(look)
    }
}

impl Report for DumpReport {
    fn row(&mut self, out: &mut String, row: &Row) {
        detail::heading(out, row, &self.0);
        detail::body(out, row, &self.0, Extent::Everything);
        say!(out);
    }

    fn finish(&mut self, out: &mut String, summary: &Summary) {
        table::closing_line(out, &self.0, summary);
    }
}
