//! TOML.

mod read;
mod write;

use super::transcript::case_file;
use super::{Clues, Editable, Format, Refusal, Writer, nested, pasted};
use crate::document::Document;
use crate::source::Fault;
use crate::value::Value;
use crate::value::node::Node;

pub struct Toml;

impl Format for Toml {
    fn extensions(&self) -> &'static [&'static str] {
        &["toml"]
    }

    fn read(&self, text: &str, _: &Clues<'_>) -> Result<Vec<Document>, Fault> {
        let root = self.tree(text)?;
        Ok(vec![if case_file::is_meant(&root) { case_file::read(&root)? } else { Document::from_tree(root)? }])
    }

    fn tree(&self, text: &str) -> Result<Node, Fault> {
        pasted::explained(text, read::parse)
    }

    fn spell(&self, value: &Value) -> Result<String, Refusal> {
        write::document(value)
    }

    fn data(&self, text: &str) -> Option<Result<Node, Fault>> {
        Some(self.tree(text))
    }

    fn writer<'a>(&self, table: Editable<'a>) -> Option<Box<dyn Writer + 'a>> {
        nested::writer(write::Toml(table.text), table)
    }
}
