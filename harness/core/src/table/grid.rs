//! A flat table: a header and records of cells.

use super::format::delimited;
use crate::source::{Fault, Span};
use crate::value::Spelling;

#[derive(Debug, Clone)]
pub struct Cell {
    pub text: String,
    /// The cell as written, quotes included.
    pub span: Span,
}

#[derive(Debug)]
pub struct Grid {
    pub header: Vec<Cell>,
    pub records: Records,
    pub spelling: Spelling,
}

#[derive(Debug)]
pub enum Records {
    /// Only where each record starts, so that a million rows take little more memory than their text.
    Delimited {
        starts: Vec<usize>,
        delimiter: u8,
        /// The most cells that any has.
        widest: usize,
    },
    /// The cells of each row.
    #[cfg(any(feature = "markdown", feature = "workbooks"))]
    Cut(Vec<Vec<Cell>>),
}

impl Grid {
    pub fn row_count(&self) -> usize {
        match &self.records {
            Records::Delimited { starts, .. } => starts.len(),
            #[cfg(any(feature = "markdown", feature = "workbooks"))]
            Records::Cut(rows) => rows.len(),
        }
    }

    pub fn has_no_extra_cells(&self) -> bool {
        match &self.records {
            Records::Delimited { widest, .. } => *widest <= self.header.len(),
            #[cfg(any(feature = "markdown", feature = "workbooks"))]
            Records::Cut(rows) => rows.iter().all(|cells| cells.len() <= self.header.len()),
        }
    }

    /// The cells of a row, of which there is at least one. `text` is the source's.
    pub fn cells(&self, text: &str, row: usize) -> Result<Vec<Cell>, Fault> {
        match &self.records {
            Records::Delimited { starts, delimiter, .. } => delimited::record(text, starts[row], *delimiter),
            #[cfg(any(feature = "markdown", feature = "workbooks"))]
            Records::Cut(rows) => Ok(rows[row].clone()),
        }
    }
}
