//! Saves a constant so that JSON gives back the same one: it has no wide integers, infinities or NaN of its own.

use serde::de::Error;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::{Value, number};

const SPELLED: &str = "Number";

pub fn serialize<S: Serializer>(value: &Value, serializer: S) -> Result<S::Ok, S::Error> {
    match value {
        Value::BigInt(number) => serializer.collect_map([(SPELLED, number.to_string())]),
        Value::Float(number) if !number.is_finite() => serializer.collect_map([(SPELLED, number.to_string())]),
        Value::Map(_) => serializer.collect_map([("Map", value)]),
        _ => value.serialize(serializer),
    }
}

pub fn deserialize<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Value, D::Error> {
    let saved = Value::deserialize(deserializer)?;
    match saved.as_map().and_then(|map| map.iter().next()) {
        Some((SPELLED, digits)) => {
            digits.as_str().and_then(number::parse).ok_or_else(|| D::Error::custom("bad number"))
        }
        Some((_, map)) => Ok(map.clone()),
        None => Ok(saved),
    }
}
