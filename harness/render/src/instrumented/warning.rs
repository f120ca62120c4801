//! What is allowed, but likely a mistake.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::{fmt, mem};

use super::tree::{Node, elements};
use crate::{Error, ErrorKind, Location};

/// Something that [`Page::warnings`](super::Page::warnings) found. It displays as an [`Error`] does.
#[derive(Clone, Debug)]
pub struct Warning {
    kind: WarningKind,
    report: Error,
}

/// What a [`Warning`] is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum WarningKind {
    /// Two elements have the very same `id`.
    RepeatedId,
    /// A form has a name, but no form control.
    UncontrolledForm,
    /// A hidden field has no value, and is not optional.
    EmptyHiddenField,
}

impl Warning {
    /// What it is about.
    pub fn kind(&self) -> WarningKind {
        self.kind
    }

    /// The message alone, with no place or excerpt.
    pub fn message(&self) -> &str {
        self.report.message()
    }

    /// Where in the page it is.
    pub fn location(&self) -> Option<&Location> {
        self.report.location()
    }
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.report.fmt(f)
    }
}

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
            list.push(Warning { kind, report: locate(Error::new(ErrorKind::Rules, message)) });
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
            Warning { kind: WarningKind::RepeatedId, report: first.relate(report, "it is first used here") }
        })
    });
    repeats.collect()
}
