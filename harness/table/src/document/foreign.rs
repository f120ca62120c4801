//! `from` and `rows`: rows that a jq program makes of someone else's files.

use std::sync::Arc;

use crate::source::{Fault, Source, Span};
use crate::value::node::Node;

/// Which files to read, how to make rows of them, and where the rows came from once that is done.
#[derive(Debug)]
pub struct Foreign {
    /// Paths or globs, from the table's folder.
    pub globs: Vec<String>,
    /// Where they are written.
    pub globs_span: Span,
    /// The jq program.
    pub program: String,
    /// Where it is written, and so where each part of each row is taken to stand.
    pub program_span: Span,
    /// What the program gave. They come before the rows that are written in the table.
    pub rows: Vec<Node>,
    /// One for each of those.
    pub provenances: Vec<Provenance>,
}

/// Where in a foreign file a row comes from.
#[derive(Debug, Clone)]
pub struct Provenance {
    /// The file, less its text.
    pub file: Arc<Source>,
    /// From 1. It is 1 for a row that can be traced to no part of the file.
    pub line: usize,
}

impl Foreign {
    /// Reads the values of `from` and `rows`, of which neither does without the other.
    pub(super) fn read(from: Option<Node>, rows: Option<Node>) -> Result<Option<Self>, Fault> {
        let (from, rows) = match (from, rows) {
            (None, None) => return Ok(None),
            (Some(from), Some(rows)) => (from, rows),
            (Some(from), None) => {
                return Err(from
                    .span
                    .fault("`from` needs `rows`, a jq program such as `.[] | {given: .in, expected: .out}`"));
            }
            (None, Some(rows)) if rows.as_scalar().is_none() => {
                return Err(rows.span.fault("`rows` is a jq program; rows that are written out stand under `case`"));
            }
            (None, Some(rows)) => {
                return Err(rows.span.fault("`rows` needs `from`, which names the file that it reads"));
            }
        };
        let program = rows.text("rows").map_err(|_| rows.mistyped("rows", "a jq program, as text"))?;
        let globs_span = from.span;
        let globs = from.texts("from")?;
        if globs.is_empty() {
            return Err(globs_span.fault("`from` is an empty list; name a file or a glob"));
        }
        Ok(Some(Self {
            globs,
            globs_span,
            program,
            program_span: rows.span,
            rows: Vec::new(),
            provenances: Vec::new(),
        }))
    }
}
