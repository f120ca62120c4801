//! A file's text, and places in it.

use std::fs::File;
use std::io::Read;
use std::ops::Range;
use std::path::{Component, Path, PathBuf};
use std::sync::OnceLock;

use crate::encoding::Encoding;
use crate::error::{Excerpt, Place};
use crate::limits::Limit;
use crate::{Error, ErrorKind, text};

/// How many characters an excerpt shows on each side of a fault.
const EXCERPT_REACH: usize = 60;

/// A stretch of a [`Source`], in bytes of its decoded text.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub struct Span {
    /// The first byte.
    pub start: usize,
    /// The byte after the last.
    pub end: usize,
}

impl Span {
    /// The empty stretch at the offset.
    pub fn at(offset: usize) -> Self {
        Self { start: offset, end: offset }
    }

    /// A mistake in a table, here.
    pub fn fault(self, message: impl Into<String>) -> Fault {
        Fault { span: self, message: message.into(), kind: ErrorKind::Table }
    }
}

impl From<Range<usize>> for Span {
    fn from(range: Range<usize>) -> Self {
        Self { start: range.start, end: range.end }
    }
}

/// A mistake at a place in some source. [`Source::error`] makes an [`Error`] of it.
#[derive(Debug)]
pub struct Fault {
    /// Where it is.
    pub span: Span,
    /// What is wrong, and the way out.
    pub message: String,
    /// What kind of error it becomes.
    pub kind: ErrorKind,
}

impl Fault {
    /// The file is sound but holds something else, so a folder scan may pass over it.
    pub fn not_a_table(message: impl Into<String>) -> Self {
        Self { span: Span::at(0), message: message.into(), kind: ErrorKind::NotATable }
    }
}

/// Where a source's text came from.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Origin {
    /// Read from a file, which spells it so.
    File(Encoding),
    /// Handed over as a string.
    Memory,
    /// A sheet of a workbook, written out with one line for each of its rows.
    Workbook,
    /// A table in Rust code. It has no text, and its offsets are line numbers.
    Rust,
}

/// The decoded text of a file that a user wrote.
#[derive(Debug)]
pub struct Source {
    /// Where it was read from.
    pub path: PathBuf,
    /// The path as reports show it.
    pub label: String,
    /// With no byte-order mark.
    pub text: String,
    /// What kind of thing it came from.
    pub origin: Origin,
    /// The sheet's name, if the file is a workbook.
    pub sheet: Option<String>,
    /// Its console blocks were asked for, whether or not it asks for that itself.
    pub wants_transcripts: bool,
    line_starts: OnceLock<Vec<usize>>,
}

impl Source {
    /// A text that is already decoded.
    pub fn new(path: PathBuf, label: String, text: String, origin: Origin) -> Self {
        Self { path, label, text, origin, sheet: None, wants_transcripts: false, line_starts: OnceLock::new() }
    }

    /// Reads and decodes the file at `path`, which messages call `label`.
    pub fn read(path: &Path, label: &str) -> Result<Self, Error> {
        Self::decode(path, label, read_bytes(path))
    }

    /// Reads and decodes all of standard input.
    pub fn read_input() -> Result<Self, Error> {
        Self::decode(Path::new("-"), "standard input", read_bounded(std::io::stdin(), 0))
    }

    fn decode(path: &Path, label: &str, bytes: Result<Vec<u8>, Error>) -> Result<Self, Error> {
        let (text, encoding) = Encoding::decode(bytes.map_err(|error| error.in_file(label))?, label)?;
        Ok(Self::new(path.to_owned(), label.to_owned(), text, Origin::File(encoding)))
    }

    /// The decoded text.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// The folder that holds the file.
    pub fn folder(&self) -> &Path {
        self.path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
    }

