//! Fills an arena. Each thread keeps its latest for the next render, so that converting allocates nothing.

use std::cell::Cell;
use std::sync::Arc;

use serde::Serialize;

use super::next::Next;
use super::structs::{Cursor, Structs};
use super::{Arena, Node, Value, Wanted};
use crate::limits::Limit;
use crate::{Error, Limits, Result};

/// The bytes that a thread keeps.
const MOST_KEPT: usize = 4 << 20;

thread_local! {
    static SPARE: Cell<Option<Box<Converter>>> = const { Cell::new(None) };
}

/// Sees each newtype, and each variant with no content, with its name.
pub type Mark = fn(&'static str, Value) -> Value;

/// What a copy is made for.
#[derive(Clone, Copy)]
pub enum Purpose<'a> {
    /// A `Value` of all of it.
    Value,
    /// The same, with what this puts in the place of newtypes and variants.
    Marked(Mark),
    /// A page that reads only these fields.
    Fields(&'a Arc<Wanted>),
}

#[derive(Default)]
pub struct Converter {
    pub(super) arena: Arena,
    pub(super) structs: Structs,
    /// The deepest level allowed. Each newtype that is open takes one away.
    pub(super) deepest: usize,
    limits: Limits,
    pub(super) mark: Option<Mark>,
}

impl Converter {
    /// Copies the data, and lends the copy to `read`.
    pub fn with_copy<T: Serialize + ?Sized, R>(
        data: &T,
        limits: &Limits,
        purpose: Purpose,
        read: impl FnOnce(&Node, &Arena) -> Result<R>,
    ) -> Result<R> {
        let mut converter = Self::take(limits, purpose);
        data.serialize(Next { converter: &mut converter, level: 0, cursor: Cursor::default() })?;
        let result = read(&converter.arena.levels[0][0], &converter.arena);
        converter.put_back();
        result
    }

    fn take(limits: &Limits, purpose: Purpose) -> Box<Self> {
        let (mark, wanted) = match purpose {
            Purpose::Value => (None, None),
            Purpose::Marked(mark) => (Some(mark), None),
            Purpose::Fields(wanted) => (None, Some(wanted)),
        };
        let mut converter = SPARE.try_with(Cell::take).ok().flatten().unwrap_or_default();
        (converter.limits, converter.deepest, converter.mark) = (*limits, limits.value_depth, mark);
        converter.structs.want(wanted);
        converter.arena.levels.resize_with(converter.arena.levels.len().max(1), Vec::new);
        converter
    }

    fn put_back(mut self: Box<Self>) {
        if self.arena.room() + self.arena.shapes.room() + self.structs.room() <= MOST_KEPT {
            self.arena.clear();
            _ = SPARE.try_with(|spare| spare.set(Some(self)));
        }
    }

    #[cold]
    pub(super) fn too_deep(&self) -> Error {
        self.limits.passed(Limit::ValueDepth)
    }

    /// Ends a map whose keys `shapes` has been given since the mark.
    pub(super) fn map(&mut self, mark: usize, [level, start, end]: [u32; 3]) -> Node {
        if let Some(shape) = self.arena.shapes.end(mark, (end - start) as usize) {
            return Node::Map { level, start, shape };
        }
        let values = self.arena.to_values(self.arena.items(level, start, end));
        let value = self.arena.shapes.finish(mark, values);
        self.arena.share(value)
    }

    #[cold]
    pub(super) fn new_struct(&mut self, cursor: Cursor, nodes: [u32; 3]) -> Node {
        let mark = self.arena.shapes.start();
        self.structs.spell(cursor, &mut self.arena.shapes);
        let node = self.map(mark, nodes);
        if let Node::Map { shape, .. } = node {
            self.structs.note(cursor, shape);
        }
        node
    }
}
