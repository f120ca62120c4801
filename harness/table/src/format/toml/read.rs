//! Reading TOML.

use toml::Spanned;
use toml::de::{DeTable, DeValue};

use crate::format::pasted;
use crate::source::{Fault, Span};
use crate::value::node::{Entry, Node, NodeKind};
use crate::value::{Amount, Number, Value};

pub fn parse(text: &str) -> Result<Node, Fault> {
    let text = &*pasted::without_lone_returns(text);
    let root = DeTable::parse(text).map_err(|error| {
        Span::from(error.span().unwrap_or_default()).fault(format!("bad TOML: {}", error.message().trim_end()))
    })?;
    table(text, root.into_inner(), Span::from(0..text.len()))
}

fn table(text: &str, table: DeTable<'_>, span: Span) -> Result<Node, Fault> {
    let mut entries = Vec::with_capacity(table.len());
    for (key, value) in table {
        entries.push(Entry {
            key_span: key.span().into(),
            key: key.into_inner().into_owned(),
            value: node(text, value)?,
        });
    }
    // The crate's `preserve_order` feature would do this, but would also reorder the maps of the code under test.
    entries.sort_by_key(|entry| entry.key_span.start);
    Ok(Node { span, kind: NodeKind::Map(entries) })
}

fn node(text: &str, value: Spanned<DeValue<'_>>) -> Result<Node, Fault> {
    let span = Span::from(value.span());
    let written = &text[value.span()];
    let number = |amount: Option<Amount>| match amount {
        Some(amount) => Ok(Value::Number(Number::spelled(amount, written))),
        None => Err(span.fault("this number is too large; put it in quotes")),
    };
    let scalar = match value.into_inner() {
        DeValue::Table(entries) => return table(text, entries, span),
        DeValue::Array(items) => {
            let items = items.into_iter().map(|item| node(text, item)).collect::<Result<_, _>>()?;
            return Ok(Node { span, kind: NodeKind::List(items) });
        }
        // A literal line break inside `"""` is the file's line end, not the value's.
        DeValue::String(_) if written.contains("\r\n") => match DeValue::parse(&written.replace("\r\n", "\n")) {
            Ok(string) => Value::Text(string.get_ref().as_str().unwrap_or_default().to_owned()),
            Err(error) => return Err(span.fault(format!("bad TOML: {}", error.message()))),
        },
        DeValue::String(string) => Value::Text(string.into_owned()),
        DeValue::Boolean(flag) => Value::Bool(flag),
        DeValue::Datetime(_) => Value::Text(written.to_owned()),
        DeValue::Float(float) => number(Amount::parse(float.as_str()))?,
        DeValue::Integer(integer) => number(match integer.radix() {
            10 => Amount::parse(integer.as_str()),
            radix => u128::from_str_radix(integer.as_str(), radix).ok().map(Amount::unsigned),
        })?,
    };
    Ok(Node::scalar(scalar, span))
}
