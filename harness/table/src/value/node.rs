//! A value that remembers where it was written.

use std::collections::{HashMap, HashSet};

use crate::source::{Fault, Span};
use crate::value::{Value, json};

/// Up to this many, a search is quicker than hashing.
const FEW_KEYS: usize = 16;

/// A value and its place.
#[derive(Debug, Clone)]
pub struct Node {
    /// Where it is written.
    pub span: Span,
    /// What it is.
    pub kind: NodeKind,
}

/// A node's content.
#[derive(Debug, Clone)]
pub enum NodeKind {
    /// Anything but a list or a map.
    Scalar(Value),
    /// Items in order.
    List(Vec<Node>),
    /// Entries in written order.
    Map(Vec<Entry>),
}

/// One key of a map, and its value.
#[derive(Debug, Clone)]
pub struct Entry {
    /// The key, less any quotes.
    pub key: String,
    /// Where the key is written.
    pub key_span: Span,
    /// Its value.
    pub value: Node,
}

/// What becomes of a key that a map has twice.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Repeats {
    /// It is a mistake, as it must be in a table.
    Refused,
    /// The last value stands, as it does for most readers of someone else's data.
    LastWins,
}

impl Repeats {
    /// The map of these entries.
    pub fn map(self, entries: Vec<Entry>, span: Span) -> Result<Node, Fault> {
        match self {
            Self::Refused => Node::map(entries, span),
            // jaq's map, for which these are read, drops the earlier ones.
            Self::LastWins => Ok(Node { span, kind: NodeKind::Map(entries) }),
        }
    }
}

impl Node {
    /// `value` is no list or map.
    pub fn scalar(value: Value, span: Span) -> Self {
        Self { span, kind: NodeKind::Scalar(value) }
    }

    /// A map, unless a key is repeated: one of the two values would be lost.
    pub fn map(entries: Vec<Entry>, span: Span) -> Result<Self, Fault> {
        let is_repeat = |at: usize| entries[..at].iter().any(|earlier| earlier.key == entries[at].key);
        let repeated = if entries.len() <= FEW_KEYS {
            (1..entries.len()).find(|&at| is_repeat(at))
        } else {
            let mut seen = HashSet::new();
            entries.iter().position(|entry| !seen.insert(&entry.key))
        };
        match repeated.map(|at| &entries[at]) {
            Some(entry) => Err(entry.key_span.fault(format!("the key `{}` is given twice; remove one", entry.key))),
            None => Ok(Self { span, kind: NodeKind::Map(entries) }),
        }
    }

    /// A tree all of whose parts stand at `span`.
    pub fn from_value(value: Value, span: Span) -> Self {
        let entry = |(key, value)| Entry { key, key_span: span, value: Self::from_value(value, span) };
        let kind = match value {
            Value::List(items) => NodeKind::List(items.into_iter().map(|item| Self::from_value(item, span)).collect()),
            Value::Map(entries) => NodeKind::Map(entries.into_iter().map(entry).collect()),
            Value::Some(inner) => return Self::from_value(*inner, span),
            scalar => NodeKind::Scalar(scalar),
        };
        Self { span, kind }
    }

    /// The value, without its places.
    pub fn into_value(self) -> Value {
        match self.kind {
            NodeKind::Scalar(value) => value,
            NodeKind::List(items) => Value::List(items.into_iter().map(Self::into_value).collect()),
            NodeKind::Map(entries) => {
                let mut fields = Vec::with_capacity(entries.len());
                for Entry { key, value, .. } in entries {
                    fields.push((key, value.into_value()));
                }
                Value::Map(fields)
            }
        }
    }

    /// The value, unless it is a list or a map.
    pub fn as_scalar(&self) -> Option<&Value> {
        match &self.kind {
            NodeKind::Scalar(value) => Some(value),
            _ => None,
        }
    }

    /// Whether this node, or one inside it, stands at `span`.
    pub fn holds(&self, span: Span) -> bool {
        self.span == span
            || matches!(&self.kind, NodeKind::Map(entries) if entries.iter().any(|entry| entry.value.holds(span)))
    }

    /// Where it holds a string of JSON that is no Unicode text, if it does.
    pub fn lone_surrogate(&self) -> Option<Span> {
        match &self.kind {
            NodeKind::Scalar(Value::Printed(bytes)) => std::str::from_utf8(bytes).is_err().then_some(self.span),
            NodeKind::Scalar(_) => None,
            NodeKind::List(items) => items.iter().find_map(Self::lone_surrogate),
            NodeKind::Map(entries) => entries.iter().find_map(|entry| entry.value.lone_surrogate()),
        }
    }

