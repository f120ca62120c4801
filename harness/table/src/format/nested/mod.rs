//! What the formats that nest have in common: a value is changed part by part, so what lies between the parts stays.

pub mod brackets;

use std::collections::HashMap;

use crate::document::TableKey;
use crate::format::edit::Edit;
use crate::format::spot::Spot;
use crate::format::{Editable, Refusal, Writer};
use crate::source::Span;
use crate::value::Value;
use crate::value::compare;
use crate::value::node::{Entry, Node, NodeKind};
use crate::words::Word;

/// A value in the list or map that holds it.
#[derive(Clone, Copy)]
pub struct Slot<'a> {
    pub holder: &'a Node,
    /// In a map, its key and where that is written.
    pub key: Option<(&'a str, Span)>,
    pub node: &'a Node,
}

/// A value to add, with its key if it is for a map.
pub type Part<'a> = (Option<&'a str>, &'a Value);

pub trait Syntax {
    fn replace(&self, slot: Slot<'_>, value: &Value) -> Result<Vec<Edit>, Refusal>;

    /// Whether the value can be replaced without writing its holder anew.
    fn can_replace(&self, _slot: Slot<'_>) -> bool {
        true
    }

    /// Adds parts at the end of a list or map. `None` if it must be written anew.
    fn extend(&self, holder: &Node, parts: &[Part<'_>]) -> Result<Option<Vec<Edit>>, Refusal>;

    /// Takes a value out. `None` if its holder must be written anew.
    fn remove(&self, _slot: Slot<'_>) -> Option<Vec<Edit>> {
        None
    }

    /// Whether the value is written elsewhere, and only named here.
    fn is_borrowed(&self, _span: Span) -> bool {
        false
    }

    /// As `Writer::set`, for a value that the syntax can hold only in a way of its own.
    fn set_specially(&self, _row: &Node, _spot: Spot, _value: &Value) -> Option<Result<Vec<Edit>, Refusal>> {
        None
    }

    /// Adds a last row, which is a map.
    fn append(&self, rows: &[Node], row: &Value) -> Result<Vec<Edit>, Refusal>;
}

struct Nested<'a, S> {
    syntax: S,
    records: &'a [Node],
}

/// `None` if the table is flat.
pub fn writer<'a>(syntax: impl Syntax + 'a, table: Editable<'a>) -> Option<Box<dyn Writer + 'a>> {
    Some(Box::new(Nested { syntax, records: table.body.records()? }))
}

impl<S: Syntax> Writer for Nested<'_, S> {
    fn set(&self, row: usize, spot: Spot, value: &Value) -> Result<Vec<Edit>, Refusal> {
        let (syntax, row) = (&self.syntax, &self.records[row]);
        if let Some(edits) = syntax.set_specially(row, spot, value) {
            return edits;
        }
        let value = spot.holding(value);
        match Slot::at(row, spot) {
            Some(slot) if slot.key.is_some_and(|(_, span)| syntax.is_borrowed(span)) => {
                Err("the value is inherited through an alias; give the row its own".to_owned())
            }
            Some(slot) => change(syntax, slot, &value),
            None => add(syntax, row, &[(Some(spot.key.word()), &value)]),
        }
    }

    fn append(&self, values: &[(Spot, Value)]) -> Result<Vec<Edit>, Refusal> {
        let entries = values.iter().map(|(spot, value)| (spot.key.to_string(), spot.holding(value)));
        self.syntax.append(self.records, &Value::Map(entries.collect()))
    }
}

impl<'a> Slot<'a> {
    pub fn all(holder: &'a Node) -> Vec<Self> {
        match &holder.kind {
            NodeKind::Scalar(_) => Vec::new(),
            NodeKind::List(items) => items.iter().map(|node| Self { holder, key: None, node }).collect(),
            NodeKind::Map(entries) => entries.iter().map(|entry| Self::of(holder, entry)).collect(),
        }
    }

    pub fn named(holder: &'a Node, key: &str) -> Option<Self> {
        let NodeKind::Map(entries) = &holder.kind else { return None };
        entries.iter().find(|entry| entry.key == key).map(|entry| Self::of(holder, entry))
    }

    pub fn at(row: &'a Node, spot: Spot) -> Option<Self> {
        let slot = Self::named(row, spot.key.word())?;
        spot.matcher.map_or(Some(slot), |matcher| Self::named(slot.node, matcher.word()))
    }

