//! A table as it was written: its table keys, and rows that are not yet read.

use super::grid::Grid;
use super::node::{Entry, Node, NodeKind};
use crate::case::{Key, Setting};
use crate::source::{Fault, Span};
use crate::subject::Subject;
use crate::text;
use crate::words::{Word, words};

words! {
    /// A key at the top of a table.
    pub enum TableKey {
        Subject = "subject",
        Command = "command",
        About = "about" | "note" | "comment",
        Defaults = "defaults",
        Case = "case" | "cases",
    }
}

#[derive(Debug)]
pub struct Document {
    /// What tells this table from the others in its file.
    pub title: Option<String>,
    pub settings: Settings,
    pub body: Body,
}

#[derive(Debug)]
pub enum Body {
    /// Each row is a map of row keys.
    Records(Vec<Node>),
    Grid(Grid),
}

/// What a table says about all of its rows.
#[derive(Debug, Default)]
pub struct Settings {
    pub subject: Option<Subject>,
    pub defaults: Vec<Setting>,
}

impl Document {
    /// Reads a map of table keys, or a bare list of rows.
    pub fn from_tree(root: Node) -> Result<Self, Fault> {
        if !is_meant_as_table(&root) {
            return Err(Fault::not_a_table(
                "this is not a table: it has no `case` list of rows with a `given` or a check",
            ));
        }
        let (settings, records) = match root.kind {
            NodeKind::List(records) => (Settings::default(), records),
            _ => Settings::read(root.entries("case")?)?,
        };
        Ok(Self { title: None, settings, body: Body::Records(records) })
    }

    /// Reads the documents of a YAML file: one table, or one row in each.
    pub fn from_stream(mut documents: Vec<Node>) -> Result<Self, Fault> {
        if documents.len() == 1 {
            return Self::from_tree(documents.remove(0));
        }
        if documents.iter().any(|document| is_meant_as_table(document) && !is_meant_as_row(document)) {
            return Err(documents[1]
                .span
                .fault("a YAML file holds one table; remove the `---` above, or split the file"));
        }
        Self::from_tree(Node { span: Span::at(0), kind: NodeKind::List(documents) })
    }

    pub fn row_count(&self) -> usize {
        match &self.body {
            Body::Records(records) => records.len(),
            Body::Grid(grid) => grid.row_count(),
        }
    }
}

impl Settings {
    /// Reads table keys, and hands back the rows among them.
    pub fn read(entries: Vec<Entry>) -> Result<(Self, Vec<Node>), Fault> {
        let mut settings = Self::default();
        let mut records = None;
        for Entry { key, key_span, value } in entries {
            let known = TableKey::parse("key", &key).map_err(|unknown| match Key::from_word(&key) {
                Some(_) => {
                    key_span.fault(format!("unknown key `{key}` here: it belongs in a `case`, or in `defaults`"))
                }
                None => key_span.fault(unknown),
            })?;
            match known {
                TableKey::Subject | TableKey::Command if settings.subject.is_some() => {
                    return Err(key_span.fault("a table has a `subject` or a `command`, not both"));
                }
                TableKey::Subject => settings.subject = Some(Subject::Named(value.text(&key)?)),
                TableKey::Command => settings.subject = Some(Subject::read_command(value)?),
                TableKey::About => drop(value.text(&key)?),
                TableKey::Defaults => settings.defaults = Setting::read_all(value.entries(&key)?)?,
                TableKey::Case if records.is_some() => {
                    return Err(key_span.fault("rows stand under both `case` and `cases`; use one"));
                }
                TableKey::Case => match value.kind {
                    NodeKind::List(items) => records = Some(items),
                    _ => return Err(value.mistyped(&key, "a list of rows (in TOML, `[[case]]` starts each)")),
                },
            }
        }
        Ok((settings, records.unwrap_or_default()))
    }
}

/// Tells a table, even one with mistakes, from other data in the same format.
fn is_meant_as_table(root: &Node) -> bool {
    let is_list_of_rows =
        |node: &Node| matches!(&node.kind, NodeKind::List(items) if items.iter().any(is_meant_as_row));
    match &root.kind {
        NodeKind::Map(entries) => {
            let holds_rows = |entry: &Entry| {
                let has_maps = matches!(&entry.value.kind, NodeKind::List(items) if items.iter().any(|item| item.as_scalar().is_none()));
                TableKey::from_word(&entry.key) == Some(TableKey::Case)
                    || (has_maps && is_like(&entry.key, &["case", "cases"]))
                    || is_list_of_rows(&entry.value)
            };
            entries.iter().any(holds_rows) || is_meant_as_row(root)
        }
        _ => is_list_of_rows(root),
    }
}

/// Other data may have a `name` or a `result`, but hardly these.
fn is_meant_as_row(node: &Node) -> bool {
    let telling = ["given", "expected", "stdout", "stderr", "stdin", "argv", "panic"];
    matches!(&node.kind, NodeKind::Map(entries) if entries.iter().any(|entry| is_like(&entry.key, &telling)))
}

fn is_like(word: &str, known: &[&str]) -> bool {
    known.contains(&word)
        || known.iter().any(|known| word.trim().eq_ignore_ascii_case(known) || text::is_one_slip(word, known))
}
