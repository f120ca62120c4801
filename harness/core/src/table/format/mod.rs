//! The spellings of a table. Each turns a file's text into documents, and knows nothing of row keys.

pub mod delimited;
mod header;
pub mod json;
#[cfg(feature = "markdown")]
mod markdown;
mod toml;
#[cfg(feature = "yaml")]
mod yaml;

use std::path::Path;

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

    /// The tables in a file.
    pub fn read(self, source: &Source) -> Result<Vec<Document>, Fault> {
        let document = match self {
            Self::Csv => delimited::read(&source.text, b',')?,
            Self::Tsv => delimited::read(&source.text, b'\t')?,
            Self::Markdown => return markdown::read(&source.text),
            Self::Yaml => Document::from_stream(yaml::parse(&source.text)?)?,
            Self::Toml | Self::Json | Self::JsonLines => Document::from_tree(self.parse_tree(&source.text)?)?,
        };
        Ok(vec![document])
    }

    /// The one value in a file of a format that nests.
    pub fn parse_tree(self, text: &str) -> Result<Node, Fault> {
        match self {
            Self::Toml => toml::parse(text),
            Self::Json => json::parse_node(text, Span::from(0..text.len())),
            Self::JsonLines => json::parse_lines(text),
            Self::Yaml => Ok(match <[Node; 1]>::try_from(yaml::parse(text)?) {
                Ok([document]) => document,
                Err(none) if none.is_empty() => Node::scalar(Value::Null, Span::at(0)),
                Err(documents) => Node { span: Span::from(0..text.len()), kind: NodeKind::List(documents) },
            }),
            Self::Csv | Self::Tsv | Self::Markdown => {
                Err(Fault::not_a_table(format!("a .{self} file cannot hold nested data; use JSON, TOML or YAML")))
            }
        }
    }
}

/// Where `part`, which is a slice of `text`, stands in it.
fn span_of(text: &str, part: &str) -> Span {
    let start = part.as_ptr().addr() - text.as_ptr().addr();
    Span { start, end: start + part.len() }
}

#[cfg(not(all(feature = "markdown", feature = "yaml")))]
fn needs(feature: &str) -> String {
    format!("this file needs playtable's `{feature}` feature; add `features = [\"{feature}\"]` to it in Cargo.toml")
}

#[cfg(not(feature = "markdown"))]
mod markdown {
    use super::{Document, Fault, Span, header, needs};

    /// Most Markdown files hold no table, and those are still passed over.
    pub fn read(text: &str) -> Result<Vec<Document>, Fault> {
        let is_check = |cell: &str| header::is_check(cell) || header::misspelt_check(cell).is_some();
        let mut cells = text.lines().filter(|line| line.contains('|')).flat_map(|line| line.split(['|', '`', '*']));
        Err(if cells.any(is_check) {
            Span::at(0).fault(needs("markdown"))
        } else {
            Fault::not_a_table(needs("markdown"))
        })
    }
}

#[cfg(not(feature = "yaml"))]
mod yaml {
    use super::{Fault, Node, Span, needs};

    pub fn parse(_: &str) -> Result<Vec<Node>, Fault> {
        Err(Span::at(0).fault(needs("yaml")))
    }
}
