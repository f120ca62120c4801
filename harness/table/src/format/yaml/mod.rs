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
use crate::value::node::{Node, NodeKind};

pub struct Yaml;

impl Format for Yaml {
    fn extensions(&self) -> &'static [&'static str] {
        &["yaml", "yml"]
    }

    fn read(&self, text: &str, _: &Clues<'_>) -> Result<Vec<Document>, Fault> {
        Ok(vec![Document::from_stream(pasted::explained(text, parse)?)?])
    }

    fn tree(&self, text: &str) -> Result<Node, Fault> {
        Ok(match <[Node; 1]>::try_from(pasted::explained(text, parse)?) {
            Ok([document]) => document,
            Err(none) if none.is_empty() => Node::scalar(Value::Null, Span::at(0)),
            Err(documents) => Node { span: Span::from(0..text.len()), kind: NodeKind::List(documents) },
        })
    }

    fn spell(&self, value: &Value) -> Result<String, Refusal> {
        write::document(value)
    }

    fn writer<'a>(&self, table: Editable<'a>) -> Option<Box<dyn Writer + 'a>> {
        nested::writer(write::Yaml(table.text), table)
    }
}

#[cfg(not(feature = "yaml"))]
fn parse(_: &str) -> Result<Vec<Node>, Fault> {
    Err(Span::at(0).fault(super::needs("yaml")))
}
