//! Reads data alike, whether it is a `Value` or lies in an arena.

use std::borrow::Cow;
use std::sync::Arc;

use super::{Arena, Key, Keys, NULL, Node, Truth, Value};

/// Borrowed data. Each method takes the arena that the nodes are from.
#[derive(Clone, Copy)]
pub enum View<'a> {
    Value(&'a Value),
    Node(&'a Node),
}

/// A list's items, or a map's values.
#[derive(Clone, Copy)]
pub enum Items<'a> {
    Values(&'a [Value]),
    Nodes(&'a [Node]),
}

impl<'a> View<'a> {
    #[inline(always)]
    pub fn is_null(self) -> bool {
        matches!(self, Self::Value(Value::Null) | Self::Node(Node::Null))
    }

    #[inline(always)]
    pub fn holds(self, truth: Truth, arena: &'a Arena) -> bool {
        match self {
            Self::Value(value) => truth.holds(value),
            Self::Node(&Node::Bool(flag)) => flag,
            Self::Node(node) => node_holds(node, truth, arena),
        }
    }

    #[inline(always)]
    pub fn as_str(self, arena: &'a Arena) -> Option<&'a str> {
        match self {
            Self::Value(value) => value.as_str(),
            Self::Node(&Node::Text { start, end }) => Some(arena.text(start, end)),
            Self::Node(node @ Node::Shared(_)) => arena.lend(node).as_str(),
            Self::Node(_) => None,
        }
    }

    #[inline(always)]
    pub fn as_list(self, arena: &'a Arena) -> Option<Items<'a>> {
        match self {
            Self::Value(value) => value.as_list().map(Items::Values),
            Self::Node(&Node::List { level, start, end }) => Some(Items::Nodes(arena.items(level, start, end))),
            Self::Node(node @ Node::Shared(_)) => arena.lend(node).as_list().map(Items::Values),
            Self::Node(_) => None,
        }
    }

    #[inline(always)]
    pub fn as_map(self, arena: &'a Arena) -> Option<(&'a Arc<Keys>, Items<'a>)> {
        let value = match self {
            Self::Value(value) => value,
            Self::Node(&Node::Map { level, start, shape }) => {
                let (keys, nodes) = arena.entries(level, start, shape);
                return Some((keys, Items::Nodes(nodes)));
            }
            Self::Node(node @ Node::Shared(_)) => arena.lend(node),
            Self::Node(_) => return None,
        };
        value.as_map().map(|map| (map.shape(), Items::Values(map.values())))
    }

    /// A key's value, which is null if it is missing. None if this is no map.
    #[inline(always)]
    pub fn find(self, key: &Key, arena: &'a Arena) -> Option<Self> {
        let value = match self {
            Self::Value(value) => value,
            Self::Node(&Node::Map { level, start, shape }) => {
                let Some(position) = key.position(arena.shapes.keys(shape)) else { return Some(Self::Value(&NULL)) };
                return arena.levels.get(level as usize)?.get(start as usize + position).map(Self::Node);
            }
            Self::Node(node @ Node::Shared(_)) => arena.lend(node),
            Self::Node(_) => return None,
        };
        Some(Self::Value(key.find(value.as_map()?).unwrap_or(&NULL)))
    }

    #[inline]
    pub fn as_value(self, arena: &'a Arena) -> &'a Value {
        match self {
            Self::Value(value) => value,
            Self::Node(node) => arena.lend(node),
        }
    }

    /// As `as_value`, but what is small is made afresh, which is quicker than keeping it.
    #[inline]
    pub fn to_value(self, arena: &'a Arena) -> Cow<'a, Value> {
        const LONGEST_COPIED: u32 = 256;
        match self {
            Self::Node(&node @ (Node::Null | Node::Bool(_) | Node::Int(_) | Node::Float(_))) => {
                Cow::Owned(arena.to_value(node))
            }
            Self::Node(&Node::Text { start, end }) if end - start <= LONGEST_COPIED => {
                Cow::Owned(arena.text(start, end).into())
            }
            _ => Cow::Borrowed(self.as_value(arena)),
        }
    }
}

#[inline(never)]
fn node_holds(node: &Node, truth: Truth, arena: &Arena) -> bool {
    match *node {
        Node::Null => false,
        Node::Bool(flag) => flag,
        Node::Int(number) => number != 0,
        Node::Float(number) => number != 0.0,
        Node::Text { start, end } => Truth::of_text(arena.text(start, end)),
        Node::List { start, end, .. } => truth.of_list(start == end),
        Node::Map { shape, .. } => truth.of_map(arena.shapes.keys(shape).len() == 0),
        Node::Shared(_) => truth.holds(arena.lend(node)),
    }
}

impl<'a> Items<'a> {
    #[inline(always)]
    pub fn len(self) -> usize {
        match self {
            Self::Values(values) => values.len(),
            Self::Nodes(nodes) => nodes.len(),
        }
    }

    #[inline(always)]
    pub fn get(self, index: usize) -> Option<View<'a>> {
        match self {
            Self::Values(values) => values.get(index).map(View::Value),
            Self::Nodes(nodes) => nodes.get(index).map(View::Node),
        }
    }
}
