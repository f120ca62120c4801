//! Any serde data as a value. Enums take the shape that they have in JSON.

use serde::Serialize;
use serde::ser::{self, Serializer};

use super::Value;
use super::serialize::{HANDOVER, receive};
use super::shapes::Shapes;
use crate::limits::Limit;
use crate::{Error, ErrorKind, Limits, Result};

/// Room reserved on the word of a length hint alone.
const MOST_RESERVED: usize = 1 << 16;

pub struct Converter<'l> {
    limits: &'l Limits,
    shapes: Shapes,
    depth: usize,
    /// Sees each newtype, and each variant with no content, with its name.
    pub mark: fn(&'static str, Value) -> Value,
}

impl<'l> Converter<'l> {
    pub fn new(limits: &'l Limits) -> Self {
        Self { limits, shapes: Shapes::default(), depth: 0, mark: |_, value| value }
    }

    fn descend(&mut self) -> Result<()> {
        self.depth += 1;
        self.limits.check(Limit::ValueDepth, self.depth)
    }

    fn open<'c>(&'c mut self, length: usize, variant: Option<&'static str>) -> Result<Container<'c, 'l>> {
        self.descend()?;
        let values = Vec::with_capacity(length.min(MOST_RESERVED));
        Ok(Container { mark: self.shapes.start(), converter: self, values, variant })
    }
}

macro_rules! scalars {
    ($($method:ident: $type:ty),*) => {$(
        fn $method(self, value: $type) -> Result<Value> {
            Ok(value.into())
        }
    )*};
}

impl<'c, 'l> Serializer for &'c mut Converter<'l> {
    type Ok = Value;
    type Error = Error;
    type SerializeSeq = Container<'c, 'l>;
    type SerializeTuple = Container<'c, 'l>;
    type SerializeTupleStruct = Container<'c, 'l>;
    type SerializeTupleVariant = Container<'c, 'l>;
    type SerializeMap = Container<'c, 'l>;
    type SerializeStruct = Container<'c, 'l>;
    type SerializeStructVariant = Container<'c, 'l>;

    scalars!(serialize_i8: i8, serialize_i16: i16, serialize_i32: i32, serialize_i64: i64, serialize_i128: i128);
    scalars!(serialize_u8: u8, serialize_u16: u16, serialize_u32: u32, serialize_u64: u64, serialize_u128: u128);
    scalars!(serialize_bool: bool, serialize_f32: f32, serialize_f64: f64, serialize_str: &str);

    fn serialize_char(self, character: char) -> Result<Value> {
        self.serialize_str(character.encode_utf8(&mut [0; 4]))
    }

    fn serialize_bytes(self, bytes: &[u8]) -> Result<Value> {
        Ok(bytes.iter().copied().map(Value::from).collect())
    }

    fn serialize_none(self) -> Result<Value> {
        Ok(Value::Null)
    }

    fn serialize_some<T: Serialize + ?Sized>(self, value: &T) -> Result<Value> {
        value.serialize(self)
    }

    fn serialize_unit(self) -> Result<Value> {
        Ok(Value::Null)
    }

    fn serialize_unit_struct(self, _: &'static str) -> Result<Value> {
        Ok(Value::Null)
    }

    fn serialize_unit_variant(self, _: &'static str, _: u32, variant: &'static str) -> Result<Value> {
        Ok((self.mark)(variant, variant.into()))
    }

    fn serialize_newtype_struct<T: Serialize + ?Sized>(self, name: &'static str, value: &T) -> Result<Value> {
        if name == HANDOVER {
            return receive(|| value.serialize(self));
        }
        // A type can hold itself through newtypes alone.
        self.descend()?;
        let value = value.serialize(&mut *self);
        self.depth -= 1;
        value.map(|value| (self.mark)(name, value))
    }

    fn serialize_newtype_variant<T: Serialize + ?Sized>(
        self,
        _: &'static str,
        _: u32,
        variant: &'static str,
        value: &T,
    ) -> Result<Value> {
        let mut map = self.open(1, None)?;
        map.field(variant, value)?;
        map.into_map()
    }

    fn serialize_seq(self, length: Option<usize>) -> Result<Container<'c, 'l>> {
        self.open(length.unwrap_or(0), None)
    }

    fn serialize_tuple(self, length: usize) -> Result<Container<'c, 'l>> {
        self.open(length, None)
    }

    fn serialize_tuple_struct(self, _: &'static str, length: usize) -> Result<Container<'c, 'l>> {
        self.open(length, None)
    }

    fn serialize_tuple_variant(
        self,
        _: &'static str,
        _: u32,
        variant: &'static str,
        length: usize,
    ) -> Result<Container<'c, 'l>> {
        self.open(length, Some(variant))
    }

    fn serialize_map(self, length: Option<usize>) -> Result<Container<'c, 'l>> {
        self.open(length.unwrap_or(0), None)
    }

    fn serialize_struct(self, _: &'static str, length: usize) -> Result<Container<'c, 'l>> {
        self.open(length, None)
    }

    fn serialize_struct_variant(
        self,
        _: &'static str,
        _: u32,
        variant: &'static str,
        length: usize,
    ) -> Result<Container<'c, 'l>> {
        self.open(length, Some(variant))
    }
}

/// A list or map being filled.
pub struct Container<'c, 'l> {
    converter: &'c mut Converter<'l>,
    values: Vec<Value>,
    mark: usize,
    variant: Option<&'static str>,
}

impl Container<'_, '_> {
    fn item<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<()> {
        self.values.push(value.serialize(&mut *self.converter)?);
        Ok(())
    }

    fn field<T: Serialize + ?Sized>(&mut self, key: &'static str, value: &T) -> Result<()> {
        self.converter.shapes.key(key);
        self.item(value)
    }

    fn into_list(self) -> Result<Value> {
        self.converter.depth -= 1;
        Ok(tagged(self.variant, Value::List(self.values.into())))
    }

    fn into_map(self) -> Result<Value> {
        self.converter.depth -= 1;
        Ok(tagged(self.variant, self.converter.shapes.finish(self.mark, self.values)))
    }
}

fn tagged(variant: Option<&str>, value: Value) -> Value {
    match variant {
        Some(variant) => Value::from_iter([(variant, value)]),
        None => value,
    }
}

macro_rules! containers {
    ($($kind:ident: $method:ident($($key:ident)?) => $add:ident, $finish:ident;)*) => {$(
        impl ser::$kind for Container<'_, '_> {
            type Ok = Value;
            type Error = Error;

            fn $method<T: Serialize + ?Sized>(&mut self, $($key: &'static str,)? value: &T) -> Result<()> {
                self.$add($($key,)? value)
            }

            fn end(self) -> Result<Value> {
                self.$finish()
            }
        }
    )*};
}

containers! {
    SerializeSeq: serialize_element() => item, into_list;
    SerializeTuple: serialize_element() => item, into_list;
    SerializeTupleStruct: serialize_field() => item, into_list;
    SerializeTupleVariant: serialize_field() => item, into_list;
    SerializeStruct: serialize_field(key) => field, into_map;
    SerializeStructVariant: serialize_field(key) => field, into_map;
}

impl ser::SerializeMap for Container<'_, '_> {
    type Ok = Value;
    type Error = Error;

    fn serialize_key<T: Serialize + ?Sized>(&mut self, key: &T) -> Result<()> {
        let key = key.serialize(&mut *self.converter)?;
        self.converter.shapes.value_as_key(&key).map_err(|message| Error::new(ErrorKind::Data, message))
    }

    fn serialize_value<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<()> {
        self.item(value)
    }

    fn end(self) -> Result<Value> {
        self.into_map()
    }
}
