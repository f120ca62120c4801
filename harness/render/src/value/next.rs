//! The place of the next value in an arena, and the lists and maps that are open.
//!
//! A node is written straight to its place: to hand it back to its parent would take longer than all the rest.

use serde::Serialize;

use super::converter::Converter;
use super::structs::Cursor;
use super::{Node, Value};
use crate::{Error, ErrorKind, Result};

/// Adds one node to a level.
pub struct Next<'c> {
    pub(super) converter: &'c mut Converter,
    pub(super) level: usize,
    /// Where a struct here starts.
    pub(super) cursor: Cursor,
}

impl<'c> Next<'c> {
    #[inline(always)]
    pub(super) fn again(&mut self) -> Next<'_> {
        Next { converter: self.converter, ..*self }
    }

    #[inline(always)]
    pub(super) fn push(self, node: Node) -> Result<()> {
        self.converter.arena.levels[self.level].push(node);
        Ok(())
    }

    /// Takes back the latest node.
    pub(super) fn pop(&mut self) -> Node {
        self.converter.arena.levels[self.level].pop().unwrap_or(Node::Null)
    }

    #[inline(always)]
    pub(super) fn text(self, text: &str) -> Result<()> {
        let start = self.converter.arena.text.len();
        let Ok(end) = u32::try_from(start + text.len()) else { return self.share(text.into()) };
        self.converter.arena.text.push_str(text);
        self.push(Node::Text { start: start as u32, end })
    }

    #[inline(never)]
    pub(super) fn share(self, value: Value) -> Result<()> {
        let node = self.converter.arena.share(value);
        self.push(node)
    }

    /// Lets the converter's mark, if it has one, replace the latest node.
    #[inline]
    pub(super) fn mark(mut self, name: &'static str) -> Result<()> {
        let Some(mark) = self.converter.mark else { return Ok(()) };
        let node = self.pop();
        let value = mark(name, self.converter.arena.to_value(node));
        self.share(value)
    }

    #[inline]
    pub(super) fn newtype<T: Serialize + ?Sized>(mut self, name: &'static str, value: &T) -> Result<()> {
        // A type can hold itself through newtypes alone.
        if self.level >= self.converter.deepest {
            return Err(self.converter.too_deep());
        }
        self.converter.deepest -= 1;
        let result = value.serialize(self.again());
        self.converter.deepest += 1;
        result.and_then(|()| self.mark(name))
    }

    #[inline(always)]
    pub(super) fn open(self) -> Result<Container<'c>> {
        let Self { converter, level, cursor } = self;
        if level >= converter.deepest {
            return Err(converter.too_deep());
        }
        let levels = &mut converter.arena.levels;
        let start = levels.get(level + 1).map(Vec::len).unwrap_or_else(|| add_level(levels));
        Ok(Container { inner: Next { converter, level: level + 1, cursor }, start })
    }

    /// Puts the latest node into a map of one entry.
    pub(super) fn tag(mut self, variant: &'static str) -> Result<()> {
        let content = self.pop();
        let mut map = self.open()?;
        (map.inner.cursor, _) = map.inner.converter.structs.after(map.inner.cursor, variant);
        map.inner.again().push(content)?;
        map.end_struct().map(drop)
    }
}

#[cold]
fn add_level(levels: &mut Vec<Vec<Node>>) -> usize {
    levels.push(Vec::new());
    0
}

/// A list or map being filled. Ending it gives back its own place.
pub struct Container<'c> {
    /// In a struct, the cursor has passed the fields so far.
    inner: Next<'c>,
    start: usize,
}

impl<'c> Container<'c> {
    #[inline(always)]
    pub(super) fn item<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<()> {
        value.serialize(self.inner.again())
    }

    #[inline(always)]
    pub(super) fn field<T: Serialize + ?Sized>(&mut self, name: &'static str, value: &T) -> Result<()> {
        let (cursor, is_wanted) = self.inner.converter.structs.after(self.inner.cursor, name);
        let next = Next { cursor: cursor.inside(), ..self.inner.again() };
        // The key stays, since a dialect may refuse one that it does not know.
        if is_wanted { value.serialize(next) } else { next.push(Node::Null) }?;
        self.inner.cursor = cursor;
        Ok(())
    }

    pub(super) fn key<T: Serialize + ?Sized>(&mut self, key: &T) -> Result<()> {
        self.item(key).and_then(|()| self.take_key())
    }

    fn take_key(&mut self) -> Result<()> {
        let (key, arena) = (self.inner.pop(), &mut self.inner.converter.arena);
        let Node::Text { start, .. } = key else {
            let key = arena.to_value(key);
            return arena.shapes.value_as_key(&key).map_err(|message| Error::new(ErrorKind::Data, message));
        };
        arena.shapes.key(&arena.text[start as usize..]);
        arena.text.truncate(start as usize);
        Ok(())
    }

    /// Gives the place, and the children's level, start and end.
    #[inline(always)]
    fn close(self) -> Result<(Next<'c>, [u32; 3])> {
        let Next { converter, level, .. } = self.inner;
        let end = u32::try_from(converter.arena.levels[level].len()).map_err(|_| too_many())?;
        Ok((Next { converter, level: level - 1, cursor: Cursor::default() }, [level as u32, self.start as u32, end]))
    }

    #[inline(always)]
    pub(super) fn end_list(self) -> Result<Next<'c>> {
        let (mut next, [level, start, end]) = self.close()?;
        next.again().push(Node::List { level, start, end }).map(|()| next)
    }

    #[inline(always)]
    pub(super) fn end_struct(self) -> Result<Next<'c>> {
        let cursor = self.inner.cursor;
        let (mut next, nodes @ [level, start, _]) = self.close()?;
        match next.converter.structs.shape(cursor) {
            Some(shape) => next.again().push(Node::Map { level, start, shape })?,
            None => {
                let node = next.converter.new_struct(cursor, nodes);
                next.again().push(node)?;
            }
        }
        Ok(next)
    }

    pub(super) fn end_map(self, mark: usize) -> Result<()> {
        let (next, nodes) = self.close()?;
        let node = next.converter.map(mark, nodes);
        next.push(node)
    }
}

#[cold]
fn too_many() -> Error {
    Error::new(ErrorKind::Limit, "the data has more than 4 billion values; render it in parts")
}
