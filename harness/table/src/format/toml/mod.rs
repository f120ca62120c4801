//! TOML.

mod read;
mod write;

use super::{Clues, Editable, Format, Writer, nested, pasted};
use crate::document::Document;
use crate::source::Fault;
use crate::value::node::Node;

pub struct Toml;

impl Format for Toml {
    fn extensions(&self) -> &'static [&'static str] {
        &["toml"]
    }

    fn read(&self, text: &str, _: &Clues<'_>) -> Result<Vec<Document>, Fault> {
        Ok(vec![Document::from_tree(self.tree(text)?)?])
    }

    fn tree(&self, text: &str) -> Result<Node, Fault> {
        pasted::explained(text, read::parse)
    }

    fn writer<'a>(&self, table: Editable<'a>) -> Option<Box<dyn Writer + 'a>> {
        nested::writer(write::Toml(table.text), table)
    }
}
