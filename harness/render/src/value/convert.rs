//! Values from Rust's own types.

use std::borrow::Cow;
use std::sync::Arc;

use super::{Map, Value, number};

macro_rules! from {
    ($variant:ident: $($source:ty),*) => {$(
        impl From<$source> for Value {
            fn from(value: $source) -> Self {
                Self::$variant(value.into())
            }
        }
    )*};
}

from!(Bool: bool);
from!(Int: i8, i16, i32, i64, u8, u16, u32);
from!(Float: f64);
from!(Text: &str, String, Arc<str>, Cow<'_, str>);
from!(Map: Map);

impl From<u64> for Value {
    fn from(number: u64) -> Self {
        i128::from(number).into()
    }
}

impl From<usize> for Value {
    fn from(number: usize) -> Self {
        (number as u128).into()
    }
}

impl From<f32> for Value {
    /// Goes by the shortest decimal form, so that `0.1` does not print as `0.100000001490116`.
    fn from(number: f32) -> Self {
        Self::Float(number::widen(number))
    }
}

impl<T: Into<Value>> From<Option<T>> for Value {
    fn from(value: Option<T>) -> Self {
        value.map_or(Self::Null, Into::into)
    }
}

impl<T: Into<Value>> From<Vec<T>> for Value {
    fn from(items: Vec<T>) -> Self {
        items.into_iter().map(Into::into).collect()
    }
}

impl FromIterator<Value> for Value {
    fn from_iter<I: IntoIterator<Item = Value>>(items: I) -> Self {
        Self::List(items.into_iter().collect())
    }
}

impl<K: AsRef<str>, V: Into<Value>> FromIterator<(K, V)> for Value {
    fn from_iter<I: IntoIterator<Item = (K, V)>>(entries: I) -> Self {
        Self::Map(entries.into_iter().collect())
    }
}
