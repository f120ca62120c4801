//! The `# subject: tal` lines above a flat table's header.

use super::document::{Settings, TableKey};
use super::node::{Entry, Node, NodeKind};
use crate::source::{Fault, Span};
use crate::text;
use crate::value::{Spelling, Untyped, Value};
use crate::words::Word;

#[derive(Debug, Default)]
pub struct Preamble {
    entries: Vec<Entry>,
}

impl Preamble {
    /// Reads a line that starts with `#`: a table key, perhaps with a dotted path into it, or else a remark.
    pub fn read_line(&mut self, line: &str, span: Span) -> Result<(), Fault> {
        let Some((path, value)) = line.trim_start_matches('#').split_once([':', '=']) else { return Ok(()) };
        let mut steps = path.trim().split('.');
        let written = steps.next().unwrap_or_default();
        let key = written.to_lowercase();
        let is_key_like = TableKey::SPELLINGS.iter().any(|known| key == *known || text::is_one_slip(&key, known));
        // "# TODO: more rows" and "# see also: x" are remarks; "# timeout: 2s" is a key in the wrong place.
        let is_remark =
            written.is_empty() || !written.chars().all(|c| c.is_ascii_lowercase()) || value.starts_with("//");
        if (is_remark && !is_key_like) || TableKey::from_word(&key) == Some(TableKey::About) {
            return Ok(());
        }
        let mut node = Node::scalar(Value::Untyped(Untyped::new(value.trim().to_owned(), Spelling::Cell)), span);
        for step in steps.rev() {
            node = Node::map(vec![Entry { key: step.to_owned(), key_span: span, value: node }], span)?;
        }
        match self.entries.iter_mut().find(|entry| entry.key == key) {
            Some(earlier) if matches!(node.kind, NodeKind::Map(_)) => earlier.value = node.over(&earlier.value),
            Some(_) => return Err(span.fault(format!("the key `{key}` is given twice; remove one"))),
            None => self.entries.push(Entry { key, key_span: span, value: node }),
        }
        Ok(())
    }

    pub fn into_settings(self) -> Result<Settings, Fault> {
        Ok(Settings::read(self.entries)?.0)
    }
}

/// What a line such as `# defaults.timeout: 2s` starts with.
fn key_of(line: &str) -> Option<&str> {
    line.trim_start_matches('#').split_once([':', '='])?.0.trim().split('.').next()
}

/// Whether the line sets, or just fails to spell, a key that only a table would have. "Subject: maths" is prose.
pub fn sets_table_key(line: &str) -> bool {
    let is_meant = |key: &str, known: TableKey| key == known.word() || text::is_one_slip(key, known.word());
    key_of(line).is_some_and(|key| {
        key.starts_with(char::is_lowercase)
            && [TableKey::Subject, TableKey::Command, TableKey::Defaults].iter().any(|&known| is_meant(key, known))
    })
}

pub fn names_subject(line: &str) -> bool {
    matches!(key_of(line).and_then(TableKey::from_word), Some(TableKey::Subject | TableKey::Command))
}
