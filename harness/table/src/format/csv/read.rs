//! Reading CSV and TSV.
//!
//! The `csv` crate gives no cell's place and lets an unclosed quote swallow the rest of a file, so cells are cut here.

use crate::document::grid::{Cell, Grid, Records};
use crate::document::{Body, Document};
use crate::format::Clues;
use crate::format::flat::gaps::Gaps;
use crate::format::flat::top::{Line, Top};
use crate::source::{Fault, Span, span_of};
use crate::text;
use crate::value::node::{Entry, Node, NodeKind};
use crate::value::{Spelling, Untyped, Value};

const DELIMITERS: [u8; 4] = [b',', b';', b'\t', b'|'];

/// Finds the preamble, the header and the start of each record. Cells are cut when a row is wanted.
///
/// `usual` is the delimiter that the file's extension stands for.
pub fn read(text: &str, usual: u8, clues: &Clues<'_>) -> Result<Document, Fault> {
    let top_from = |at, delimiter| (Top::new(Scanner { text, at, delimiter }.lines(), clues), delimiter);
    let (top, delimiter) = match declared_delimiter(text) {
        Some((delimiter, at)) => top_from(at, delimiter),
        None => {
            let others = DELIMITERS.into_iter().filter(|&other| other != usual).map(|other| top_from(0, other));
            others.fold(top_from(0, usual), |best, other| if other.0.merit() > best.0.merit() { other } else { best })
        }
    };
    if clues.is_scanned && !top.is_meant_as_table() {
        return Err(Fault::not_a_table("this is not a table: it has no `given` or check column"));
    }
    let (Line { cells: header, next, .. }, mut settings) = top.read()?;
    // The search for the header takes a line with a stray quote for a title.
    let (start, end) = (header[0].span.start, header[header.len() - 1].span.end);
    record(text, start, delimiter)?;
    let (records, gaps) = Scanner { text, at: next, delimiter }.records(&text[start..end], header.len())?;
    settings.remarks.extend(gaps.note());
    let spelling = if delimiter == b';' { Spelling::DecimalComma } else { Spelling::Cell };
    let grid = Grid { header, records, spelling };
    Ok(Document { title: None, settings, body: Body::Grid(grid) })
}

/// Someone else's file, as a map for each record under the first. A column with no header, or with a repeated one, is
/// called by its number from 1. No line is taken for a title or a remark.
pub fn data(text: &str, usual: u8) -> Result<Node, Fault> {
    let width =
        |delimiter| record(text, text.len() - text.trim_start().len(), delimiter).map_or(0, |cells| cells.len());
    let widest =
        || DELIMITERS.into_iter().fold(usual, |best, other| if width(other) > width(best) { other } else { best });
    let (delimiter, at) =
        declared_delimiter(text).unwrap_or_else(|| (if width(usual) > 1 { usual } else { widest() }, 0));
    let spelling = if delimiter == b';' { Spelling::DecimalComma } else { Spelling::Cell };
    let (mut scanner, mut header, mut records) = (Scanner { text, at, delimiter }, Vec::<String>::new(), Vec::new());
    while !scanner.is_done() {
        let cells = scanner.record()?;
        let span = Span { start: cells[0].span.start, end: cells[cells.len() - 1].span.end };
        if is_blank(&text.as_bytes()[span.start..span.end]) {
            continue;
        }
        if header.is_empty() {
            for name in cells.iter().map(|cell| cell.text.trim().to_owned()) {
                header.push(if name.is_empty() || header.contains(&name) {
                    (header.len() + 1).to_string()
                } else {
                    name
                });
            }
            continue;
        }
        let mut entries = Vec::with_capacity(cells.len());
        for (column, Cell { text, span }) in cells.into_iter().enumerate() {
            let key = header.get(column).cloned().unwrap_or_else(|| (column + 1).to_string());
            let value = Node::scalar(Value::Untyped(Untyped::new(text, spelling)), span);
            entries.push(Entry { key, key_span: span, value });
        }
        records.push(Node { span, kind: NodeKind::Map(entries) });
    }
    Ok(Node { span: Span::from(0..text.len()), kind: NodeKind::List(records) })
}

