//! From a value to any `Deserialize` type.

use std::fmt;

use serde_core::de::value::{BorrowedStrDeserializer, SeqDeserializer};
use serde_core::de::{self, DeserializeSeed, Deserializer, Unexpected, Visitor};
use serde_core::forward_to_deserialize_any;

use super::{Amount, Content, Spelling, Untyped, Value, json};
use crate::text;

/// Why a value does not fit a type, and where inside it.
#[derive(Debug)]
pub struct Misfit {
    /// Such as `.people[2].age`.
    pub path: String,
    /// What was found there, and what was wanted.
    pub message: String,
}

type Fit<T> = Result<T, Misfit>;

impl Misfit {
    /// A misfit of the whole value.
    pub fn new(message: impl Into<String>) -> Self {
        Self { path: String::new(), message: message.into() }
    }

    /// The same misfit, seen from the map that holds the value under `key`.
    pub fn in_field(mut self, key: &str) -> Self {
        self.path.insert_str(0, &format!(".{key}"));
        self
    }

    /// The same misfit, seen from the list that holds the value at `index`.
    pub fn in_item(mut self, index: usize) -> Self {
        self.path.insert_str(0, &format!("[{index}]"));
        self
    }
}

impl fmt::Display for Misfit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.path.as_str() {
            "" => f.write_str(&self.message),
            path => write!(f, "at `{}`: {}", path.trim_start_matches('.'), self.message),
        }
    }
}

impl std::error::Error for Misfit {}

impl de::Error for Misfit {
    fn custom<T: fmt::Display>(message: T) -> Self {
        Self::new(text::shorten(&message.to_string(), 400))
    }

    fn invalid_type(found: Unexpected<'_>, wanted: &dyn de::Expected) -> Self {
        let found = match found {
            Unexpected::Str(text) => json::quoted(&text::shorten(text, 60)),
            Unexpected::Unit => "nothing".to_owned(),
            Unexpected::Seq => "a list".to_owned(),
            Unexpected::Map => "a map".to_owned(),
            other => other.to_string(),
        };
        Self::new(format!("expected {wanted}, found {found}"))
    }

    fn invalid_value(found: Unexpected<'_>, wanted: &dyn de::Expected) -> Self {
        Self::invalid_type(found, wanted)
    }

    fn unknown_field(field: &str, known: &'static [&'static str]) -> Self {
        Self::new(text::unknown("field", field, known.iter().copied()))
    }
}

fn visit_amount<'de, V: Visitor<'de>>(amount: Amount, visitor: V) -> Fit<V::Value> {
    match amount {
        Amount::Int(number) if number >= 0 && number <= u64::MAX as i128 => visitor.visit_u64(number as u64),
        Amount::Int(number) if number < 0 && number >= i64::MIN as i128 => visitor.visit_i64(number as i64),
        Amount::Int(number) => visitor.visit_i128(number),
        Amount::Huge(number) => visitor.visit_u128(number),
        // No number of serde's would keep every digit.
        Amount::Long(digits) => visitor.visit_borrowed_str(digits),
        Amount::Single(_) | Amount::Float(_) => visitor.visit_f64(amount.to_f64()),
    }
}

impl Value {
    /// A number, or untyped text that spells one.
    pub fn as_amount(&self) -> Option<Amount> {
        match self {
            Self::Number(number) => Some(number.amount),
            Self::Untyped(untyped) => untyped.as_amount(),
            _ => None,
        }
    }

    /// A boolean, or untyped text that spells one.
    pub fn as_bool(&self) -> Option<bool> {
        match self {
            Self::Bool(flag) => Some(*flag),
            Self::Untyped(untyped) => untyped.as_bool(),
            _ => None,
        }
    }

    /// Null, or untyped text that spells it.
    pub fn is_null(&self) -> bool {
        match self {
            Self::Null => true,
            Self::Untyped(untyped) => untyped.is_null(),
            _ => false,
        }
    }

