//! CSV and TSV.

mod read;
mod write;

use super::{Clues, Editable, Format, Writer, flat, pasted};
use crate::document::grid::{Grid, Records};
use crate::document::{Body, Document};
use crate::source::Fault;
use crate::value::node::Node;

pub const CSV: Delimited = Delimited { extensions: &["csv"], usual: b',' };
pub const TSV: Delimited = Delimited { extensions: &["tsv", "tab"], usual: b'\t' };

pub struct Delimited {
    extensions: &'static [&'static str],
    /// The delimiter that the extension stands for. A file may turn out to have another.
    usual: u8,
}

impl Format for Delimited {
    fn extensions(&self) -> &'static [&'static str] {
        self.extensions
    }

    fn read(&self, text: &str, clues: &Clues<'_>) -> Result<Vec<Document>, Fault> {
        if text.starts_with(pasted::FENCE) {
            return Err(pasted::fenced());
        }
        Ok(vec![read::read(text, self.usual, clues)?])
    }

    fn data(&self, text: &str) -> Option<Result<Node, Fault>> {
        Some(read::data(text, self.usual))
    }

    fn writer<'a>(&self, table: Editable<'a>) -> Option<Box<dyn Writer + 'a>> {
        let Body::Grid(Grid { records: Records::Delimited { delimiter, .. }, .. }) = *table.body else { return None };
        flat::write::writer(write::Delimited { text: table.text, delimiter: delimiter.into() }, table)
    }
}