/// The cells of the record that starts at `start`.
fn record(text: &str, start: usize, delimiter: u8) -> Result<Vec<Cell>, Fault> {
    Scanner { text, at: start, delimiter }.record()
}

/// Two stray quotes in one column make a well-formed cell of all the rows between them. This is how many rows there
/// seem to be in `record`, as written, given the text of its first cell that has several lines.
pub fn apparent_rows(record: &str, cell: &str, delimiter: char, width: usize) -> Option<usize> {
    let mut lines = record.split(['\n', '\r']).filter(|line| !line.is_empty());
    let count = lines.clone().count();
    // Whoever doubles a quote meant the cell, and prose has a space after each comma.
    let is_meant = cell.contains('"') || cell.split(delimiter).skip(1).all(|rest| rest.starts_with(' '));
    (!is_meant && count.max(width) > 2 && lines.all(|line| line.split(delimiter).count() == width)).then_some(count)
}

/// What a first line such as `sep=;` names, and where the next line starts.
fn declared_delimiter(text: &str) -> Option<(u8, usize)> {
    let mut scanner = Scanner { text, at: 0, delimiter: b',' };
    let line = text[..scanner.line().end].trim_start_matches('"');
    let (key, rest) = line.split_at_checked(4)?;
    let delimiter = if rest.starts_with("\\t") { b'\t' } else { *rest.as_bytes().first()? };
    let is_mark = matches!(delimiter, b'\t' | b' ') || (delimiter.is_ascii_punctuation() && delimiter != b'"');
    (key.eq_ignore_ascii_case("sep=") && is_mark).then_some((delimiter, scanner.at))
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
            cells.push(Cell { text: if is_quoted { unquote(written) } else { text::owned(written) }, span });
            if is_last {
                return Ok(cells);
            }
        }
    }

    /// The lines that hold something, read leniently, as a title or a remark need not be well formed.
    fn lines(mut self) -> impl Iterator<Item = Line> {
        std::iter::from_fn(move || {
            let mut follows_blank = false;
            while !self.is_done() {
                let line = self.lenient_line(follows_blank);
                if line.width() > 0 {
                    return Some(line);
                }
                follows_blank = true;
            }
            None
        })
    }

    fn lenient_line(&mut self, follows_blank: bool) -> Line {
        let (text, start, delimiter) = (self.text, self.at, self.delimiter);
        let span = self.line();
        let written = &text[start..span.end];
        // A quote in a remark opens nothing.
        let is_bare_remark = written.trim_start().starts_with('#');
        let mut scanner = Scanner { text: if is_bare_remark { &text[..span.end] } else { text }, at: start, delimiter };
        let cells = scanner.record().inspect(|_| self.at = self.at.max(scanner.at)).unwrap_or_else(|_| {
            let cell = |part: &str| Cell { text: part.trim_matches('"').to_owned(), span: span_of(text, part) };
            written.split(delimiter as char).map(cell).collect()
        });
        let mut line = Line::new(cells, follows_blank, self.at);
        if is_bare_remark && line.remark.is_some() {
            // A spreadsheet pads the line with delimiters; but in `# defaults.given.mark: ,` one is the value.
            let unpadded = written.trim().trim_end_matches(delimiter as char).trim_end();
            let is_value = unpadded.ends_with([':', '=']);
            line.remark = Some(if is_value { written.trim() } else { unpadded }.to_owned());
        }
        line
    }

    /// Where each of the remaining rows starts. `header` is as written, and has `width` cells.
    fn records(mut self, header: &str, width: usize) -> Result<(Records, Gaps), Fault> {
        let bytes = self.text.as_bytes();
        let (mut starts, mut widest, mut gaps) = (Vec::new(), 0, Gaps::default());
        while self.at < bytes.len() {
            let start = self.at;
            match plain_line(&bytes[start..], self.delimiter) {
                Some((length, count))
                    if length != header.len() || !bytes[start].eq_ignore_ascii_case(&header.as_bytes()[0]) =>
                {
                    self.at += length + if bytes[start + length] == b'\r' { 2 } else { 1 };
                    gaps.add_row();
                    starts.push(start);
                    widest = widest.max(count);
                    continue;
                }
                // It may be the header again.
                _ => {}
            }
            let (mut is_filled, mut may_swallow, mut count) = (false, None, 0);
            let end = loop {
                let RawCell { span, is_quoted, is_last } = self.cell()?;
                count += 1;
                is_filled = is_filled || !is_blank(&bytes[span.start..span.end]);
                if is_quoted && may_swallow.is_none() && self.text[span.start..span.end].contains(['\n', '\r']) {
                    may_swallow = Some(span);
                }
                if is_last {
                    break span.end;
                }
            };
            if let Some(cell) = may_swallow {
                self.refuse_swallowed_rows(Span { start, end }, cell, width)?;
            }
            // Where two exports were joined, the header comes again, perhaps behind a byte-order mark.
            let is_header = (end - start == header.len() || end - start == header.len() + 3)
                && width > 1
                && self.text[start..end].trim_start_matches('\u{FEFF}').eq_ignore_ascii_case(header);
            if !is_filled {
                gaps.add_empty(1, Span::at(start));
            } else if !is_header {
                gaps.add_row();
                starts.push(start);
                widest = widest.max(count);
            }
        }
        Ok((Records::Delimited { starts, delimiter: self.delimiter, widest, cut: record }, gaps))
    }

    fn refuse_swallowed_rows(&self, record: Span, cell: Span, width: usize) -> Result<(), Fault> {
        let (delimiter, inner) = (self.delimiter as char, &self.text[cell.start + 1..cell.end - 1]);
        let Some(count) = apparent_rows(&self.text[record.start..record.end], inner, delimiter, width) else {
            return Ok(());
        };
        Err(cell.fault(format!(
            "this quote runs over {} that look like rows; close it, and write a quote inside as \"\". \
             If they are one cell, put one more `{}` at the end of the last",
            text::count(count, "line"),
            text::one_line(&delimiter.to_string())
        )))
    }

    fn cell(&mut self) -> Result<RawCell, Fault> {
        let bytes = self.text.as_bytes();
        let (start, length, delimiter) = (self.at, bytes.len(), self.delimiter);
        let is_quoted = start < length && bytes[start] == b'"';
        let quotes_end = if is_quoted { self.closing_quote(start)? + 1 } else { start };
        let mut end = quotes_end;
        while end < length {
            match bytes[end] {
                b'\n' | b'\r' => break,
                byte if byte == delimiter => break,
                _ => end += 1,
            }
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

/// The length and the cells of a line that starts with a letter or digit and holds no quote, as most do. No row can run
/// until all are counted, so this is one tight loop.
fn plain_line(bytes: &[u8], delimiter: u8) -> Option<(usize, usize)> {
    let [b'0'..=b'9' | b'A'..=b'Z' | b'a'..=b'z', ..] = bytes else { return None };
    let (mut rest, mut count) = (bytes, 1);
    while let [byte, tail @ ..] = rest {
        match *byte {
            b'\n' => return Some((bytes.len() - rest.len(), count)),
            b'\r' if matches!(tail, [b'\n', ..]) => return Some((bytes.len() - rest.len(), count)),
            b'"' | b'\r' => return None,
            byte if byte == delimiter => count += 1,
            _ => {}
        }
        rest = tail;
    }
    None
}

fn unquote(written: &str) -> String {
    let text = written[1..written.len() - 1].replace("\"\"", "\"");
    // A line break inside quotes is the file's line end, not the value's.
    if text.contains('\r') { text.replace("\r\n", "\n").replace('\r', "\n") } else { text }
}

/// DOS ends a file with Ctrl-Z, and some programs pad one with NULs.
fn is_blank(mut cell: &[u8]) -> bool {
    while let [b' ' | b'\t' | 0x1A | 0, rest @ ..] | [0xC2, 0xA0, rest @ ..] = cell {
        cell = rest;
    }
    cell.is_empty()
}
