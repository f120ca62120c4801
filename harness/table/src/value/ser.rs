//! From any `Serialize` type to a value.

use std::fmt;

use serde_core::ser::{self, Serialize};

use super::{Amount, Value};
use crate::limits::Limit;

/// Why a result cannot be made a value.
#[derive(Debug)]
pub struct Unserializable(pub String);

/// The value that stands for a result.
pub fn to_value<T: Serialize + ?Sized>(value: &T) -> Result<Value, Unserializable> {
    value.serialize(Serializer { depth: 0 })
}

impl fmt::Display for Unserializable {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for Unserializable {}

impl ser::Error for Unserializable {
    fn custom<T: fmt::Display>(message: T) -> Self {
        Self(message.to_string())
    }
}

#[derive(Clone, Copy)]
struct Serializer {
    depth: usize,
}

type Outcome<T = Value> = Result<T, Unserializable>;

impl Serializer {
    fn deeper(self) -> Outcome<Self> {
        if self.depth >= Limit::Nesting.get() {
            return Err(Unserializable(Limit::Nesting.exceeded("it nests deeper than")));
        }
        Ok(Self { depth: self.depth + 1 })
    }

    fn compound<T>(self, variant: Option<&'static str>) -> Outcome<Compound<T>> {
        Ok(Compound { inner: self.deeper()?, variant, items: Vec::new() })
    }
}

/// An enum's variant is a map of one entry, as in JSON.
fn tagged(variant: Option<&str>, content: Value) -> Value {
    match variant {
        Some(variant) => Value::Map(vec![(variant.to_owned(), content)]),
        None => content,
    }
}

macro_rules! serialize_integers {
    ($($method:ident: $type:ty,)*) => {$(
        fn $method(self, number: $type) -> Outcome {
            Ok(Value::Number(Amount::Int(number.into()).into()))
        }
    )*};
}

impl ser::Serializer for Serializer {
    type Ok = Value;
    type Error = Unserializable;
    type SerializeSeq = List;
    type SerializeTuple = List;
    type SerializeTupleStruct = List;
    type SerializeTupleVariant = List;
    type SerializeMap = Map;
    type SerializeStruct = Map;
    type SerializeStructVariant = Map;

    serialize_integers! {
        serialize_i8: i8, serialize_i16: i16, serialize_i32: i32, serialize_i64: i64, serialize_i128: i128,
        serialize_u8: u8, serialize_u16: u16, serialize_u32: u32, serialize_u64: u64,
    }

    fn serialize_u128(self, number: u128) -> Outcome {
        Ok(Value::Number(Amount::unsigned(number).into()))
    }

    fn serialize_f32(self, number: f32) -> Outcome {
        Ok(Value::Number(Amount::single(number).into()))
    }

    fn serialize_f64(self, number: f64) -> Outcome {
        Ok(Value::Number(Amount::Float(number).into()))
    }

    fn serialize_bool(self, flag: bool) -> Outcome {
        Ok(Value::Bool(flag))
    }

    fn serialize_char(self, c: char) -> Outcome {
        Ok(Value::Text(c.to_string()))
    }

    fn serialize_str(self, text: &str) -> Outcome {
        Ok(Value::Text(text.to_owned()))
    }

    fn serialize_bytes(self, bytes: &[u8]) -> Outcome {
        self.collect_seq(bytes)
    }

    fn serialize_none(self) -> Outcome {
        Ok(Value::Null)
    }

    fn serialize_some<T: Serialize + ?Sized>(self, value: &T) -> Outcome {
        value.serialize(self).map(Value::into_some)
    }

    fn serialize_unit(self) -> Outcome {
        Ok(Value::Null)
    }

    fn serialize_unit_struct(self, _: &'static str) -> Outcome {
        Ok(Value::Null)
    }

    fn serialize_unit_variant(self, _: &'static str, _: u32, variant: &'static str) -> Outcome {
        self.serialize_str(variant)
    }

    fn serialize_newtype_struct<T: Serialize + ?Sized>(self, _: &'static str, value: &T) -> Outcome {
        value.serialize(self)
    }

    fn serialize_newtype_variant<T>(self, _: &'static str, _: u32, variant: &'static str, value: &T) -> Outcome
    where
        T: Serialize + ?Sized,
    {
        Ok(tagged(Some(variant), value.serialize(self.deeper()?)?))
    }

