//! Names for rows that have none. Snapshots are filed under them, so how they are made can never change.

use std::borrow::Cow;
use std::collections::HashMap;

use crate::key::{Key, Setting};
use crate::text;
use crate::value::node::{Entry, Node, NodeKind};
use crate::value::{Amount, Value, json};
use crate::words::Word;

/// A name with more characters is cut, and ends in a hash.
const LONGEST: usize = 60;
const KEPT_WHEN_CUT: usize = 46;

/// A name that shows the inputs which the row sets itself. Different inputs give different names.
pub fn from_inputs(own: &[Setting]) -> String {
    let mut name = String::with_capacity(24);
    let mut others = Vec::new();
    for setting in own {
        match (setting.key, &setting.node.kind) {
            (Key::Given, NodeKind::Map(entries)) if !entries.is_empty() => push_entries(&mut name, &setting.node),
            (Key::Given, _) => push_node(&mut name, &setting.node, Place::Alone),
            (Key::Argv | Key::Env | Key::Stdin | Key::Files | Key::Folder, _) => others.push(Cow::Borrowed(setting)),
            (key, _) if key.names_subject() => others.push(Cow::Borrowed(setting)),
            (Key::Load, NodeKind::Map(entries)) => {
                let is_input = |entry: &&Entry| matches!(Key::from_word(&entry.key), Some(Key::Given | Key::Stdin));
                let inputs: Vec<Entry> = entries.iter().filter(is_input).cloned().collect();
                if !inputs.is_empty() {
                    let node = Node { span: setting.node.span, kind: NodeKind::Map(inputs) };
                    others.push(Cow::Owned(Setting { key: Key::Load, node }));
                }
            }
            _ => {}
        }
    }
    if !others.is_empty() {
        others.sort_by_key(|setting| setting.key as u8);
        for setting in others {
            name.extend([if name.is_empty() { "" } else { " " }, setting.key.word(), "="]);
            push_node(&mut name, &setting.node, Place::Inside);
        }
    }
    if name.is_empty() {
        return "()".to_owned();
    }
    if text::head(&name, LONGEST).len() == name.len() {
        return name;
    }
    format!("{}~{:012x}", text::head(&name, KEPT_WHEN_CUT), text::stable_hash(name.as_bytes()) >> 16)
}

#[derive(Clone, Copy)]
enum Place {
    Alone,
    Inside,
}

fn push_node(name: &mut String, node: &Node, place: Place) {
    match &node.kind {
        NodeKind::Scalar(Value::Untyped(untyped)) => push_text(name, &untyped.text, place),
        NodeKind::Scalar(Value::Text(text)) if could_be_other_type(text) => json::push_quoted(name, text),
        NodeKind::Scalar(Value::Text(text)) => push_text(name, text, place),
        NodeKind::Scalar(value) => name.push_str(&value.to_plain()),
        NodeKind::List(items) => {
            name.push('[');
            for (index, item) in items.iter().enumerate() {
                name.push_str(if index == 0 { "" } else { "," });
                push_node(name, item, Place::Inside);
            }
            name.push(']');
        }
        NodeKind::Map(_) => {
            name.push('{');
            push_entries(name, node);
            name.push('}');
        }
    }
}

fn push_entries(name: &mut String, map: &Node) {
    let NodeKind::Map(entries) = &map.kind else { return };
    let mut separator = "";
    for entry in entries {
        name.push_str(separator);
        push_text(name, &entry.key, Place::Inside);
        name.push('=');
        push_node(name, &entry.value, Place::Inside);
        separator = ",";
    }
}

fn could_be_other_type(text: &str) -> bool {
    let is_number =
        || Amount::parse(text).is_some_and(|amount| !matches!(amount, Amount::Long(_)) || amount.to_f64().is_finite());
    matches!(text, "true" | "false" | "null" | "()") || text.starts_with(['[', '{']) || is_number()
}

/// Quotes the text where it would be unseen, or could be taken for more than one value.
fn push_text(name: &mut String, text: &str, place: Place) {
    let mut rest = text.as_bytes();
    while let [b'0'..=b'9' | b'a'..=b'z' | b'A'..=b'Z' | b'.' | b'-' | b'_', tail @ ..] = rest {
        rest = tail;
    }
    let is_clear = rest.is_empty() || {
        let marks: &[char] = if matches!(place, Place::Alone) { &['='] } else { &['=', ',', ']', '}'] };
        text.trim() == text && !text.starts_with('"') && !text.contains(marks) && !text.contains(text::is_unprintable)
    };
    if is_clear && !text.is_empty() { name.push_str(text) } else { json::push_quoted(name, text) }
}

/// Numbers the made names that repeat. Fails with the two rows if a written name does; `written` lists those, in order.
pub fn make_unique(names: &mut [String], written: &[usize]) -> Result<(), [usize; 2]> {
    let mut taken = Taken(vec![None; (2 * names.len()).next_power_of_two()]);
    for &row in written {
        taken.claim(names, row).map_err(|first| [first, row])?;
    }
    let mut repeats = HashMap::new();
    for row in 0..names.len() {
        let Some(first) = taken.claim(names, row).err().filter(|&first| first != row) else { continue };
        loop {
            let number = repeats.entry(first).and_modify(|number| *number += 1).or_insert(2);
            names[row] = format!("{} ({number})", names[first]);
            if taken.claim(names, row).is_ok() {
                break;
            }
        }
    }
    Ok(())
}

/// A hash set of rows by name. Tests are built unoptimised, where `HashSet` costs more than running the row.
struct Taken(Vec<Option<u32>>);

impl Taken {
    /// Fails with the row that has the name already.
    fn claim(&mut self, names: &[String], row: usize) -> Result<(), usize> {
        let mask = self.0.len() - 1;
        let mut slot = (text::stable_hash(names[row].as_bytes()) >> 16) as usize & mask;
        while let Some(holder) = self.0[slot] {
            if names[holder as usize] == names[row] {
                return Err(holder as usize);
            }
            slot = (slot + 1) & mask;
        }
        self.0[slot] = Some(row as u32);
        Ok(())
    }
}
