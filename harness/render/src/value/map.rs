//! An ordered map whose keys can be shared by many rows.

use std::collections::HashMap;
use std::fmt;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use serde::{Deserialize, Serialize};

use super::Value;

/// A map from text to values that keeps the order of insertion.
#[derive(Clone, Default, PartialEq)]
pub struct Map {
    pub(crate) keys: Arc<Keys>,
    /// One for each key.
    pub(crate) values: Arc<Vec<Value>>,
}

impl Map {
    /// An empty map.
    pub fn new() -> Self {
        Self::default()
    }

    /// The number of entries.
    pub fn len(&self) -> usize {
        self.values.len()
    }

    /// Whether there are no entries.
    pub fn is_empty(&self) -> bool {
        self.values.is_empty()
    }

    /// The value of a key.
    pub fn get(&self, key: &str) -> Option<&Value> {
        self.values.get(self.keys.position(key)?)
    }

    /// Sets a key. One that is there already keeps its position.
    pub fn insert(&mut self, key: &str, value: impl Into<Value>) {
        let values = Arc::make_mut(&mut self.values);
        match self.keys.position(key) {
            Some(position) => values[position] = value.into(),
            None => {
                Arc::make_mut(&mut self.keys).push(key);
                values.push(value.into());
            }
        }
    }

    /// The keys, in order.
    pub fn keys(&self) -> impl DoubleEndedIterator<Item = &str> + ExactSizeIterator + Clone {
        self.keys.names.iter().map(|name| &*name.text)
    }

    /// The entries, in order.
    pub fn iter(&self) -> impl DoubleEndedIterator<Item = (&str, &Value)> + ExactSizeIterator + Clone {
        self.keys().zip(self.values.iter())
    }
}

impl<K: AsRef<str>, V: Into<Value>> Extend<(K, V)> for Map {
    fn extend<I: IntoIterator<Item = (K, V)>>(&mut self, entries: I) {
        for (key, value) in entries {
            self.insert(key.as_ref(), value);
        }
    }
}

impl<K: AsRef<str>, V: Into<Value>> FromIterator<(K, V)> for Map {
    fn from_iter<I: IntoIterator<Item = (K, V)>>(entries: I) -> Self {
        let mut map = Self::new();
        map.extend(entries);
        map
    }
}

impl fmt::Debug for Map {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_map().entries(self.iter()).finish()
    }
}

/// The keys of a map, in order.
#[derive(Clone, Default)]
pub struct Keys {
    names: Vec<Name>,
    /// Filled once there are too many names to search one by one.
    index: HashMap<Arc<str>, usize>,
}

const MOST_SEARCHED: usize = 16;

impl Keys {
    fn position(&self, key: &str) -> Option<usize> {
        if self.names.len() > MOST_SEARCHED {
            return self.index.get(key).copied();
        }
        self.names.iter().position(|name| *name.text == *key)
    }

    fn push(&mut self, key: &str) {
        self.names.push(Name::new(key));
        if self.names.len() > MOST_SEARCHED {
            let unindexed = self.names.iter().enumerate().skip(self.index.len());
            self.index.extend(unindexed.map(|(position, name)| (name.text.clone(), position)));
        }
    }
}

impl PartialEq for Keys {
    fn eq(&self, other: &Self) -> bool {
        self.names == other.names
    }
}

/// A key's text, with its length and first bytes packed so that most comparisons are of two numbers.
#[derive(Clone)]
struct Name {
    packed: u128,
    text: Arc<str>,
}

const MOST_PACKED: usize = 15;

impl Name {
    fn new(text: &str) -> Self {
        let mut bytes = [0; MOST_PACKED + 1];
        let length = text.len().min(MOST_PACKED);
        bytes[..length].copy_from_slice(&text.as_bytes()[..length]);
        bytes[MOST_PACKED] = u8::try_from(text.len()).unwrap_or(u8::MAX);
        Self { packed: u128::from_le_bytes(bytes), text: text.into() }
    }
}

impl PartialEq for Name {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        self.packed == other.packed && (self.text.len() <= MOST_PACKED || self.text == other.text)
    }
}

/// A key written in a template. It remembers where it was last found, as the next row is most likely alike.
#[derive(Serialize, Deserialize)]
#[serde(from = "String", into = "String")]
pub struct Key {
    name: Name,
    latest_position: AtomicUsize,
}

impl Key {
    pub fn new(name: &str) -> Self {
        Self { name: Name::new(name), latest_position: AtomicUsize::new(0) }
    }

    pub fn as_str(&self) -> &str {
        &self.name.text
    }

    #[inline]
    pub fn find<'m>(&self, map: &'m Map) -> Option<&'m Value> {
        let position = self.latest_position.load(Ordering::Relaxed);
        if map.keys.names.get(position) == Some(&self.name) { map.values.get(position) } else { self.search(map) }
    }

    #[inline(never)]
    fn search<'m>(&self, map: &'m Map) -> Option<&'m Value> {
        let position = map.keys.position(self.as_str())?;
        self.latest_position.store(position, Ordering::Relaxed);
        map.values.get(position)
    }
}

impl Clone for Key {
    fn clone(&self) -> Self {
        Self::new(self.as_str())
    }
}

impl From<String> for Key {
    fn from(name: String) -> Self {
        Self::new(&name)
    }
}

impl From<Key> for String {
    fn from(key: Key) -> Self {
        key.as_str().to_owned()
    }
}

impl fmt::Debug for Key {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.as_str().fmt(f)
    }
}