    fn serialize_seq(self, _: Option<usize>) -> Outcome<List> {
        self.compound(None)
    }

    fn serialize_tuple(self, _: usize) -> Outcome<List> {
        self.compound(None)
    }

    fn serialize_tuple_struct(self, _: &'static str, _: usize) -> Outcome<List> {
        self.compound(None)
    }

    fn serialize_tuple_variant(self, _: &'static str, _: u32, variant: &'static str, _: usize) -> Outcome<List> {
        self.compound(Some(variant))
    }

    fn serialize_map(self, _: Option<usize>) -> Outcome<Map> {
        self.compound(None)
    }

    /// A hash map has another order in each run, so its keys are sorted.
    fn collect_map<K: Serialize, V: Serialize, I: IntoIterator<Item = (K, V)>>(self, entries: I) -> Outcome {
        let mut map: Map = self.compound(None)?;
        for (key, value) in entries {
            ser::SerializeMap::serialize_entry(&mut map, &key, &value)?;
        }
        Ok(map.in_stable_order(std::any::type_name::<I>()))
    }

    fn serialize_struct(self, _: &'static str, _: usize) -> Outcome<Map> {
        self.compound(None)
    }

    fn serialize_struct_variant(self, _: &'static str, _: u32, variant: &'static str, _: usize) -> Outcome<Map> {
        self.compound(Some(variant))
    }
}

struct Compound<T> {
    inner: Serializer,
    variant: Option<&'static str>,
    items: Vec<T>,
}

type List = Compound<Value>;
type Map = Compound<(String, Value)>;

/// The one field of a number of serde_json's, under its feature `arbitrary_precision`.
const JSON_NUMBER: &str = "$serde_json::private::Number";

impl Map {
    fn in_stable_order(mut self, type_name: &str) -> Value {
        if type_name.split('<').next().is_some_and(|name| name.ends_with("HashMap")) {
            self.items.sort_by(|a, b| a.0.cmp(&b.0));
        }
        Value::Map(self.items)
    }

    fn into_value(self) -> Value {
        let number = match self.items.as_slice() {
            [(key, Value::Text(digits))] if key == JSON_NUMBER => Amount::parse(digits),
            _ => None,
        };
        number.map_or_else(|| tagged(self.variant, Value::Map(self.items)), |amount| Value::Number(amount.into()))
    }
}

macro_rules! serialize_lists {
    ($($trait:ident::$method:ident,)*) => {$(
        impl ser::$trait for List {
            type Ok = Value;
            type Error = Unserializable;

            fn $method<T: Serialize + ?Sized>(&mut self, item: &T) -> Outcome<()> {
                self.items.push(item.serialize(self.inner)?);
                Ok(())
            }

            fn end(self) -> Outcome {
                Ok(tagged(self.variant, Value::List(self.items)))
            }
        }
    )*};
}

serialize_lists! {
    SerializeSeq::serialize_element,
    SerializeTuple::serialize_element,
    SerializeTupleStruct::serialize_field,
    SerializeTupleVariant::serialize_field,
}

impl ser::SerializeMap for Map {
    type Ok = Value;
    type Error = Unserializable;

    fn serialize_key<T: Serialize + ?Sized>(&mut self, key: &T) -> Outcome<()> {
        self.items.push((key.serialize(self.inner)?.to_plain().into_owned(), Value::Null));
        Ok(())
    }

    fn serialize_value<T: Serialize + ?Sized>(&mut self, value: &T) -> Outcome<()> {
        let entry = self.items.last_mut().ok_or_else(|| Unserializable("a map's value came before its key".into()))?;
        entry.1 = value.serialize(self.inner)?;
        Ok(())
    }

    fn end(self) -> Outcome {
        Ok(self.into_value())
    }
}

macro_rules! serialize_structs {
    ($($trait:ident),*) => {$(
        impl ser::$trait for Map {
            type Ok = Value;
            type Error = Unserializable;

            fn serialize_field<T: Serialize + ?Sized>(&mut self, key: &'static str, value: &T) -> Outcome<()> {
                ser::SerializeMap::serialize_entry(self, key, value)
            }

            fn end(self) -> Outcome {
                ser::SerializeMap::end(self)
            }
        }
    )*};
}

serialize_structs!(SerializeStruct, SerializeStructVariant);