    /// What reports call the file that this one names as `path`.
    pub fn label_of(&self, path: &Path) -> String {
        let mut label = PathBuf::new();
        for step in Path::new(&self.label).with_file_name(path).components() {
            let can_go_up = matches!(label.components().next_back(), Some(Component::Normal(_)));
            match step {
                Component::CurDir => {}
                Component::ParentDir if can_go_up => drop(label.pop()),
                step => label.push(step),
            }
        }
        text::path(&label).into_owned()
    }

    /// The line, from 1, that holds `offset`.
    pub fn line(&self, offset: usize) -> usize {
        if self.origin == Origin::Rust {
            return offset;
        }
        self.line_starts().partition_point(|&start| start <= offset)
    }

    /// The fault, with this file's name, its line and an excerpt.
    pub fn error(&self, fault: Fault) -> Error {
        let place = self.sheet.as_ref().map(|sheet| format!("in the sheet `{sheet}`: ")).unwrap_or_default();
        let error = Error::new(fault.kind, place + &fault.message);
        if fault.kind == ErrorKind::NotATable {
            return error.in_file(&self.label);
        }
        let offset = fault.span.start;
        error.at(Place { file: self.label.clone(), line: Some(self.line(offset)), excerpt: self.excerpt(offset) })
    }

    fn excerpt(&self, offset: usize) -> Option<Excerpt> {
        if self.origin == Origin::Rust {
            return None;
        }
        let offset = text::boundary(&self.text, offset);
        let before = &self.text[self.line_starts()[self.line(offset) - 1]..offset];
        let before = match before.char_indices().nth_back(EXCERPT_REACH) {
            Some((cut, _)) => format!("…{}", &before[cut..]),
            None => before.to_owned(),
        };
        let after = self.text[offset..].split(['\n', '\r']).next().unwrap_or_default();
        Some(Excerpt { before, after: text::shorten(after, EXCERPT_REACH).into_owned() })
    }

    fn line_starts(&self) -> &[usize] {
        self.line_starts.get_or_init(|| {
            let mut starts = vec![0];
            let mut rest = self.text.as_bytes();
            while let [byte, tail @ ..] = rest {
                if *byte == b'\n' || (*byte == b'\r' && !matches!(tail, [b'\n', ..])) {
                    starts.push(self.text.len() - tail.len());
                }
                rest = tail;
            }
            starts
        })
    }
}

/// The bytes of a file, unless there are more than a table may have.
pub fn read_bytes(path: &Path) -> Result<Vec<u8>, Error> {
    let file = File::open(path).map_err(unreadable)?;
    let size = file.metadata().map_err(unreadable)?.len();
    read_bounded(file, size)
}

/// As [`read_bytes`], but a pipe is refused: opening one waits for a writer.
pub(crate) fn read_plain_file(path: &Path) -> Result<Vec<u8>, Error> {
    match path.metadata() {
        Ok(facts) if facts.is_file() => read_bounded(File::open(path).map_err(unreadable)?, facts.len()),
        Ok(_) => Err(Error::io("read it", "it is not a plain file")),
        Err(cause) => Err(unreadable(cause)),
    }
}

fn unreadable(cause: std::io::Error) -> Error {
    Error::io("read it", cause)
}

/// All that `file` gives, which is expected to be `size` bytes.
fn read_bounded(file: impl Read, size: u64) -> Result<Vec<u8>, Error> {
    let too_large = || Error::new(ErrorKind::Table, Limit::TableSize.exceeded("the file is larger than"));
    let limit = Limit::TableSize.get() as u64;
    if size > limit {
        return Err(too_large());
    }
    let mut bytes = Vec::with_capacity(size as usize);
    // A pipe has no size, so the read is bounded too.
    file.take(limit.saturating_add(1)).read_to_end(&mut bytes).map_err(unreadable)?;
    if bytes.len() as u64 > limit { Err(too_large()) } else { Ok(bytes) }
}

/// Where `part`, which is a slice of `text`, stands in it.
pub(crate) fn span_of(text: &str, part: &str) -> Span {
    let start = part.as_ptr().addr() - text.as_ptr().addr();
    Span { start, end: start + part.len() }
}
