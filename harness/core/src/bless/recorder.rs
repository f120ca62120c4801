//! The step between judging rows and reporting them, in which tables and snapshots are written.

use std::mem;
use std::path::PathBuf;
use std::sync::Arc;

use playtable_table::subject::Signature;

use super::{Update, handover};
use crate::ambient;
use crate::verdict::Row;

pub struct Recorder<'a> {
    functions: &'a [Signature],
    blesses: bool,
    snapshots: Update,
    /// Rows of one file, from the first that needs blessing. The file is written once, when all have run.
    held: Vec<Row>,
    /// Where `playtable review` waits for the rows of tests.
    handover: Option<PathBuf>,
}

impl<'a> Recorder<'a> {
    pub fn new(functions: &'a [Signature], blesses: bool, snapshots: Update) -> Self {
        Self {
            functions,
            blesses,
            snapshots,
            held: Vec::new(),
            handover: std::env::var_os(ambient::REVIEW_FOLDER).map(PathBuf::from),
        }
    }

    /// Takes the next rows in table order, and gives those whose verdicts are now final.
    pub fn take(&mut self, mut rows: Vec<Row>, are_last: bool) -> Vec<Row> {
        if self.blesses {
            rows = self.bless(rows, are_last);
        }
        if let Some(folder) = &self.handover {
            let changed: Vec<&Row> = rows.iter().filter(|row| super::needs_blessing(row)).collect();
            for table in changed.chunk_by(|a, b| Arc::ptr_eq(&a.rows, &b.rows)) {
                // The folder is gone only if the review is.
                let _ = handover::leave(folder, table, self.functions);
            }
        }
        for row in &mut rows {
            if row.case.has_snapshot {
                self.snapshots.apply(row);
            }
        }
        rows
    }

    fn bless(&mut self, rows: Vec<Row>, are_last: bool) -> Vec<Row> {
        let mut settled = Vec::new();
        for row in rows {
            if self.held.first().is_some_and(|held| !is_same_file(held, &row)) {
                settled.append(&mut self.release());
            }
            if self.held.is_empty() && !super::needs_blessing(&row) { settled.push(row) } else { self.held.push(row) }
        }
        if are_last {
            settled.append(&mut self.release());
        }
        settled
    }

    fn release(&mut self) -> Vec<Row> {
        super::bless(&mut self.held, self.functions);
        mem::take(&mut self.held)
    }
}

/// Whether both rows come from one reading of one file.
pub fn is_same_file(a: &Row, b: &Row) -> bool {
    Arc::ptr_eq(&a.rows.sheet.source, &b.rows.sheet.source)
}
