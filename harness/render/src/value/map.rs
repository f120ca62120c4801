//! An ordered map whose keys can be shared by many rows.

use std::fmt;
use std::sync::Arc;

use super::{Key, Keys, Value};

/// A map from text to values that keeps the order of insertion.
#[derive(Clone, Default)]
pub struct Map {
    table: Arc<Table>,
    /// Of this map's values, among the table's.
    start: usize,
}

/// One map, or several with the same keys, so that the rows of a list need no allocation each.
#[derive(Clone, Default)]
struct Table {
    keys: Arc<Keys>,
    /// One for each key, row after row.
    values: Vec<Value>,
}

impl Map {
    /// There is one value for each key.
    pub(crate) fn from_parts(keys: Arc<Keys>, values: Vec<Value>) -> Self {
        Self { table: Arc::new(Table { keys, values }), start: 0 }
    }

    /// So many maps, each with the next value for each key.
    pub(super) fn rows(keys: Arc<Keys>, values: Vec<Value>, count: usize) -> impl Iterator<Item = Self> {
        let table = Arc::new(Table { keys, values });
        (0..count).map(move |row| Self { table: table.clone(), start: row * table.keys.len() })
    }

    #[inline(always)]
    pub(crate) fn shape(&self) -> &Arc<Keys> {
        &self.table.keys
    }

    #[inline(always)]
    pub(super) fn values(&self) -> &[Value] {
        &self.table.values[self.start..self.start + self.table.keys.len()]
    }

    /// An empty map.
    pub fn new() -> Self {
        Self::default()
    }

    /// The number of entries.
    pub fn len(&self) -> usize {
        self.shape().len()
    }

    /// Whether there are no entries.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The value of a key.
    pub fn get(&self, key: &str) -> Option<&Value> {
        self.values().get(self.shape().position(key)?)
    }

    /// Sets a key. One that is there already keeps its position.
    pub fn insert(&mut self, key: &str, value: impl Into<Value>) {
        if self.table.values.len() != self.len() {
            *self = Self::from_parts(self.shape().clone(), self.values().to_vec());
        }
        let Table { keys, values } = Arc::make_mut(&mut self.table);
        match keys.position(key) {
            Some(position) => values[position] = value.into(),
            None => {
                Arc::make_mut(keys).push(key);
                values.push(value.into());
            }
        }
    }

    /// The keys, in order.
    pub fn keys(&self) -> impl DoubleEndedIterator<Item = &str> + ExactSizeIterator + Clone {
        self.shape().iter()
    }

    /// The entries, in order.
    pub fn iter(&self) -> impl DoubleEndedIterator<Item = (&str, &Value)> + ExactSizeIterator + Clone {
        self.keys().zip(self.values())
    }
}

impl Key {
    #[inline(always)]
    pub fn find<'m>(&self, map: &'m Map) -> Option<&'m Value> {
        map.table.values.get(map.start + self.position(map.shape())?)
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

impl PartialEq for Map {
    fn eq(&self, other: &Self) -> bool {
        self.shape() == other.shape() && self.values() == other.values()
    }
}

impl fmt::Debug for Map {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_map().entries(self.iter()).finish()
    }
}
