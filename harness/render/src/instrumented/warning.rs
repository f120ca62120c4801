//! Finding what is allowed in a page, but likely a mistake.

use std::collections::HashMap;
use std::mem;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use super::tree::{Node, elements};
use crate::{Error, ErrorKind, Warning, WarningKind};

/// Collects the warnings of one render.
#[derive(Clone, Default)]
pub struct Warnings(Arc<Mutex<Vec<Warning>>>);

impl Warnings {
    fn list(&self) -> MutexGuard<'_, Vec<Warning>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// A loop gives the same warning for each row, and only the first is kept.
    pub fn add(&self, kind: WarningKind, message: String, locate: impl FnOnce(Error) -> Error) {
        let mut list = self.list();
        if list.iter().all(|earlier| earlier.message() != message) {
            list.push(Warning::new(kind, locate(Error::new(ErrorKind::Rules, message))));
        }
    }

    pub fn take(&self) -> Vec<Warning> {
        mem::take(&mut self.list())
    }
}

pub fn repeated_ids(nodes: &[Node]) -> Vec<Warning> {
    let mut seen = HashMap::new();
    let repeats = elements(nodes).filter_map(|element| {
        let id = element.id()?;
        let first = *seen.entry(id).or_insert(element);
        (!std::ptr::eq(first, element)).then(|| {
            let report = element.refuse(format!("the id `{id}` is repeated; tell them apart, as with `{id}.2`"));
            Warning::new(WarningKind::RepeatedId, first.relate(report, "it is first used here"))
        })
    });
    repeats.collect()
}
