//! A value as serde data.
//!
//! Serde has no way to pass a value whole, so one that is serialized into another is handed over beside it, through
//! the thread. That keeps objects alive, and makes rendering a prepared value cost nothing.

use std::cell::Cell;

use serde::{Serialize, Serializer};

use super::{Map, Value};

/// The name of the newtype that wraps whatever can be handed over.
pub const HANDOVER: &str = "$playtable_render::Value";

enum Handover {
    Idle,
    Wanted,
    Given(Value),
}

thread_local! {
    static STATE: Cell<Handover> = const { Cell::new(Handover::Idle) };
}

/// Gives what `serialize` does, and the value that it hands over, if any.
pub fn receive<T>(serialize: impl FnOnce() -> T) -> (T, Option<Value>) {
    STATE.set(Handover::Wanted);
    let converted = serialize();
    match STATE.replace(Handover::Idle) {
        Handover::Given(value) => (converted, Some(value)),
        Handover::Idle | Handover::Wanted => (converted, None),
    }
}

impl Serialize for Value {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self {
            Self::Null => serializer.serialize_unit(),
            Self::Bool(flag) => serializer.serialize_bool(*flag),
            Self::Int(number) => serializer.serialize_i64(*number),
            Self::BigInt(number) => number.serialize(serializer),
            Self::Float(number) => serializer.serialize_f64(*number),
            Self::Text(text) => serializer.serialize_str(text),
            Self::List(_) | Self::Map(_) | Self::Object(_) => {
                serializer.serialize_newtype_struct(HANDOVER, &Shared(self))
            }
        }
    }
}

impl Serialize for Map {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        Value::Map(self.clone()).serialize(serializer)
    }
}

struct Shared<'a>(&'a Value);

impl Serialize for Shared<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        if let Handover::Wanted = STATE.replace(Handover::Idle) {
            STATE.set(Handover::Given(self.0.clone()));
            return serializer.serialize_unit();
        }
        match self.0 {
            Value::List(items) => serializer.collect_seq(items.iter()),
            Value::Map(map) => serializer.collect_map(map.iter()),
            _ => Err(serde::ser::Error::custom("it holds a closure or an object, which lives only in this process")),
        }
    }
}
