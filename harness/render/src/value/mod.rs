//! The one type of data that templates see.

mod arena;
mod convert;
mod converter;
mod deserialize;
pub mod digits;
pub(crate) mod exact;
mod keys;
mod map;
mod next;
pub mod number;
mod object;
mod serialize;
mod serializer;
mod shapes;
mod structs;
mod view;
mod wanted;

use std::borrow::Cow;
use std::sync::Arc;

pub use arena::{Arena, Node};
pub use converter::{Converter, Purpose};
pub use keys::{Key, Keys, fold_case};
pub use map::Map;
pub use number::BigInt;
pub use object::{Host, Object};
use serde::{Deserialize, Serialize};
pub use view::{Items, View};
pub use wanted::Wanted;

use crate::error::shorten;
use crate::{Limits, Result};

/// Data for a template. Cloning is cheap, as text, lists and maps are shared.
///
/// Make one with [`from_serialize`](Self::from_serialize), with `From`, by collecting values or pairs, or by
/// deserializing it from any self-describing format.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub enum Value {
    /// Nothing: `None`, `()`, or a missing variable.
    #[default]
    Null,
    /// Prints as `1` or `0`.
    Bool(bool),
    /// An integer.
    Int(i64),
    /// An integer of up to 128 bits that does not fit `Int`.
    BigInt(BigInt),
    /// Prints as C's `%.15g` does.
    Float(f64),
    /// A string.
    Text(Arc<str>),
    /// A list.
    List(Arc<[Value]>),
    /// A map that keeps its order.
    Map(Map),
    /// Something of the calling program's own.
    Object(Arc<dyn Object>),
}

/// Which values a condition takes as true. Null, `false`, zero, `""` and `"0"` never are.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Truth {
    /// Every list and map is true.
    Perl,
    /// An empty list is false.
    FilledList,
    /// An empty list or map is false.
    Filled,
}

impl Truth {
    #[inline]
    pub fn holds(self, value: &Value) -> bool {
        match value {
            Value::Null => false,
            Value::Bool(flag) => *flag,
            Value::Int(number) => *number != 0,
            Value::Float(number) => *number != 0.0,
            Value::Text(text) => Self::of_text(text),
            Value::List(items) => self.of_list(items.is_empty()),
            Value::Map(map) => self.of_map(map.is_empty()),
            Value::BigInt(_) | Value::Object(_) => true,
        }
    }

    #[inline]
    fn of_text(text: &str) -> bool {
        !matches!(text, "" | "0")
    }

    #[inline]
    fn of_list(self, is_empty: bool) -> bool {
        self == Self::Perl || !is_empty
    }

    #[inline]
    fn of_map(self, is_empty: bool) -> bool {
        self != Self::Filled || !is_empty
    }
}

/// For lending out a missing value.
pub static NULL: Value = Value::Null;

impl Value {
    /// Converts any serializable data. A `Value` inside it, even an [`Object`], is kept as it is.
    pub fn from_serialize<T: Serialize + ?Sized>(data: &T) -> Result<Self> {
        Self::from_serialize_within(data, &Limits::default())
    }

    /// As [`from_serialize`](Self::from_serialize), with another limit on nesting.
    pub fn from_serialize_within<T: Serialize + ?Sized>(data: &T, limits: &Limits) -> Result<Self> {
        Converter::with_copy(data, limits, Purpose::Value, Self::from_copy)
    }

    /// Lets `mark` replace each newtype, and each variant with no content, by its name.
    pub(crate) fn from_serialize_marking(data: &impl Serialize, mark: converter::Mark) -> Result<Self> {
        Converter::with_copy(data, &Limits::default(), Purpose::Marked(mark), Self::from_copy)
    }

    fn from_copy(root: &Node, arena: &Arena) -> Result<Self> {
        Ok(arena.to_value(*root))
    }

    /// Whether this is [`Value::Null`].
    #[inline]
    pub fn is_null(&self) -> bool {
        matches!(self, Self::Null)
    }

    /// The string, if this is one.
    pub fn as_str(&self) -> Option<&str> {
        if let Self::Text(text) = self { Some(text) } else { None }
    }

    /// The items, if this is a list.
    pub fn as_list(&self) -> Option<&[Value]> {
        if let Self::List(items) = self { Some(items) } else { None }
    }

    /// The map, if this is one.
    pub fn as_map(&self) -> Option<&Map> {
        if let Self::Map(map) = self { Some(map) } else { None }
    }

    /// A string, number or boolean as a template prints it; none for anything else, null included.
    pub fn to_text(&self) -> Option<Cow<'_, str>> {
        Some(match self {
            Self::Bool(flag) => Cow::Borrowed(if *flag { "1" } else { "0" }),
            Self::Int(number) => Cow::Owned(number.to_string()),
            Self::BigInt(number) => Cow::Owned(number.to_string()),
            Self::Float(number) => Cow::Owned(number::general(*number, 15)),
            Self::Text(text) => Cow::Borrowed(text),
            Self::Null | Self::List(_) | Self::Map(_) | Self::Object(_) => return None,
        })
    }

    /// How a message speaks of this value: `a list`, `the text "x"`.
    pub(crate) fn describe(&self) -> String {
        match self {
            Self::Null => "null".to_owned(),
            Self::Bool(flag) => flag.to_string(),
            Self::Int(_) | Self::BigInt(_) | Self::Float(_) => {
                format!("the number {}", self.to_text().unwrap_or_default())
            }
            Self::Text(text) => format!("the text {:?}", shorten(text, 40)),
            Self::List(_) => "a list".to_owned(),
            Self::Map(_) => "a map".to_owned(),
            Self::Object(_) => "an object".to_owned(),
        }
    }
}

/// Values of different variants differ, maps compare in order, and an object equals only itself.
impl PartialEq for Value {
    fn eq(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Null, Self::Null) => true,
            (Self::Bool(left), Self::Bool(right)) => left == right,
            (Self::Int(left), Self::Int(right)) => left == right,
            (Self::BigInt(left), Self::BigInt(right)) => left == right,
            (Self::Float(left), Self::Float(right)) => left == right,
            (Self::Text(left), Self::Text(right)) => left == right,
            (Self::List(left), Self::List(right)) => left == right,
            (Self::Map(left), Self::Map(right)) => left == right,
            (Self::Object(left), Self::Object(right)) => Arc::ptr_eq(left, right),
            _ => false,
        }
    }
}
