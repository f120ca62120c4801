//! Any serde data as nodes. Enums take the shape that they have in JSON.

use serde::Serialize;
use serde::ser::{self, Serializer};

use super::next::{Container, Next};
use super::serialize::{HANDOVER, receive};
use super::{Node, Value};
use crate::{Error, Result};

macro_rules! scalars {
    ($variant:ident: $($method:ident($type:ty)),*) => {$(
        #[inline(always)]
        fn $method(self, value: $type) -> Result<()> {
            self.push(Node::$variant(value.into()))
        }
    )*};
}

macro_rules! wide_integers {
    ($($method:ident($type:ty)),*) => {$(
        #[inline]
        fn $method(self, value: $type) -> Result<()> {
            match i64::try_from(value) {
                Ok(number) => self.push(Node::Int(number)),
                Err(_) => self.share(value.into()),
            }
        }
    )*};
}

impl<'c> Serializer for Next<'c> {
    type Ok = ();
    type Error = Error;
    type SerializeSeq = Container<'c>;
    type SerializeTuple = Container<'c>;
    type SerializeTupleStruct = Container<'c>;
    type SerializeTupleVariant = Variant<'c>;
    type SerializeMap = Entries<'c>;
    type SerializeStruct = Container<'c>;
    type SerializeStructVariant = Variant<'c>;

    scalars!(Bool: serialize_bool(bool));
    scalars!(Int: serialize_i8(i8), serialize_i16(i16), serialize_i32(i32), serialize_i64(i64));
    scalars!(Int: serialize_u8(u8), serialize_u16(u16), serialize_u32(u32));
    scalars!(Float: serialize_f64(f64));
    wide_integers!(serialize_u64(u64), serialize_i128(i128), serialize_u128(u128));

    fn serialize_f32(self, number: f32) -> Result<()> {
        self.push(Node::Float(super::number::widen(number)))
    }

    #[inline(always)]
    fn serialize_str(self, text: &str) -> Result<()> {
        self.text(text)
    }

    fn serialize_char(self, character: char) -> Result<()> {
        self.serialize_str(character.encode_utf8(&mut [0; 4]))
    }

    fn serialize_bytes(self, bytes: &[u8]) -> Result<()> {
        self.share(bytes.iter().copied().map(Value::from).collect())
    }

    #[inline]
    fn serialize_none(self) -> Result<()> {
        self.push(Node::Null)
    }

    #[inline]
    fn serialize_some<T: Serialize + ?Sized>(self, value: &T) -> Result<()> {
        value.serialize(self)
    }

    #[inline]
    fn serialize_unit(self) -> Result<()> {
        self.push(Node::Null)
    }

    fn serialize_unit_struct(self, _: &'static str) -> Result<()> {
        self.push(Node::Null)
    }

    #[inline]
    fn serialize_unit_variant(mut self, _: &'static str, _: u32, variant: &'static str) -> Result<()> {
        self.again().text(variant).and_then(|()| self.mark(variant))
    }

    #[inline]
    fn serialize_newtype_struct<T: Serialize + ?Sized>(mut self, name: &'static str, value: &T) -> Result<()> {
        if name != HANDOVER {
            return self.newtype(name, value);
        }
        match receive(|| value.serialize(self.again())) {
            (Ok(()), Some(value)) => {
                self.pop();
                self.share(value)
            }
            (result, _) => result,
        }
    }

    fn serialize_newtype_variant<T: Serialize + ?Sized>(
        self,
        _: &'static str,
        _: u32,
        variant: &'static str,
        value: &T,
    ) -> Result<()> {
        let mut map = self.open()?;
        map.field(variant, value)?;
        map.end_struct().map(drop)
    }

    #[inline(always)]
    fn serialize_seq(self, _: Option<usize>) -> Result<Container<'c>> {
        self.open()
    }

    #[inline(always)]
    fn serialize_tuple(self, _: usize) -> Result<Container<'c>> {
        self.open()
    }

    #[inline(always)]
    fn serialize_tuple_struct(self, _: &'static str, _: usize) -> Result<Container<'c>> {
        self.open()
    }

    fn serialize_tuple_variant(self, _: &'static str, _: u32, name: &'static str, _: usize) -> Result<Variant<'c>> {
        Ok(Variant { name, content: self.open()? })
    }

    #[inline]
    fn serialize_map(self, _: Option<usize>) -> Result<Entries<'c>> {
        Ok(Entries { mark: self.converter.arena.shapes.start(), values: self.open()? })
    }

    #[inline(always)]
    fn serialize_struct(self, _: &'static str, _: usize) -> Result<Container<'c>> {
        self.open()
    }

    fn serialize_struct_variant(self, _: &'static str, _: u32, name: &'static str, _: usize) -> Result<Variant<'c>> {
        Ok(Variant { name, content: self.open()? })
    }
}

macro_rules! containers {
    ($($kind:ident: $method:ident($($key:ident)?) => $add:ident, $end:ident;)*) => {$(
        impl ser::$kind for Container<'_> {
            type Ok = ();
            type Error = Error;

            #[inline(always)]
            fn $method<T: Serialize + ?Sized>(&mut self, $($key: &'static str,)? value: &T) -> Result<()> {
                self.$add($($key,)? value)
            }

            #[inline(always)]
            fn end(self) -> Result<()> {
                self.$end().map(drop)
            }
        }
    )*};
}

containers! {
    SerializeSeq: serialize_element() => item, end_list;
    SerializeTuple: serialize_element() => item, end_list;
    SerializeTupleStruct: serialize_field() => item, end_list;
    SerializeStruct: serialize_field(key) => field, end_struct;
}

pub struct Variant<'c> {
    name: &'static str,
    content: Container<'c>,
}

macro_rules! variants {
    ($($kind:ident($($key:ident)?) => $add:ident, $end:ident;)*) => {$(
        impl ser::$kind for Variant<'_> {
            type Ok = ();
            type Error = Error;

            fn serialize_field<T: Serialize + ?Sized>(&mut self, $($key: &'static str,)? value: &T) -> Result<()> {
                self.content.$add($($key,)? value)
            }

            fn end(self) -> Result<()> {
                self.content.$end()?.tag(self.name)
            }
        }
    )*};
}

variants! {
    SerializeTupleVariant() => item, end_list;
    SerializeStructVariant(key) => field, end_struct;
}

/// A map whose keys are data.
pub struct Entries<'c> {
    mark: usize,
    values: Container<'c>,
}

impl ser::SerializeMap for Entries<'_> {
    type Ok = ();
    type Error = Error;

    fn serialize_key<T: Serialize + ?Sized>(&mut self, key: &T) -> Result<()> {
        self.values.key(key)
    }

    fn serialize_value<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<()> {
        self.values.item(value)
    }

    fn end(self) -> Result<()> {
        self.values.end_map(self.mark)
    }
}
