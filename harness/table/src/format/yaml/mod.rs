//! YAML.

#[cfg(feature = "yaml")]
mod read;
mod write;

#[cfg(feature = "yaml")]
use read::parse;

use super::{Clues, Editable, Format, Refusal, Writer, nested, pasted};
use crate::document::Document;
use crate::source::{Fault, Span};
use crate::value::Value;
use crate::value::node::{Node, NodeKind, Repeats};

pub struct Yaml;

impl Format for Yaml {
    fn extensions(&self) -> &'static [&'static str] {
        &["yaml", "yml"]
    }

    fn read(&self, text: &str, _: &Clues<'_>) -> Result<Vec<Document>, Fault> {
        Ok(vec![Document::from_stream(pasted::explained(text, |text| parse(text, Repeats::Refused))?)?])
    }

    fn tree(&self, text: &str) -> Result<Node, Fault> {
        Ok(whole(text, pasted::explained(text, |text| parse(text, Repeats::Refused))?))
    }

    fn data(&self, text: &str) -> Option<Result<Node, Fault>> {
        Some(parse(text, Repeats::LastWins).map(|documents| whole(text, documents)))
    }

    fn spell(&self, value: &Value) -> Result<String, Refusal> {
        write::document(value)
    }

    fn writer<'a>(&self, table: Editable<'a>) -> Option<Box<dyn Writer + 'a>> {
        nested::writer(write::Yaml(table.text), table)
    }
}

/// The one document of a text, or else a list of them.
fn whole(text: &str, documents: Vec<Node>) -> Node {
    match <[Node; 1]>::try_from(documents) {
        Ok([document]) => document,
        Err(none) if none.is_empty() => Node::scalar(Value::Null, Span::at(0)),
        Err(documents) => Node { span: Span::from(0..text.len()), kind: NodeKind::List(documents) },
    }
}

#[cfg(not(feature = "yaml"))]
fn parse(_: &str, _: Repeats) -> Result<Vec<Node>, Fault> {
    Err(Span::at(0).fault(super::needs("yaml")))
}
