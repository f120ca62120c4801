//! A loaded file as bytes. To serde a `Vec<u8>` is a list like any other.

use std::fmt;

use serde_core::de::value::SeqDeserializer;
use serde_core::de::{Deserialize, Deserializer, IntoDeserializer, Visitor};
use serde_core::forward_to_deserialize_any;

use super::de::Misfit;

/// The very bytes of a file, whatever they spell. No other value fits.
pub struct FileBytes(pub Vec<u8>);

impl<'de> Deserialize<'de> for FileBytes {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_bytes(Self(Vec::new()))
    }
}

impl Visitor<'_> for FileBytes {
    type Value = Self;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a file")
    }

    fn visit_bytes<E>(self, bytes: &[u8]) -> Result<Self, E> {
        Ok(Self(bytes.to_vec()))
    }
}

/// Gives the bytes to a reader of a list of `u8`. Any other reader is told `cause`.
pub(super) fn visit_list<'de, V: Visitor<'de>>(bytes: &[u8], cause: &str, visitor: V) -> Result<V::Value, Misfit> {
    SeqDeserializer::new(bytes.iter().map(|&byte| Byte { byte, cause })).deserialize_seq(visitor)
}

struct Byte<'a> {
    byte: u8,
    cause: &'a str,
}

impl IntoDeserializer<'_, Misfit> for Byte<'_> {
    type Deserializer = Self;

    fn into_deserializer(self) -> Self {
        self
    }
}

impl<'de> Deserializer<'de> for Byte<'_> {
    type Error = Misfit;

    fn deserialize_any<V: Visitor<'de>>(self, _: V) -> Result<V::Value, Misfit> {
        Err(Misfit::new(self.cause))
    }

    fn deserialize_u8<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Misfit> {
        visitor.visit_u8(self.byte)
    }

    forward_to_deserialize_any! {
        bool i8 i16 i32 i64 u16 u32 u64 f32 f64 char str string bytes byte_buf option unit unit_struct newtype_struct seq
        tuple tuple_struct map struct enum identifier ignored_any
    }
}
