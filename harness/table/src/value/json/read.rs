//! From JSON text to values that keep their places.

use crate::text;
use std::fmt;

use serde_core::de::{Deserializer, MapAccess, Visitor};
use serde_json::value::RawValue;

use crate::limits::Limit;
use crate::source::{Fault, Span, span_of};
use crate::value::node::{Entry, Node, NodeKind, Repeats};
use crate::value::{Amount, Number, Value};

/// The one value that `span` of `text` holds.
pub fn parse_node(text: &str, span: Span) -> Result<Node, Fault> {
    parse_data(text, span, Repeats::Refused)
}

/// As [`parse_node`], with a choice of what becomes of repeated keys.
pub fn parse_data(text: &str, span: Span, repeats: Repeats) -> Result<Node, Fault> {
    let reader = Reader { text, repeats };
    let part = &text[span.start..span.end];
    // A raw value is a slice of the text, which gives each value's place and each number as it was typed.
    let raw: &RawValue = serde_json::from_str(part).map_err(|error| reader.fault(part, &error))?;
    reader.node(raw.get(), 0)
}

struct Reader<'a> {
    text: &'a str,
    repeats: Repeats,
}

impl Reader<'_> {
    fn node(&self, raw: &str, depth: usize) -> Result<Node, Fault> {
        let span = span_of(self.text, raw);
        let scalar = match raw.as_bytes()[0] {
            b'[' | b'{' if depth >= Limit::Nesting.get() => {
                return Err(span.fault(Limit::Nesting.exceeded("this nests deeper than")));
            }
            b'[' => {
                let items: Vec<&RawValue> = serde_json::from_str(raw).map_err(|error| self.fault(raw, &error))?;
                let items = items.iter().map(|item| self.node(item.get(), depth + 1)).collect::<Result<_, _>>()?;
                return Ok(Node { span, kind: NodeKind::List(items) });
            }
            b'{' => {
                let pairs = serde_json::Deserializer::from_str(raw).deserialize_map(Pairs);
                let mut entries = Vec::new();
                for (key, value) in pairs.map_err(|error| self.fault(raw, &error))? {
                    let (key_span, value) = (span_of(self.text, key.get()), self.node(value.get(), depth + 1)?);
                    entries.push(match self.string(key.get())? {
                        Value::Text(key) => Entry { key, key_span, value },
                        key => Entry { key: key.to_plain().into_owned(), key_span, value: Node::scalar(key, key_span) },
                    });
                }
                return self.repeats.map(entries, span);
            }
            b'"' => self.string(raw)?,
            b't' => Value::Bool(true),
            b'f' => Value::Bool(false),
            b'n' => Value::Null,
            _ => {
                let amount =
                    Amount::parse(raw).ok_or_else(|| span.fault("this number is too large; put it in quotes"))?;
                Value::Number(Number::spelled(amount, raw))
            }
        };
        Ok(Node::scalar(scalar, span))
    }

    /// JSON allows half of a surrogate pair, which no text can hold. Such a string is kept as bytes that equal no text.
    fn string(&self, raw: &str) -> Result<Value, Fault> {
        if !raw.as_bytes().contains(&b'\\') {
            return Ok(Value::Text(raw[1..raw.len() - 1].to_owned()));
        }
        let bytes = serde_json::Deserializer::from_str(raw).deserialize_bytes(Bytes);
        let text = String::from_utf8(bytes.map_err(|error| self.fault(raw, &error))?);
        Ok(text.map_or_else(|error| Value::Printed(error.into_bytes()), Value::Text))
    }

    /// Places an error from parsing `part` in the whole text.
    fn fault(&self, part: &str, error: &serde_json::Error) -> Fault {
        let line_start: usize = part.split_inclusive('\n').take(error.line().saturating_sub(1)).map(str::len).sum();
        let offset = text::boundary(part, line_start + error.column().saturating_sub(1));
        let message = error.to_string();
        let message = message.split(" at line ").next().unwrap_or_default();
        let (before, after) = part.split_at(offset);
        let mend = if after.starts_with([']', '}']) && before.trim_end().ends_with(',') {
            "remove the comma before this"
        } else if after.starts_with(['/', '#']) {
            "JSON has no comments, but a row may have an `about`"
        } else if ["NaN", "Infinity", "True", "False", "None"].iter().any(|word| after.starts_with(word)) {
            "JSON has only numbers, `true`, `false` and `null` outside quotes"
        } else if part.trim() == "[" || message.starts_with("trailing characters") {
            "a .json file holds one value, and a .jsonl file one on each line"
        } else if error.is_eof() {
            "close the quote or bracket that is still open"
        } else if message.starts_with("expected `,`") {
            "a comma may be missing before this"
        } else {
            "keys and text go in double quotes, with `\\` before a quote or backslash inside"
        };
        Span::at(span_of(self.text, part).start + offset).fault(format!("bad JSON: {message}; {mend}"))
    }
}

struct Bytes;

impl Visitor<'_> for Bytes {
    type Value = Vec<u8>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a string")
    }

    fn visit_bytes<E>(self, bytes: &[u8]) -> Result<Vec<u8>, E> {
        Ok(bytes.to_vec())
    }
}

/// A map's entries in written order, repeats included.
struct Pairs;

impl<'de> Visitor<'de> for Pairs {
    type Value = Vec<(&'de RawValue, &'de RawValue)>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a map")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Self::Value, A::Error> {
        std::iter::from_fn(|| map.next_entry().transpose()).collect()
    }
}
