//! CSV and TSV.
//!
//! The `csv` crate gives no cell's place and lets an unclosed quote swallow the rest of a file, so cells are cut here.

use crate::source::{Fault, Span};
use crate::table::document::{Body, Document};
use crate::table::grid::{Cell, Grid, Records};
use crate::table::preamble::Preamble;
use crate::value::Spelling;

/// Finds the preamble, the header and the start of each record. Cells are cut when a row is wanted.
pub fn read(text: &str, delimiter: u8) -> Result<Document, Fault> {
    let mut scanner = Scanner { text, at: 0, delimiter };
    let mut preamble = Preamble::default();
    let header = loop {
        if scanner.is_done() {
            return Err(Fault::not_a_table("there is no header; start with a line such as `given,expected`"));
        }
        if text[scanner.at..].starts_with('#') {
            let line = scanner.line();
            preamble.read_line(&text[line.start..line.end], line)?;
            continue;
        }
        let cells = scanner.record()?;
        if cells.iter().any(|cell| !cell.text.trim().is_empty()) {
            break cells;
        }
    };
    let mut starts = Vec::new();
    while !scanner.is_done() {
        let start = scanner.at;
        if scanner.skip_record()? {
            starts.push(start);
        }
    }
    let grid = Grid { header, records: Records::Delimited { starts, delimiter }, spelling: Spelling::Cell };
    Ok(Document { title: None, settings: preamble.into_settings()?, body: Body::Grid(grid) })
}

/// The cells of the record that starts at `start`.
pub fn record(text: &str, start: usize, delimiter: u8) -> Result<Vec<Cell>, Fault> {
    Scanner { text, at: start, delimiter }.record()
}

struct Scanner<'a> {
    text: &'a str,
    at: usize,
    delimiter: u8,
}

/// A cell before its quotes are read.
struct RawCell {
    span: Span,
    is_quoted: bool,
    is_last: bool,
}

impl Scanner<'_> {
    fn is_done(&self) -> bool {
        self.at >= self.text.len()
    }

    fn line(&mut self) -> Span {
        let start = self.at;
        let end = self.text[start..].find(['\n', '\r']).map_or(self.text.len(), |length| start + length);
        self.at = end + if self.text[end..].starts_with("\r\n") { 2 } else { 1 };
        Span { start, end }
    }

    fn record(&mut self) -> Result<Vec<Cell>, Fault> {
        let mut cells = Vec::with_capacity(4);
        loop {
            let RawCell { span, is_quoted, is_last } = self.cell()?;
            let written = &self.text[span.start..span.end];
            cells.push(Cell { text: if is_quoted { unquote(written) } else { written.to_owned() }, span });
            if is_last {
                return Ok(cells);
            }
        }
    }

    /// Passes over a record, and says whether anything is written in it.
    fn skip_record(&mut self) -> Result<bool, Fault> {
        let mut is_filled = false;
        loop {
            let RawCell { span, is_last, .. } = self.cell()?;
            is_filled = is_filled || !self.text.as_bytes()[span.start..span.end].trim_ascii().is_empty();
            if is_last {
                return Ok(is_filled);
            }
        }
    }

    fn cell(&mut self) -> Result<RawCell, Fault> {
        let bytes = self.text.as_bytes();
        let (start, length, delimiter) = (self.at, bytes.len(), self.delimiter);
        let is_quoted = start < length && bytes[start] == b'"';
        let quotes_end = if is_quoted { self.closing_quote(start)? + 1 } else { start };
        let mut end = quotes_end;
        while end < length && bytes[end] != delimiter && bytes[end] != b'\n' && bytes[end] != b'\r' {
            end += 1;
        }
        if is_quoted && end > quotes_end {
            return Err(Span::at(start).fault(
                "the quote that opens this cell does not close at a cell's end; close it, and write a quote inside as \"\"",
            ));
        }
        let is_crlf = end + 1 < length && bytes[end] == b'\r' && bytes[end + 1] == b'\n';
        self.at = end + if is_crlf { 2 } else { 1 };
        Ok(RawCell { span: Span { start, end }, is_quoted, is_last: end >= length || bytes[end] != delimiter })
    }

    fn closing_quote(&self, opening: usize) -> Result<usize, Fault> {
        let mut from = opening + 1;
        while let Some(distance) = self.text[from..].find('"') {
            let quote = from + distance;
            if self.text.as_bytes().get(quote + 1) != Some(&b'"') {
                return Ok(quote);
            }
            from = quote + 2;
        }
        Err(Span::at(opening).fault("this quote is never closed; close it, and write a quote inside as \"\""))
    }
}

fn unquote(written: &str) -> String {
    let text = written[1..written.len() - 1].replace("\"\"", "\"");
    // A line break inside quotes is the file's line end, not the value's.
    if text.contains('\r') { text.replace("\r\n", "\n").replace('\r', "\n") } else { text }
}
