//! JSON and JSON Lines. Values are read by `value::json`, since cells and output hold JSON too.

mod write;

use write::Layout;

use super::{Clues, Editable, Format, Writer, nested, pasted};
use crate::document::Document;
use crate::source::{Fault, Span, span_of};
use crate::value::json::{parse_data, parse_node};
use crate::value::node::{Node, NodeKind, Repeats};

pub struct Json;

pub struct JsonLines;

impl Format for Json {
    fn extensions(&self) -> &'static [&'static str] {
        &["json"]
    }

    fn read(&self, text: &str, _: &Clues<'_>) -> Result<Vec<Document>, Fault> {
        Ok(vec![Document::from_tree(self.tree(text)?)?])
    }

    fn tree(&self, text: &str) -> Result<Node, Fault> {
        pasted::explained(text, |text| parse_node(text, Span::from(0..text.len())))
    }

    fn data(&self, text: &str) -> Option<Result<Node, Fault>> {
        Some(parse_data(text, Span::from(0..text.len()), Repeats::LastWins))
    }

    fn writer<'a>(&self, table: Editable<'a>) -> Option<Box<dyn Writer + 'a>> {
        nested::writer(write::Json::new(table.text, Layout::OneValue, table.body.records()?), table)
    }
}

impl Format for JsonLines {
    fn extensions(&self) -> &'static [&'static str] {
        &["jsonl", "ndjson"]
    }

    fn read(&self, text: &str, _: &Clues<'_>) -> Result<Vec<Document>, Fault> {
        Ok(vec![Document::from_tree(self.tree(text)?)?])
    }

    fn tree(&self, text: &str) -> Result<Node, Fault> {
        pasted::explained(text, |text| parse_lines(text, Repeats::Refused))
    }

    fn data(&self, text: &str) -> Option<Result<Node, Fault>> {
        Some(parse_lines(text, Repeats::LastWins))
    }

    fn writer<'a>(&self, table: Editable<'a>) -> Option<Box<dyn Writer + 'a>> {
        nested::writer(write::Json::new(table.text, Layout::RowALine, table.body.records()?), table)
    }
}

/// One value a line, as a list.
fn parse_lines(text: &str, repeats: Repeats) -> Result<Node, Fault> {
    let lines = text.split(['\n', '\r']).filter(|line| !line.trim().is_empty());
    let items = lines.map(|line| parse_data(text, span_of(text, line), repeats)).collect::<Result<_, _>>()?;
    Ok(Node { span: Span::from(0..text.len()), kind: NodeKind::List(items) })
}
