//! What a table has when its rows are someone else's: where each comes from, and which are known to fail.

use std::sync::Arc;

use super::Rows;
use crate::Error;
use crate::document::foreign::Provenance;
use crate::known::KnownFailures;
use crate::source::{Fault, Source, Span};

impl Rows {
    /// Where the row comes from, if the table's jq program made it.
    pub fn provenance(&self, row: usize) -> Option<&Provenance> {
        self.sheet.document.settings.foreign.as_ref()?.provenances.get(row)
    }

    /// The file in which a person would look for the row.
    pub fn home(&self, row: usize) -> &Arc<Source> {
        self.provenance(row).map_or(&self.sheet.source, |provenance| &provenance.file)
    }

    /// The line of that file for the row, which is written at `span` of the table.
    pub fn line(&self, row: usize, span: Span) -> usize {
        self.provenance(row).map_or_else(|| self.sheet.source.line(span.start), |provenance| provenance.line)
    }

    /// Says which row a mistake is in, where its place is only the program that made it.
    pub(super) fn trace(&self, row: usize, fault: Fault) -> Fault {
        let Some(Provenance { file, line }) = self.provenance(row) else { return fault };
        Fault { message: format!("in the row made from {}:{line}: {}", file.label, fault.message), ..fault }
    }

    /// The list that `known_failures` names, as it is now.
    pub fn read_known_failures(&self) -> Result<Option<KnownFailures>, Error> {
        let Some(path) = &self.sheet.document.settings.known_failures else { return Ok(None) };
        let names: Vec<&str> = (0..self.len()).map(|row| self.name(row)).collect();
        let label = self.sheet.source.label_of(path);
        KnownFailures::read(self.sheet.source.folder().join(path), label, &self.sheet.name, &names).map(Some)
    }
}
