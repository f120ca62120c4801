//! Compiled templates kept in memory, and the keys and entries of the disk cache too.
//!
//! An entry is used only if every question that its compiler asked about files still has the same answer. Contents are
//! compared, not times, so a quick edit, a restored backup and a new file earlier on the search path are all noticed.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use serde::Serialize;
use xxhash_rust::xxh3::xxh3_128;

use super::files::{Dependency, Files};
use crate::saved::seal;
use crate::{Dialect, Limits, Result, Source, Template, Value};

/// All that a compiled template depends on, apart from files.
#[derive(Debug, PartialEq)]
pub struct Key {
    /// Of all but the settings.
    digest: u128,
    /// This holds on to any closures among them, so that no others can take their addresses.
    settings: Value,
}

impl Key {
    pub fn new(dialect: Dialect, settings: &impl Serialize, source: Source, limits: &Limits) -> Result<Self> {
        let version = env!("CARGO_PKG_VERSION");
        // How much a cache holds makes no difference to what is in it.
        let limits = Limits { cache_size: 0, ..*limits };
        let digest = xxh3_128(format!("{version} {dialect} {limits:?} {source:?}").as_bytes());
        Ok(Self { digest, settings: Value::from_serialize(settings)? })
    }

    /// Fails if the settings hold a closure, which another process could not tell from any other.
    pub fn name(&self) -> Result<String> {
        Ok(format!("{:032x}", xxh3_128(seal(&(self.digest.to_string(), &self.settings))?.as_bytes())))
    }
}

#[derive(Debug)]
pub struct Entry {
    pub template: Template,
    pub dependencies: Vec<Dependency>,
}

impl Entry {
    pub fn is_fresh(&self, files: &Files) -> bool {
        self.dependencies.iter().all(|dependency| files.still_holds(dependency))
    }
}

/// When it is full, the entry that has gone unused longest makes room.
#[derive(Debug)]
pub struct MemoryCache {
    capacity: usize,
    shelf: Mutex<Shelf>,
}

#[derive(Debug, Default)]
struct Shelf {
    by_digest: HashMap<u128, Vec<Shelved>>,
    count: usize,
    clock: u64,
}

#[derive(Debug)]
struct Shelved {
    key: Key,
    entry: Arc<Entry>,
    used: u64,
}

impl MemoryCache {
    pub fn new(capacity: usize) -> Self {
        Self { capacity, shelf: Mutex::default() }
    }

    fn shelf(&self) -> MutexGuard<'_, Shelf> {
        self.shelf.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn get(&self, key: &Key, files: &Files) -> Option<Arc<Entry>> {
        let entry = self.shelf().find(key).map(|shelved| shelved.entry.clone());
        entry.filter(|entry| entry.is_fresh(files))
    }

    pub fn put(&self, key: Key, entry: Arc<Entry>) {
        let mut shelf = self.shelf();
        if let Some(shelved) = shelf.find(&key) {
            shelved.entry = entry;
            return;
        }
        let used = shelf.clock;
        shelf.by_digest.entry(key.digest).or_default().push(Shelved { key, entry, used });
        shelf.count += 1;
        if shelf.count > self.capacity {
            shelf.evict();
        }
    }
}

impl Shelf {
    fn find(&mut self, key: &Key) -> Option<&mut Shelved> {
        self.clock += 1;
        let shelved = self.by_digest.get_mut(&key.digest)?.iter_mut().find(|shelved| shelved.key == *key)?;
        shelved.used = self.clock;
        Some(shelved)
    }

    fn evict(&mut self) {
        let oldest = self.by_digest.values().flatten().map(|shelved| shelved.used).min();
        self.by_digest.retain(|_, alike| {
            alike.retain(|shelved| Some(shelved.used) != oldest);
            !alike.is_empty()
        });
        self.count -= 1;
    }
}
