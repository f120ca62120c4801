//! The keys that maps share, and those that templates look for.

use std::borrow::Cow;
use std::collections::HashMap;
use std::fmt;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use serde::{Deserialize, Serialize};

/// The keys of a map, in order.
#[derive(Clone, Default)]
pub struct Keys {
    names: Vec<Name>,
    /// Filled once there are too many names to search one by one.
    index: HashMap<Arc<str>, usize>,
}

const MOST_SEARCHED: usize = 16;

impl Keys {
    #[inline(always)]
    pub fn len(&self) -> usize {
        self.names.len()
    }

    pub fn iter(&self) -> impl DoubleEndedIterator<Item = &str> + ExactSizeIterator + Clone {
        self.names.iter().map(|name| &*name.text)
    }

    pub(super) fn position(&self, key: &str) -> Option<usize> {
        if self.names.len() > MOST_SEARCHED {
            return self.index.get(key).copied();
        }
        self.names.iter().position(|name| *name.text == *key)
    }

    pub(super) fn push(&mut self, key: &str) {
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
    #[inline(always)]
    fn eq(&self, other: &Self) -> bool {
        self.packed == other.packed && (self.text.len() <= MOST_PACKED || self.text == other.text)
    }
}

/// A name as a record that folds case knows it.
pub fn fold_case(name: &str) -> Cow<'_, str> {
    let folded = name.bytes().all(|byte| byte.is_ascii() && !byte.is_ascii_uppercase());
    if folded { Cow::Borrowed(name) } else { Cow::Owned(name.to_lowercase()) }
}

/// A key written in a template. It remembers where it was last found, as the next row is most likely alike.
#[derive(Serialize, Deserialize)]
#[serde(from = "String", into = "String")]
pub struct Key {
    name: Name,
    /// The packed name if that is all of it, or else what no name packs to.
    whole: u128,
    latest_position: AtomicUsize,
}

impl Key {
    pub fn new(name: &str) -> Self {
        const NO_NAME: u128 = 1;
        let name = Name::new(name);
        let whole = if name.text.len() <= MOST_PACKED { name.packed } else { NO_NAME };
        Self { name, whole, latest_position: AtomicUsize::new(0) }
    }

    pub fn as_str(&self) -> &str {
        &self.name.text
    }

    #[inline(always)]
    pub fn position(&self, keys: &Keys) -> Option<usize> {
        let position = self.latest_position.load(Ordering::Relaxed);
        let is_there = keys.names.get(position).is_some_and(|name| name.packed == self.whole);
        if is_there { Some(position) } else { self.search(keys, position) }
    }

    #[inline(never)]
    fn search(&self, keys: &Keys, latest: usize) -> Option<usize> {
        if keys.names.get(latest) == Some(&self.name) {
            return Some(latest);
        }
        let position = match keys.len() {
            ..=MOST_SEARCHED => keys.names.iter().position(|name| *name == self.name),
            _ => keys.position(self.as_str()),
        };
        position.inspect(|&position| self.latest_position.store(position, Ordering::Relaxed))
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
