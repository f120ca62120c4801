//! The spellings of a table. Each turns a file's text into documents, and knows nothing of row keys.

pub mod delimited;
mod header;
pub mod json;
#[cfg(feature = "markdown")]
mod markdown;
#[cfg(not(all(feature = "markdown", feature = "workbooks", feature = "yaml")))]
mod missing;
mod toml;
mod top;
#[cfg(feature = "workbooks")]
pub mod workbook;
#[cfg(feature = "yaml")]
mod yaml;

use std::borrow::Cow;
use std::path::Path;

#[cfg(not(feature = "markdown"))]
use missing::markdown;
#[cfg(not(feature = "workbooks"))]
pub use missing::workbook;
#[cfg(not(feature = "yaml"))]
use missing::yaml;

use super::document::Document;
use super::node::{Node, NodeKind};
use crate::source::{Fault, Source, Span};
use crate::value::Value;
use crate::words::{Word, words};
use crate::{Error, ErrorKind, text};

words! {
    /// A spelling, by its file extensions.
    pub enum FileFormat {
        Toml = "toml",
        Json = "json",
        JsonLines = "jsonl" | "ndjson",
        Csv = "csv",
        Tsv = "tsv" | "tab",
        Yaml = "yaml" | "yml",
        Markdown = "md" | "markdown",
        Xlsx = "xlsx" | "xlsm",
        Ods = "ods",
    }
}

/// What helps to tell a flat table from other data, and its header from a title.
#[derive(Debug, Default)]
pub struct Clues<'a> {
    /// The file came from a folder or a glob, so it may be something else.
    pub is_scanned: bool,
    /// The fields of `given` that the caller's subject takes by name.
    pub fields: &'a [String],
}

impl Clues<'_> {
    fn takes(&self, header: &str) -> bool {
        let first = header.split('.').next().unwrap_or_default();
        self.fields.iter().any(|field| field.eq_ignore_ascii_case(first))
    }
}

impl FileFormat {
    pub fn of(path: &Path) -> Option<Self> {
        Self::from_word(&path.extension()?.to_str()?.trim().to_ascii_lowercase())
    }

    /// As `of`, for a file that was asked for by name.
    pub fn require(path: &Path, label: &str) -> Result<Self, Error> {
        Self::of(path).ok_or_else(|| {
            let message = format!("a table's file name ends in one of {}", text::listing(Self::SPELLINGS));
            Error::new(ErrorKind::NotATable, message).in_file(label)
        })
    }

    /// Whether the file is an archive of sheets, and not text.
    pub fn is_workbook(self) -> bool {
        matches!(self, Self::Xlsx | Self::Ods)
    }

    /// The tables in a file of text.
    pub fn read(self, source: &Source, clues: &Clues<'_>) -> Result<Vec<Document>, Fault> {
        let document = match self {
            Self::Csv | Self::Tsv if source.text.starts_with(FENCE) => return Err(fenced()),
            Self::Csv => delimited::read(&source.text, b',', clues)?,
            Self::Tsv => delimited::read(&source.text, b'\t', clues)?,
            Self::Xlsx | Self::Ods => return Err(Fault::not_a_table("a workbook is not text; load it from its file")),
            Self::Markdown => return markdown::read(&source.text),
            Self::Yaml => Document::from_stream(explained(&source.text, yaml::parse)?)?,
            Self::Toml | Self::Json | Self::JsonLines => Document::from_tree(self.parse_tree(&source.text)?)?,
        };
        Ok(vec![document])
    }

    /// The one value in a file of a format that nests.
    pub fn parse_tree(self, text: &str) -> Result<Node, Fault> {
        match self {
            Self::Toml => explained(text, toml::parse),
            Self::Json => explained(text, |text| json::parse_node(text, Span::from(0..text.len()))),
            Self::JsonLines => explained(text, json::parse_lines),
            Self::Yaml => Ok(match <[Node; 1]>::try_from(explained(text, yaml::parse)?) {
                Ok([document]) => document,
                Err(none) if none.is_empty() => Node::scalar(Value::Null, Span::at(0)),
                Err(documents) => Node { span: Span::from(0..text.len()), kind: NodeKind::List(documents) },
            }),
            Self::Csv | Self::Tsv | Self::Markdown | Self::Xlsx | Self::Ods => {
                Err(Fault::not_a_table(format!("a .{self} file cannot hold nested data; use JSON, TOML or YAML")))
            }
        }
    }
}

const FENCE: &str = "```";

fn fenced() -> Fault {
    Span::at(0).fault("the file was pasted with its Markdown fence; remove this line and the last")
}

/// Parses the text. Where that fails on what pasting from a page or a document leaves, the fault says so.
fn explained<T>(text: &str, parse: fn(&str) -> Result<T, Fault>) -> Result<T, Fault> {
    parse(text).map_err(|mut fault| {
        if text.starts_with(FENCE) {
            return fenced();
        }
        // A parser may only stumble on the next line.
        let (before, after) = text.split_at(text.floor_char_boundary(fault.span.start));
        let near = before.rsplit('\n').take(2).chain(after.split('\n').take(1));
        let stray = near.flat_map(|line| line.chars().take(200)).find_map(|c| match c {
            '\u{A0}' => Some("a no-break space"),
            '“' | '”' => Some("a curly quote"),
            _ => None,
        });
        fault.message.extend(stray.map(|stray| format!(". There is {stray} nearby, which may need to be a plain one")));
        fault
    })
}

/// Where `part`, which is a slice of `text`, stands in it.
fn span_of(text: &str, part: &str) -> Span {
    let start = part.as_ptr().addr() - text.as_ptr().addr();
    Span { start, end: start + part.len() }
}

/// The text with LF for each CR that ends a line alone, which not every parser takes. No offset moves.
fn without_lone_returns(text: &str) -> Cow<'_, str> {
    if !text.contains('\r') {
        return Cow::Borrowed(text);
    }
    Cow::Owned(text.split("\r\n").map(|line| line.replace('\r', "\n")).collect::<Vec<_>>().join("\r\n"))
}