    /// As `structure`, but text that starts like JSON and is not says why.
    fn require_structure(&self) -> Fit<&Self> {
        match self.structure() {
            Self::Untyped(untyped) if !matches!(untyped.content(), None | Some(Content::Text)) => Ok(self),
            Self::Untyped(untyped) if untyped.text.trim_start().starts_with(['[', '{']) => {
                let cause = json::parse(&untyped.text).err().map(|fault| fault.message).unwrap_or_default();
                Err(Misfit::new(format!("a list or a map is written as JSON: {cause}")))
            }
            value => Ok(value),
        }
    }
}

macro_rules! forward {
    ($target:ident: $($method:ident($($argument:ty),*))*) => {$(
        fn $method<V: Visitor<'de>>(self, $(_: $argument,)* visitor: V) -> Fit<V::Value> {
            self.$target(visitor)
        }
    )*};
}

impl<'de> Deserializer<'de> for &'de Value {
    type Error = Misfit;

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Fit<V::Value> {
        match self.structure() {
            Value::Some(inner) => inner.deserialize_any(visitor),
            Value::Null => visitor.visit_unit(),
            Value::Bool(flag) => visitor.visit_bool(*flag),
            Value::Number(number) => visit_amount(number.amount, visitor),
            Value::Text(text) => visitor.visit_borrowed_str(text),
            Value::Printed(bytes) => visitor.visit_str(&text::from_bytes(bytes)),
            Value::Untyped(file) if file.content().is_some() => match file.content() {
                Some(Content::Data(data)) => data.deserialize_any(visitor),
                Some(Content::BadData(cause)) => Err(Misfit::new(cause)),
                Some(Content::Binary(bytes)) => visitor.visit_borrowed_bytes(bytes),
                Some(Content::Text) | None => visitor.visit_borrowed_str(&file.text),
            },
            Value::Untyped(untyped) => match untyped.resolved() {
                Some(Value::Null) => visitor.visit_unit(),
                Some(Value::Bool(flag)) => visitor.visit_bool(flag),
                Some(Value::Number(number)) => visit_amount(number.amount, visitor),
                _ => visitor.visit_borrowed_str(&untyped.text),
            },
            Value::List(list) => {
                let mut items = Items { list, taken: 0 };
                let value = visitor.visit_seq(&mut items)?;
                if items.taken < list.len() {
                    return Err(Misfit::new(format!(
                        "expected {}, found {}",
                        text::count(items.taken, "item"),
                        list.len()
                    )));
                }
                Ok(value)
            }
            Value::Map(entries) => visitor.visit_map(Entries { rest: entries }),
        }
    }

    fn deserialize_bool<V: Visitor<'de>>(self, visitor: V) -> Fit<V::Value> {
        match self.as_bool() {
            Some(flag) => visitor.visit_bool(flag),
            None => self.deserialize_any(visitor),
        }
    }

    fn deserialize_i128<V: Visitor<'de>>(self, visitor: V) -> Fit<V::Value> {
        match self.as_amount() {
            Some(amount) => visit_amount(amount, visitor),
            None => self.deserialize_any(visitor),
        }
    }

    fn deserialize_f64<V: Visitor<'de>>(self, visitor: V) -> Fit<V::Value> {
        match self.as_amount() {
            Some(Amount::Long(digits)) if Amount::Long(digits).to_f64().is_infinite() => self.deserialize_any(visitor),
            Some(amount) => visitor.visit_f64(amount.to_f64()),
            None => self.deserialize_any(visitor),
        }
    }

    fn deserialize_str<V: Visitor<'de>>(self, visitor: V) -> Fit<V::Value> {
        if matches!(self, Value::Untyped(file) if matches!(file.content(), Some(Content::Binary(_)))) {
            return Err(Misfit::new("the file is not UTF-8; take it as `&[u8]`"));
        }
        match self.as_written() {
            Some(std::borrow::Cow::Borrowed(text)) => visitor.visit_borrowed_str(text),
            Some(text) => visitor.visit_str(&text),
            None => self.deserialize_any(visitor),
        }
    }

    fn deserialize_bytes<V: Visitor<'de>>(self, visitor: V) -> Fit<V::Value> {
        match self {
            Value::Printed(bytes) => visitor.visit_borrowed_bytes(bytes),
            Value::Untyped(file) if file.content().is_some() => visitor.visit_borrowed_bytes(file.bytes()),
            _ => self.deserialize_any(visitor),
        }
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Fit<V::Value> {
        match self {
            Value::Some(inner) => visitor.visit_some(&**inner),
            _ if self.is_null() => visitor.visit_none(),
            _ => visitor.visit_some(self),
        }
    }

    fn deserialize_unit<V: Visitor<'de>>(self, visitor: V) -> Fit<V::Value> {
        if self.is_null() { visitor.visit_unit() } else { self.deserialize_any(visitor) }
    }

    fn deserialize_newtype_struct<V: Visitor<'de>>(self, _: &'static str, visitor: V) -> Fit<V::Value> {
        visitor.visit_newtype_struct(self)
    }

    fn deserialize_seq<V: Visitor<'de>>(self, visitor: V) -> Fit<V::Value> {
        match self {
            Value::Untyped(file) if file.holds_bytes() => {
                let cause = self.require_structure().err().map(|misfit| misfit.message);
                super::bytes::visit_list(file.bytes(), cause.as_deref().unwrap_or("the file holds no list"), visitor)
            }
            _ => self.require_structure()?.deserialize_any(visitor),
        }
    }

    /// serde passes over a struct's unknown fields, which here would be a column or a key that nothing reads.
    fn deserialize_struct<V: Visitor<'de>>(
        self,
        name: &'static str,
        fields: &'static [&'static str],
        visitor: V,
    ) -> Fit<V::Value> {
        let value = self.require_structure()?;
        if let (Some(written), "Duration", ["secs", "nanos"]) = (value.as_written(), name, fields) {
            let wanted = &"a time with its unit, such as 250ms or 2s";
            let time = text::duration(&written)
                .ok_or_else(|| <Misfit as de::Error>::invalid_value(Unexpected::Str(&written), wanted))?;
            return visitor.visit_seq(SeqDeserializer::new([time.as_secs(), time.subsec_nanos().into()].into_iter()));
        }
        let Value::Map(entries) = value else { return value.deserialize_any(visitor) };
        if let Some((key, _)) = entries.iter().find(|(key, _)| !fields.contains(&key.as_str())) {
            return Err(de::Error::unknown_field(key, fields));
        }
        value.deserialize_any(visitor)
    }

    fn deserialize_enum<V: Visitor<'de>>(
        self,
        _: &'static str,
        _: &'static [&'static str],
        visitor: V,
    ) -> Fit<V::Value> {
        match self.require_structure()? {
            Value::Untyped(file) if file.content().is_some() => {
                let name = file.resolved().and_then(|data| Some(data.as_text()?.into_owned()));
                visitor.visit_enum(de::value::StrDeserializer::new(name.as_deref().unwrap_or(file.text.trim())))
            }
            Value::Map(entries) if entries.len() == 1 => {
                let (name, content) = &entries[0];
                visitor.visit_enum(Variant { name, content })
            }
            value => match value.as_written() {
                Some(variant) => visitor.visit_enum(de::value::StrDeserializer::new(&variant)),
                None => value.deserialize_any(visitor),
            },
        }
    }

    fn deserialize_ignored_any<V: Visitor<'de>>(self, visitor: V) -> Fit<V::Value> {
        visitor.visit_unit()
    }

    forward!(deserialize_i128: deserialize_i8() deserialize_i16() deserialize_i32() deserialize_i64());
    forward!(deserialize_i128: deserialize_u8() deserialize_u16() deserialize_u32() deserialize_u64() deserialize_u128());
    forward!(deserialize_f64: deserialize_f32());
    forward!(deserialize_str: deserialize_char() deserialize_string() deserialize_identifier());
    forward!(deserialize_bytes: deserialize_byte_buf());
    forward!(deserialize_unit: deserialize_unit_struct(&'static str));
    forward!(deserialize_seq: deserialize_tuple(usize) deserialize_tuple_struct(&'static str, usize) deserialize_map());
}

struct Items<'de> {
    list: &'de [Value],
    taken: usize,
}

impl<'de> de::SeqAccess<'de> for Items<'de> {
    type Error = Misfit;

    fn next_element_seed<T: DeserializeSeed<'de>>(&mut self, seed: T) -> Fit<Option<T::Value>> {
        let Some(item) = self.list.get(self.taken) else { return Ok(None) };
        self.taken += 1;
        seed.deserialize(item).map(Some).map_err(|misfit| misfit.in_item(self.taken - 1))
    }
}

