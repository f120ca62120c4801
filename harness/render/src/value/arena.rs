//! Serde data, copied flat.
//!
//! A `Value` allocates for each string and list, which takes longer than rendering them. Here all text is in one
//! buffer, and all that is equally deep is in one row of nodes. The executor reads that as it is, and makes a `Value`
//! only of a part that a dialect asks for.

use std::sync::{Arc, LazyLock, OnceLock};

use super::shapes::Shapes;
use super::{Keys, Map, NULL, Value};

/// One value in an arena.
#[derive(Clone, Copy, Debug)]
#[repr(u32)]
pub enum Node {
    Null,
    Bool(bool),
    Int(i64),
    Float(f64),
    Text {
        start: u32,
        end: u32,
    },
    List {
        level: u32,
        start: u32,
        end: u32,
    },
    Map {
        level: u32,
        start: u32,
        shape: u32,
    },
    /// A `Value` that was in the data, or one that no other node can stand for. It is never null.
    Shared(usize),
}

#[derive(Default)]
pub struct Arena {
    /// Only one list or map of each depth is open at a time, so the children of each lie side by side.
    pub(super) levels: Vec<Vec<Node>>,
    pub(super) text: String,
    pub(super) shapes: Shapes,
    shared: Vec<Value>,
    /// For each node of each level, its `Value`, if that was asked for.
    lent: OnceLock<Box<[OnceLock<Lent>]>>,
}

type Lent = Box<[OnceLock<Value>]>;

impl Arena {
    /// For data that is a `Value` already.
    pub fn empty() -> &'static Self {
        static EMPTY: LazyLock<Arena> = LazyLock::new(Arena::default);
        &EMPTY
    }

    pub(super) fn share(&mut self, value: Value) -> Node {
        if value.is_null() {
            return Node::Null;
        }
        self.shared.push(value);
        Node::Shared(self.shared.len() - 1)
    }

    /// Forgets the data, but keeps the room and the shapes.
    pub(super) fn clear(&mut self) {
        self.levels.iter_mut().for_each(Vec::clear);
        self.text.clear();
        self.shared.clear();
        self.lent.take();
    }

    /// The bytes that `clear` would keep, roughly.
    pub(super) fn room(&self) -> usize {
        let nodes: usize = self.levels.iter().map(Vec::capacity).sum();
        nodes * size_of::<Node>() + self.shared.capacity() * size_of::<Value>() + self.text.capacity()
    }

    #[inline(always)]
    pub fn text(&self, start: u32, end: u32) -> &str {
        &self.text[start as usize..end as usize]
    }

    #[inline(always)]
    pub(super) fn items(&self, level: u32, start: u32, end: u32) -> &[Node] {
        &self.levels[level as usize][start as usize..end as usize]
    }

    #[inline(always)]
    pub(super) fn entries(&self, level: u32, start: u32, shape: u32) -> (&Arc<Keys>, &[Node]) {
        let (keys, start) = (self.shapes.keys(shape), start as usize);
        (keys, &self.levels[level as usize][start..start + keys.len()])
    }

    /// One of this arena's own nodes as a `Value`, which is made only once.
    #[inline(never)]
    pub(super) fn lend(&self, node: &Node) -> &Value {
        if let Node::Shared(index) = *node {
            return &self.shared[index];
        }
        let find = |(level, nodes): (usize, &Vec<Node>)| {
            let offset = std::ptr::from_ref(node).addr().checked_sub(nodes.as_ptr().addr())?;
            Some((level, offset / size_of::<Node>())).filter(|&(_, index)| index < nodes.len())
        };
        let Some((level, index)) = self.levels.iter().enumerate().find_map(find) else { return &NULL };
        let levels = self.lent.get_or_init(|| self.levels.iter().map(|_| OnceLock::new()).collect());
        let values = levels[level].get_or_init(|| self.levels[level].iter().map(|_| OnceLock::new()).collect());
        values[index].get_or_init(|| self.to_value(*node))
    }

    #[inline]
    pub(super) fn to_value(&self, node: Node) -> Value {
        match node {
            Node::Null => Value::Null,
            Node::Bool(flag) => Value::Bool(flag),
            Node::Int(number) => Value::Int(number),
            Node::Float(number) => Value::Float(number),
            Node::Text { start, end } => self.text(start, end).into(),
            Node::List { level, start, end } => self.to_list(self.items(level, start, end)),
            Node::Map { level, start, shape } => {
                let (keys, nodes) = self.entries(level, start, shape);
                Map::from_parts(keys.clone(), self.to_values(nodes)).into()
            }
            Node::Shared(index) => self.shared[index].clone(),
        }
    }

    #[inline(never)]
    pub(super) fn to_values(&self, nodes: &[Node]) -> Vec<Value> {
        nodes.iter().map(|&node| self.to_value(node)).collect()
    }

    #[inline(never)]
    fn to_list(&self, items: &[Node]) -> Value {
        match self.table(items) {
            Some((keys, cells)) => {
                Map::rows(keys.clone(), self.to_values(cells), items.len()).map(Value::Map).collect()
            }
            None => items.iter().map(|&node| self.to_value(node)).collect(),
        }
    }

    /// The keys and all the cells, if these are maps of one shape that lie one after another.
    fn table(&self, items: &[Node]) -> Option<(&Arc<Keys>, &[Node])> {
        let &Node::Map { level: first_level, start: first, shape: first_shape } = items.first()? else { return None };
        let (keys, mut end) = (self.shapes.keys(first_shape), first);
        for item in items {
            let &Node::Map { level, start, shape } = item else { return None };
            end = ((level, start, shape) == (first_level, end, first_shape)).then(|| end + keys.len() as u32)?;
        }
        Some((keys, self.items(first_level, first, end)))
    }
}
