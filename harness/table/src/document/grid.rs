//! A flat table: a header and records of cells.

use crate::source::{Fault, Span};
use crate::value::Spelling;

/// One cell of a header or a record.
#[derive(Debug, Clone)]
pub struct Cell {
    /// What it holds, less its quotes.
    pub text: String,
    /// The cell as written, quotes included.
    pub span: Span,
}

/// A header, and the rows under it.
#[derive(Debug)]
pub struct Grid {
    /// Its cells, as they were written.
    pub header: Vec<Cell>,
    /// The rows.
    pub records: Records,
    /// How its cells spell numbers.
    pub spelling: Spelling,
}

/// How a grid keeps its rows.
#[derive(Debug)]
pub enum Records {
    /// Only where each record starts, so that a million rows take little more memory than their text.
    Delimited {
        /// Offsets in the source's text.
        starts: Vec<usize>,
        /// What stands between cells.
        delimiter: u8,
        /// The most cells that any has.
        widest: usize,
        /// Gives the cells of the record that starts at an offset of the text, between the delimiter.
        cut: fn(&str, usize, u8) -> Result<Vec<Cell>, Fault>,
    },
    /// The cells of each row.
    Cut(Vec<Vec<Cell>>),
}

impl Grid {
    /// How many rows are under the header.
    pub fn row_count(&self) -> usize {
        match &self.records {
            Records::Delimited { starts, .. } => starts.len(),
            Records::Cut(rows) => rows.len(),
        }
    }

    /// Whether no row is wider than the header.
    pub fn has_no_extra_cells(&self) -> bool {
        match &self.records {
            Records::Delimited { widest, .. } => *widest <= self.header.len(),
            Records::Cut(rows) => rows.iter().all(|cells| cells.len() <= self.header.len()),
        }
    }

    /// The cells of a row, of which there is at least one. `text` is the source's.
    pub fn cells(&self, text: &str, row: usize) -> Result<Vec<Cell>, Fault> {
        match &self.records {
            Records::Delimited { starts, delimiter, cut, .. } => cut(text, starts[row], *delimiter),
            Records::Cut(rows) => Ok(rows[row].clone()),
        }
    }
}