struct Entries<'de> {
    rest: &'de [(String, Value)],
}

impl<'de> de::MapAccess<'de> for Entries<'de> {
    type Error = Misfit;

    fn next_key_seed<K: DeserializeSeed<'de>>(&mut self, seed: K) -> Fit<Option<K::Value>> {
        self.rest.first().map(|(key, _)| seed.deserialize(Key(key))).transpose()
    }

    fn next_value_seed<T: DeserializeSeed<'de>>(&mut self, seed: T) -> Fit<T::Value> {
        let [(key, value), rest @ ..] = self.rest else { return Err(Misfit::new("the map has no more entries")) };
        self.rest = rest;
        seed.deserialize(value).map_err(|misfit| misfit.in_field(key))
    }
}

/// A map of one entry, as a value of an enum.
struct Variant<'de> {
    name: &'de str,
    content: &'de Value,
}

impl<'de> de::EnumAccess<'de> for Variant<'de> {
    type Error = Misfit;
    type Variant = Self;

    fn variant_seed<T: DeserializeSeed<'de>>(self, seed: T) -> Fit<(T::Value, Self)> {
        Ok((seed.deserialize(Key(self.name))?, self))
    }
}

impl<'de> de::VariantAccess<'de> for Variant<'de> {
    type Error = Misfit;

    fn unit_variant(self) -> Fit<()> {
        self.newtype_variant()
    }

    fn newtype_variant_seed<T: DeserializeSeed<'de>>(self, seed: T) -> Fit<T::Value> {
        seed.deserialize(self.content).map_err(|misfit| misfit.in_field(self.name))
    }

    fn tuple_variant<V: Visitor<'de>>(self, _: usize, visitor: V) -> Fit<V::Value> {
        self.content.deserialize_seq(visitor).map_err(|misfit| misfit.in_field(self.name))
    }

    fn struct_variant<V: Visitor<'de>>(self, fields: &'static [&'static str], visitor: V) -> Fit<V::Value> {
        self.content.deserialize_struct("", fields, visitor).map_err(|misfit| misfit.in_field(self.name))
    }
}

