//! The spellings of a table. Each turns a file's text into documents, and knows nothing of row keys.

pub mod delimited;
pub mod json;
mod toml;

use std::path::Path;

use super::document::Document;
use super::node::Node;
use crate::source::{Fault, Source, Span};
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
            Self::Csv | Self::Tsv => {
                Err(Fault::not_a_table(format!("a .{self} file cannot hold nested data; use JSON or TOML")))
            }
        }
    }
}
