//! The places where a browser does not read a `script` or `style` as it does elsewhere.

use std::mem;

use serde::{Deserialize, Serialize};

use super::raw_text::{Raw, refuse_closer};
use crate::program::{BlockId, Operation};
use crate::run::Run;
use crate::{Error, ErrorKind, Result};

/// Saved templates hold these by position, so a new one goes last.
const NOTABLE: [&str; 10] =
    ["svg", "math", "noscript", "iframe", "noembed", "noframes", "xmp", "select", "frameset", "col"];

/// In these, a browser looks for nothing but their own end tag.
const OPAQUE: [&str; 5] = ["noscript", "iframe", "noembed", "noframes", "xmp"];

/// Which of the notable elements a place is in. `frameset` and `col` also count for what comes after them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Surroundings(u16);

impl Surroundings {
    /// In these, a browser looks for tags in a `script` or `style`.
    const FOREIGN: Self = Self(0b11);

    pub(super) fn inside(self, name: &str) -> Self {
        NOTABLE.iter().position(|notable| *notable == name).map_or(self, |index| Self(self.0 | 1 << index))
    }

    /// These, and those that the running program has landed in.
    pub(super) fn within(self, run: &Run) -> Self {
        Self(self.0 | run.context)
    }

    /// Whether this is in `svg` or `math`.
    pub(super) fn is_foreign(self) -> bool {
        self.0 & Self::FOREIGN.0 != 0
    }

    fn names(self) -> impl Iterator<Item = &'static str> {
        NOTABLE.into_iter().enumerate().filter_map(move |(index, name)| (self.0 & 1 << index != 0).then_some(name))
    }

    /// Refuses content that would end one of these elements.
    pub(super) fn check(self, content: &str) -> Result<()> {
        let mut around = self.names().filter(|name| OPAQUE.contains(name));
        around.try_for_each(|name| refuse_closer(content, name, ErrorKind::Data))
    }

    /// Refuses tags in a `script` or `style` whose start tag a browser may ignore, as it would then obey them.
    pub(super) fn check_raw(self, element: Raw, content: &str) -> Result<()> {
        let misplaced = self.names().find_map(|name| match (name, element) {
            ("select", Raw::Style) => Some("in a `<select>`"),
            ("frameset", _) => Some("in or after a `<frameset>`"),
            ("col", _) => Some("after a `<col>` in a `<template>`"),
            _ => None,
        });
        let Some(place) = misplaced.filter(|_| holds_markup(content)) else { return Ok(()) };
        let message = format!("browsers may read the `<` in the new content as a tag {place}; move this element");
        Err(Error::new(ErrorKind::Data, message))
    }
}

fn holds_markup(text: &str) -> bool {
    let opens = |next: char| next.is_ascii_alphabetic() || "/!?".contains(next);
    text.split('<').skip(1).any(|rest| rest.starts_with(opens))
}

/// Tells a sub-template, which was compiled on its own, where it has landed.
#[derive(Debug, Serialize, Deserialize)]
pub struct Surrounded {
    pub(super) surroundings: Surroundings,
    pub(super) body: BlockId,
}

impl Operation for Surrounded {
    fn reads_maps(&self) -> bool {
        false
    }

    fn run<'a>(&'a self, run: &mut Run<'a>, out: &mut String) -> Result<()> {
        let inner = self.surroundings.within(run);
        let outer = mem::replace(&mut run.context, inner.0);
        let result = run.block(self.body, out);
        run.context = outer;
        result
    }
}
