//! The one type of data that tables hold and subjects return.

pub mod bytes;
pub mod compare;
pub mod de;
pub mod json;
mod long;
pub mod node;
mod number;
pub mod paths;
pub mod probe;
pub mod ser;
mod some;
mod untyped;

use std::borrow::Cow;

pub use number::{Amount, Nearness, Number};
pub use untyped::{Content, Spelling, Untyped};

use crate::text;

/// A given, an expectation or a result.
#[derive(Debug, Clone)]
pub enum Value {
    /// Also `None` and `()`.
    Null,
    /// True or false.
    Bool(bool),
    /// An integer or a float.
    Number(Number),
    /// Text that is known to be text.
    Text(String),
    /// Text from a table, until something asks for a type.
    Untyped(Untyped),
    /// What a subject printed. It need not be UTF-8, and is read as JSON when held against anything but text.
    Printed(Vec<u8>),
    /// Items in order.
    List(Vec<Value>),
    /// Entries in written order.
    Map(Vec<(String, Value)>),
    /// A result that is `Some` of what a table could take for `None`, such as empty text. It stands for its content,
    /// but can also be expected as `{"Some": …}`.
    Some(Box<Value>),
}

impl Value {
    /// What to call this value's type in a message.
    pub fn kind(&self) -> &'static str {
        match self {
            Self::Null => "null",
            Self::Bool(_) => "a boolean",
            Self::Number(_) => "a number",
            Self::Text(_) | Self::Untyped(_) | Self::Printed(_) => "text",
            Self::List(_) => "a list",
            Self::Map(_) => "a map",
            Self::Some(inner) => inner.kind(),
        }
    }

    /// The value itself, if it is any kind of text.
    pub fn as_text(&self) -> Option<Cow<'_, str>> {
        match self {
            Self::Text(text) => Some(Cow::Borrowed(text)),
            Self::Untyped(untyped) => Some(Cow::Borrowed(&untyped.text)),
            Self::Printed(bytes) => Some(text::from_bytes(bytes)),
            Self::Some(inner) => inner.as_text(),
            _ => None,
        }
    }

    /// Text, a number or a boolean, as it was written.
    pub fn as_written(&self) -> Option<Cow<'_, str>> {
        match self {
            Self::Bool(flag) => Some(Cow::Borrowed(if *flag { "true" } else { "false" })),
            Self::Number(number) => Some(number.written()),
            _ => self.as_text(),
        }
    }

    /// As `as_written`, but with the very bytes of printed text.
    pub fn as_bytes(&self) -> Option<Cow<'_, [u8]>> {
        match self {
            Self::Printed(bytes) => Some(Cow::Borrowed(bytes)),
            Self::Untyped(untyped) => Some(Cow::Borrowed(untyped.bytes())),
            _ => self.as_written().map(|text| match text {
                Cow::Borrowed(text) => Cow::Borrowed(text.as_bytes()),
                Cow::Owned(text) => Cow::Owned(text.into_bytes()),
            }),
        }
    }

    /// The bytes that a list of small numbers stands for.
    pub fn as_byte_list(&self) -> Option<Vec<u8>> {
        let Self::List(items) = self else { return None };
        let byte = |item: &Self| {
            if let Some(Amount::Int(number)) = item.as_amount() { u8::try_from(number).ok() } else { None }
        };
        items.iter().map(byte).collect()
    }

    /// A scalar as it was written, and anything else as JSON.
    pub fn to_plain(&self) -> Cow<'_, str> {
        self.as_written().unwrap_or_else(|| Cow::Owned(json::compact(self)))
    }

    /// As a report shows it. Text is bare, unless its ends would go unseen.
    pub fn shown(&self) -> String {
        match (self, self.as_text()) {
            (_, Some(text)) if !text.is_empty() && text.trim() == text => text.into_owned(),
            (Self::Number(number), _) => number.written().into_owned(),
            _ => json::compact(self),
        }
    }

    /// The list or map that untyped text spells, or else the value itself.
    pub fn structure(&self) -> &Self {
        match self {
            Self::Untyped(untyped) => untyped.as_structure().unwrap_or(self),
            _ => self,
        }
    }

    /// Gives untyped text the one type that it has in JSON. What is not JSON is text.
    pub fn settle_as_json(&mut self) {
        match self {
            Self::Untyped(untyped) => {
                let typed = json::parse(&untyped.text).ok().or_else(|| untyped.resolved());
                *self = typed.unwrap_or_else(|| Self::Text(std::mem::take(&mut untyped.text)));
            }
            Self::List(items) => items.iter_mut().for_each(Self::settle_as_json),
            Self::Map(entries) => entries.iter_mut().for_each(|(_, value)| value.settle_as_json()),
            _ => {}
        }
    }

    /// A map's entry by its key, or a list's item by its number.
    pub fn get(&self, key: &str) -> Option<&Self> {
        match self.structure() {
            Self::Map(entries) => entries.iter().find(|(name, _)| name == key).map(|(_, value)| value),
            Self::List(items) => items.get(key.parse::<usize>().ok()?),
            _ => None,
        }
    }
}