    /// Says that this is not what `key` takes.
    pub fn mistyped(&self, key: &str, wanted: &str) -> Fault {
        let found = match &self.kind {
            NodeKind::Scalar(value) => crate::text::shorten(&json::compact(value), 40).into_owned(),
            NodeKind::List(_) => "a list".to_owned(),
            NodeKind::Map(_) => "a map".to_owned(),
        };
        self.span.fault(format!("`{key}` takes {wanted}, not {found}"))
    }

    /// The list or map that a cell spells as JSON, or else the node itself.
    pub fn opened(self) -> Self {
        match self.as_scalar().map(Value::structure) {
            Some(structure @ (Value::List(_) | Value::Map(_))) => Self::from_value(structure.clone(), self.span),
            _ => self,
        }
    }

    /// Text, a number or a boolean, as it was written. `key` is for the message, here and below.
    pub fn text(&self, key: &str) -> Result<String, Fault> {
        match self.as_scalar().and_then(Value::as_written) {
            Some(text) => Ok(text.into_owned()),
            None => Err(self.mistyped(key, "text")),
        }
    }

    /// True or false.
    pub fn flag(&self, key: &str) -> Result<bool, Fault> {
        self.as_scalar().and_then(Value::as_bool).ok_or_else(|| self.mistyped(key, "true or false"))
    }

    /// One text or a list of them.
    pub fn texts(self, key: &str) -> Result<Vec<String>, Fault> {
        // A cell such as `[0]` is a pattern or a piece of output; only one with strings in it is meant as a list.
        let is_listed =
            |list: &Value| matches!(list, Value::List(items) if items.iter().all(|item| item.as_text().is_some()));
        let node = if self.as_scalar().is_some_and(|cell| is_listed(cell.structure())) { self.opened() } else { self };
        match &node.kind {
            NodeKind::List(items) => items.iter().map(|item| item.text(key)).collect(),
            _ => Ok(vec![node.text(key).map_err(|_| node.mistyped(key, "text or a list of texts"))?]),
        }
    }

    /// A list of texts, each of which is one argument of a program.
    pub fn arguments(self, key: &str) -> Result<Vec<String>, Fault> {
        let node = self.opened();
        match &node.kind {
            NodeKind::List(items) => items.iter().map(|item| item.text(key)).collect(),
            // One word can mean only one thing.
            _ => match node.text(key) {
                Ok(word) if !word.is_empty() && !word.contains([' ', '\t', '\n', '[']) => Ok(vec![word]),
                _ => Err(node.mistyped(key, "a list, such as [\"a\", \"b c\"] (no shell splits it)")),
            },
        }
    }

    /// The entries of a map.
    pub fn entries(self, key: &str) -> Result<Vec<Entry>, Fault> {
        match self.opened() {
            Self { kind: NodeKind::Map(entries), .. } => Ok(entries),
            other => Err(other.mistyped(key, "a map")),
        }
    }

    /// This node laid over `base`: maps merge at every depth, and anything else replaces.
    pub fn over(self, base: &Self) -> Self {
        let opened_base = base.as_scalar().is_some().then(|| base.clone().opened());
        let NodeKind::Map(base) = &opened_base.as_ref().unwrap_or(base).kind else { return self };
        if self.as_scalar().is_some_and(|value| !matches!(value.structure(), Value::Map(_))) {
            return self;
        }
        match self.opened() {
            Self { span, kind: NodeKind::Map(own) } => {
                let places = places_in(&own, base);
                let mut own: Vec<Option<Entry>> = own.into_iter().map(Some).collect();
                let mut merged = Vec::with_capacity(base.len() + own.len());
                for (inherited, place) in base.iter().zip(places) {
                    merged.push(match place.and_then(|at| own[at].take()) {
                        Some(entry) => Entry { value: entry.value.over(&inherited.value), ..entry },
                        None => inherited.clone(),
                    });
                }
                merged.extend(own.into_iter().flatten());
                Self { span, kind: NodeKind::Map(merged) }
            }
            other => other,
        }
    }
}

/// Where each key of `wanted` stands among `entries`.
fn places_in(entries: &[Entry], wanted: &[Entry]) -> Vec<Option<usize>> {
    if entries.len().min(wanted.len()) <= FEW_KEYS {
        return wanted.iter().map(|wanted| entries.iter().position(|entry| entry.key == wanted.key)).collect();
    }
    let places: HashMap<&String, usize> = entries.iter().enumerate().map(|(at, entry)| (&entry.key, at)).collect();
    wanted.iter().map(|wanted| places.get(&wanted.key).copied()).collect()
}
