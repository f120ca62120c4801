//! Lets maps with the same keys share them while data is converted.

use std::borrow::Cow;
use std::collections::HashMap;
use std::sync::Arc;

use super::{Keys, Map, Value, number};

/// Never part of UTF-8, so it can end each key.
const KEY_END: u8 = 0xFF;

/// Exact JSON numbers and TOML dates pass through serde as maps of one entry.
const JSON_NUMBER: &str = "$serde_json::private::Number";
const TOML_DATE: &str = "$__toml_private_datetime";

/// A shape is a list of keys, and is known by its number.
#[derive(Default)]
pub struct Shapes {
    /// The keys of the maps being built, outermost first.
    pending: Vec<u8>,
    keys: Vec<Arc<Keys>>,
    spellings: Vec<Arc<[u8]>>,
    seen: HashMap<Arc<[u8]>, u32>,
    /// Tried before `seen`, by the spelling's length: most maps are like one not long before.
    recent: [u32; 32],
    /// Of all the shapes' keys.
    key_count: usize,
}

impl Shapes {
    /// Starts a map, and gives the mark that ending it needs.
    #[inline]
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

    #[inline(always)]
    pub fn keys(&self, shape: u32) -> &Arc<Keys> {
        &self.keys[shape as usize]
    }

    /// The bytes that the shapes take, roughly.
    pub fn room(&self) -> usize {
        const KEY_SIZE: usize = 128;
        self.key_count * KEY_SIZE + self.pending.capacity()
    }

    /// Ends a map of so many values. If they do not simply pair up with the keys, it is left for `finish`.
    pub fn end(&mut self, mark: usize, count: usize) -> Option<u32> {
        let spelling = &self.pending[mark..];
        let slot = spelling.len() % self.recent.len();
        if self.spellings.get(self.recent[slot] as usize).is_none_or(|recent| **recent != *spelling) {
            self.recent[slot] = self.seen.get(spelling).copied().or_else(|| self.add(mark))?;
        }
        let shape = Some(self.recent[slot]).filter(|&shape| self.keys(shape).len() == count)?;
        self.pending.truncate(mark);
        Some(shape)
    }

    fn add(&mut self, mark: usize) -> Option<u32> {
        let mut keys = Keys::default();
        for name in names(&self.pending[mark..]) {
            if keys.position(&name).is_some() || [JSON_NUMBER, TOML_DATE].contains(&&*name) {
                return None;
            }
            keys.push(&name);
        }
        let (shape, spelling) = (u32::try_from(self.keys.len()).ok()?, Arc::<[u8]>::from(&self.pending[mark..]));
        // A long key counts as several.
        self.key_count += 1 + keys.len() + spelling.len() / 64;
        self.keys.push(Arc::new(keys));
        self.spellings.push(spelling.clone());
        self.seen.insert(spelling, shape);
        Some(shape)
    }

    /// Ends any map.
    pub fn finish(&mut self, mark: usize, values: Vec<Value>) -> Value {
        if let Some(shape) = self.end(mark, values.len()) {
            return Map::from_parts(self.keys(shape).clone(), values).into();
        }
        let map: Map = names(&self.pending[mark..]).zip(values).collect();
        self.pending.truncate(mark);
        disguised_scalar(&map).unwrap_or(Value::Map(map))
    }
}

fn names(spelling: &[u8]) -> impl Iterator<Item = Cow<'_, str>> {
    spelling.split_inclusive(|&byte| byte == KEY_END).map(|name| String::from_utf8_lossy(&name[..name.len() - 1]))
}

fn disguised_scalar(map: &Map) -> Option<Value> {
    match map.iter().next().filter(|_| map.len() == 1)? {
        (JSON_NUMBER, digits) => number::parse(digits.as_str()?),
        (TOML_DATE, date) => Some(date.clone()),
        _ => None,
    }
}
