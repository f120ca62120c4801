//! Asking a type what it would take.

use serde_core::de::{Deserialize, Deserializer, Visitor};

use super::de::Misfit;

/// How many columns the type takes by position: one for a scalar, and a tuple's length. `None` if any number may fit.
pub fn positions_of<'a, T: Deserialize<'a>>() -> Option<usize> {
    let mut positions = None;
    let _ = T::deserialize(Probe(&mut positions));
    positions
}

struct Probe<'a>(&'a mut Option<usize>);

macro_rules! scalars {
    ($($method:ident)*) => {$(
        fn $method<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Misfit> {
            self.deserialize_tuple(1, visitor)
        }
    )*};
}

impl<'de> Deserializer<'de> for Probe<'_> {
    type Error = Misfit;

    fn deserialize_any<V: Visitor<'de>>(self, _: V) -> Result<V::Value, Misfit> {
        Err(Misfit::new(""))
    }

    fn deserialize_tuple<V: Visitor<'de>>(self, length: usize, visitor: V) -> Result<V::Value, Misfit> {
        *self.0 = Some(length);
        self.deserialize_any(visitor)
    }

    scalars! {
        deserialize_bool deserialize_char deserialize_str deserialize_string deserialize_f32 deserialize_f64
        deserialize_i8 deserialize_i16 deserialize_i32 deserialize_i64 deserialize_i128
        deserialize_u8 deserialize_u16 deserialize_u32 deserialize_u64 deserialize_u128
    }

    serde_core::forward_to_deserialize_any! {
        bytes byte_buf option unit unit_struct newtype_struct seq tuple_struct map struct enum identifier ignored_any
    }
}
