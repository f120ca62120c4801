//! Lets maps with the same keys share them while data is converted.

use std::collections::HashMap;
use std::sync::Arc;

use super::{Keys, Map, Value, number};

/// Never part of UTF-8, so it can end each key.
const KEY_END: u8 = 0xFF;

#[derive(Default)]
pub struct Shapes {
    /// The keys of the maps being built, outermost first.
    pending: Vec<u8>,
    seen: HashMap<Vec<u8>, Arc<Keys>>,
    /// Tried before `seen`: most maps are like the one before.
    latest: Option<(Vec<u8>, Arc<Keys>)>,
}

impl Shapes {
    /// Starts a map, and gives the mark that `finish` needs.
    pub fn start(&self) -> usize {
        self.pending.len()
    }

    #[inline]
    pub fn key(&mut self, key: &str) {
        self.pending.extend_from_slice(key.as_bytes());
        self.pending.push(KEY_END);
    }

    /// Numbers and booleans are spelled as in a JSON key.
    pub fn value_as_key(&mut self, key: &Value) -> Result<(), String> {
        match (key, key.to_text()) {
            (Value::Bool(flag), _) => self.key(&flag.to_string()),
            (_, Some(text)) => self.key(&text),
            (_, None) => return Err(format!("a map's key must be text or a number, not {}", key.describe())),
        }
        Ok(())
    }

    pub fn finish(&mut self, mark: usize, values: Vec<Value>) -> Value {
        let spelling = &self.pending[mark..];
        let shared = match &self.latest {
            Some((latest, keys)) if latest == spelling => Some(keys),
            _ => self.seen.get(spelling),
        };
        let value = match shared {
            Some(keys) => Value::Map(Map { keys: keys.clone(), values: Arc::new(values) }),
            None => self.first_of_its_shape(mark, values),
        };
        self.pending.truncate(mark);
        value
    }

    fn first_of_its_shape(&mut self, mark: usize, values: Vec<Value>) -> Value {
        let spelling = &self.pending[mark..];
        let count = values.len();
        let map: Map = spelling.split(|&byte| byte == KEY_END).map(String::from_utf8_lossy).zip(values).collect();
        if let Some(scalar) = disguised_scalar(&map) {
            return scalar;
        }
        // With a repeated key, values and keys no longer pair up.
        if map.len() == count {
            self.seen.insert(spelling.to_vec(), map.keys.clone());
            self.latest = Some((spelling.to_vec(), map.keys.clone()));
        }
        Value::Map(map)
    }
}

/// Exact JSON numbers and TOML dates pass through serde as maps of one entry.
fn disguised_scalar(map: &Map) -> Option<Value> {
    match map.iter().next().filter(|_| map.len() == 1)? {
        ("$serde_json::private::Number", digits) => number::parse(digits.as_str()?),
        ("$__toml_private_datetime", date) => Some(date.clone()),
        _ => None,
    }
}