    fn of(holder: &'a Node, entry: &'a Entry) -> Self {
        Self { holder, key: Some((&entry.key, entry.key_span)), node: &entry.value }
    }

    /// Where its key starts, or else its value.
    pub fn start(self) -> usize {
        self.key.map_or(self.node.span.start, |(_, span)| span.start)
    }
}

/// As `Syntax::extend`, where the holder cannot be written anew.
pub fn add(syntax: &impl Syntax, holder: &Node, parts: &[Part<'_>]) -> Result<Vec<Edit>, Refusal> {
    syntax.extend(holder, parts)?.ok_or_else(|| "there is no place to add it; write it by hand".to_owned())
}

/// Adds a row to the list of them in the file's tree.
pub fn add_row(syntax: &impl Syntax, root: &Node, row: &Value) -> Result<Vec<Edit>, Refusal> {
    let is_rows = |slot: &Slot<'_>| slot.key.is_some_and(|(key, _)| TableKey::from_word(key) == Some(TableKey::Case));
    match (Slot::all(root).into_iter().find(is_rows), &root.kind) {
        (Some(rows), _) => add(syntax, rows.node, &[(None, row)]),
        // All its rows so far are made, by `each` or `from`.
        (None, NodeKind::Map(_)) => {
            add(syntax, root, &[(Some(TableKey::Case.word()), &Value::List(vec![row.clone()]))])
        }
        (None, _) => add(syntax, root, &[(None, row)]),
    }
}

fn change(syntax: &impl Syntax, slot: Slot<'_>, value: &Value) -> Result<Vec<Edit>, Refusal> {
    match change_parts(syntax, slot.node, value)? {
        Some(edits) => Ok(edits),
        None => syntax.replace(slot, value),
    }
}

/// `None` if the value cannot be reached by changing, adding and removing parts.
fn change_parts(syntax: &impl Syntax, node: &Node, value: &Value) -> Result<Option<Vec<Edit>>, Refusal> {
    let old = Slot::all(node);
    let is_borrowed = |slot: &Slot<'_>| slot.key.is_some_and(|(_, span)| syntax.is_borrowed(span));
    if old.is_empty() || syntax.is_borrowed(node.span) || old.iter().any(is_borrowed) {
        return Ok(None);
    }
    let (successors, added): (Vec<Option<&Value>>, Vec<Part<'_>>) = match (&node.kind, value) {
        (NodeKind::List(_), Value::List(items)) if !items.is_empty() => (
            (0..old.len()).map(|at| items.get(at)).collect(),
            items.iter().skip(old.len()).map(|item| (None, item)).collect(),
        ),
        (NodeKind::Map(_), Value::Map(entries)) if !entries.is_empty() => {
            let mut unclaimed: HashMap<&str, &Value> = entries.iter().map(|(key, item)| (&**key, item)).collect();
            let successors = old.iter().map(|slot| unclaimed.remove(slot.key?.0)).collect();
            let added = entries.iter().filter(|(key, _)| unclaimed.contains_key(&**key));
            (successors, added.map(|(key, item)| (Some(&**key), item)).collect())
        }
        _ => return Ok(None),
    };
    let mut edits = Vec::new();
    for (slot, successor) in old.into_iter().zip(successors) {
        let part = match successor {
            Some(new) if is_unchanged(slot.node, new) => continue,
            Some(new) if syntax.can_replace(slot) => Some(change(syntax, slot, new)?),
            Some(new) => change_parts(syntax, slot.node, new)?,
            None => syntax.remove(slot),
        };
        let Some(part) = part else { return Ok(None) };
        edits.extend(part);
    }
    if added.is_empty() {
        return Ok(Some(edits));
    }
    Ok(syntax.extend(node, &added)?.map(|additions| [edits, additions].concat()))
}

fn is_unchanged(old: &Node, new: &Value) -> bool {
    compare::is_settled(&compare::resolved(&old.clone().into_value()), new)
}

/// The parts of a list or map, and none of anything else.
pub fn parts(value: &Value) -> Vec<Part<'_>> {
    match value {
        Value::List(items) => items.iter().map(|item| (None, item)).collect(),
        Value::Map(entries) => entries.iter().map(|(key, item)| (Some(&**key), item)).collect(),
        _ => Vec::new(),
    }
}