/// A map's key. Tables spell every key as text, so it is read as a cell is.
struct Key<'de>(&'de str);

impl Key<'_> {
    fn as_cell(&self) -> Untyped {
        Untyped::new(self.0.to_owned(), Spelling::Cell)
    }
}

impl<'de> Deserializer<'de> for Key<'de> {
    type Error = Misfit;

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Fit<V::Value> {
        visitor.visit_borrowed_str(self.0)
    }

    fn deserialize_bool<V: Visitor<'de>>(self, visitor: V) -> Fit<V::Value> {
        match self.as_cell().as_bool() {
            Some(flag) => visitor.visit_bool(flag),
            None => self.deserialize_any(visitor),
        }
    }

    fn deserialize_i128<V: Visitor<'de>>(self, visitor: V) -> Fit<V::Value> {
        match self.as_cell().as_amount() {
            Some(amount) => visit_amount(amount, visitor),
            None => self.deserialize_any(visitor),
        }
    }

    fn deserialize_newtype_struct<V: Visitor<'de>>(self, _: &'static str, visitor: V) -> Fit<V::Value> {
        visitor.visit_newtype_struct(self)
    }

    fn deserialize_enum<V: Visitor<'de>>(
        self,
        _: &'static str,
        _: &'static [&'static str],
        visitor: V,
    ) -> Fit<V::Value> {
        visitor.visit_enum(BorrowedStrDeserializer::new(self.0))
    }

    forward!(deserialize_i128: deserialize_i8() deserialize_i16() deserialize_i32() deserialize_i64());
    forward!(deserialize_i128: deserialize_u8() deserialize_u16() deserialize_u32() deserialize_u64() deserialize_u128());

    forward_to_deserialize_any! {
        f32 f64 char str string bytes byte_buf option unit unit_struct seq tuple tuple_struct map struct identifier
        ignored_any
    }
}
