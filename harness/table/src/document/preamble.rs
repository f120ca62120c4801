//! The `# subject: tal` lines above a flat table's header.

use std::collections::HashMap;

use super::{Settings, TableKey};
use crate::limits::Limit;
use crate::source::{Fault, Span};
use crate::subject::Script;
use crate::text;
use crate::value::node::{Entry, Node, NodeKind};
use crate::value::{Spelling, Untyped, Value};
use crate::words::Word;

#[derive(Debug, Default)]
pub struct Preamble {
    lines: Vec<KeyLine>,
}

#[derive(Debug)]
struct KeyLine {
    path: Vec<String>,
    value: Node,
}

impl Preamble {
    /// Reads a line that starts with `#`: a table key, perhaps with a dotted path into it, or else a remark.
    pub fn read_line(&mut self, line: &str, span: Span) -> Result<(), Fault> {
        let Some((path, value)) = line.trim_start_matches('#').split_once([':', '=']) else { return Ok(()) };
        let mut steps = path.trim().split('.');
        let written = steps.next().unwrap_or_default();
        let key = written.to_lowercase();
        let is_key_like = TableKey::SPELLINGS.iter().any(|known| match TableKey::from_word(known) {
            // "# From: the standard" is a remark.
            Some(late) if late.is_late() => written == *known,
            _ => key == *known || text::is_one_slip(&key, known),
        });
        // "# TODO: more rows" and "# see also: x" are remarks; "# timeout: 2s" is a key in the wrong place.
        let is_remark =
            written.is_empty() || !written.chars().all(|c| c.is_ascii_lowercase()) || value.starts_with("//");
        if (is_remark && !is_key_like) || TableKey::from_word(&key) == Some(TableKey::About) {
            return Ok(());
        }
        let path: Vec<String> = [key].into_iter().chain(steps.map(str::to_owned)).collect();
        if path.len() > Limit::Nesting.get() {
            return Err(span.fault(Limit::Nesting.exceeded("this nests deeper than")));
        }
        let value = Node::scalar(Value::Untyped(Untyped::new(value.trim().to_owned(), Spelling::Cell)), span);
        self.lines.push(KeyLine { path, value });
        Ok(())
    }

    pub fn into_settings(self) -> Result<Settings, Fault> {
        Ok(Settings::read(entries(self.lines.iter().collect(), 0)?)?.0)
    }
}

/// The map that lines make whose paths agree in their first `depth` steps.
fn entries(lines: Vec<&KeyLine>, depth: usize) -> Result<Vec<Entry>, Fault> {
    let (mut places, mut groups) = (HashMap::new(), Vec::new());
    for line in lines {
        let place = *places.entry(&line.path[depth]).or_insert(groups.len());
        groups.resize_with(places.len(), Vec::new);
        groups[place].push(line);
    }
    let entry = |group: Vec<&KeyLine>| {
        let (key, span) = (group[0].path[depth].clone(), group[0].value.span);
        let (whole, parts): (Vec<&KeyLine>, _) = group.into_iter().partition(|line| line.path.len() == depth + 1);
        let map = |parts| Node::map(entries(parts, depth + 1)?, span);
        let value = match whole.as_slice() {
            [] => map(parts)?,
            [line] if parts.is_empty() => line.value.clone(),
            [line] if matches!(line.value.clone().opened().kind, NodeKind::Map(_)) => map(parts)?.over(&line.value),
            [.., line] => {
                return Err(line.value.span.fault(format!("the key `{key}` is given twice; remove one")));
            }
        };
        Ok(Entry { key, key_span: span, value })
    };
    groups.into_iter().map(entry).collect()
}

/// What a line such as `# defaults.timeout: 2s` starts with.
fn key_of(line: &str) -> Option<&str> {
    line.trim_start_matches('#').split_once([':', '='])?.0.trim().split('.').next()
}

/// Whether the line sets, or just fails to spell, a key that only a table would have. "Subject: maths" is prose.
pub fn sets_table_key(line: &str) -> bool {
    let is_meant = |key: &str, known: TableKey| key == known.word() || text::is_one_slip(key, known.word());
    names_function(line)
        || key_of(line).is_some_and(|key| {
            (key == TableKey::Each.word() && line.contains('*'))
                || (key.starts_with(char::is_lowercase)
                    && [TableKey::Subject, TableKey::Command, TableKey::Defaults]
                        .iter()
                        .any(|&known| is_meant(key, known)))
        })
}

#[cfg(feature = "markdown")]
pub fn names_subject(line: &str) -> bool {
    names_function(line)
        || matches!(key_of(line).and_then(TableKey::from_word), Some(TableKey::Subject | TableKey::Command))
}

/// "# function: parses a date" is prose.
fn names_function(line: &str) -> bool {
    key_of(line) == Some(TableKey::Function.word())
        && line.split_once([':', '=']).is_some_and(|(_, value)| Script::parse(value.trim()).is_ok())
}
