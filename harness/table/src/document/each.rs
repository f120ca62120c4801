//! `each`: a row for each file, and the placeholders that stand for it.

use std::path::Path;

use crate::key::{Key, Setting};
use crate::source::{Fault, Span};
use crate::value::node::{Node, NodeKind};
use crate::value::{Untyped, Value};
use crate::{glob, text};

/// The globs of a table's `each`.
#[derive(Debug, Clone)]
pub struct Each {
    /// From the table's folder.
    pub globs: Vec<String>,
    /// Where they are written.
    pub span: Span,
}

/// The file of one row.
#[derive(Debug, Clone, Copy)]
pub struct RowFile<'a> {
    /// From the table's folder.
    pub path: &'a str,
    /// The table's folder.
    pub folder: &'a Path,
}

impl Each {
    pub(super) fn read(node: Node) -> Result<Self, Fault> {
        let span = node.span;
        match node.texts("each")? {
            globs if globs.is_empty() => Err(span.fault("`each` is an empty list; name a glob")),
            globs => Ok(Self { globs, span }),
        }
    }

    /// The paths that it finds from `folder`, in order. The table's own file is not among them.
    pub fn files(&self, folder: &Path, table: &Path) -> Result<Vec<String>, Fault> {
        let own_name = table.file_name().and_then(|name| name.to_str()).unwrap_or_default();
        let is_table = |path: &str| {
            path.ends_with(own_name)
                && folder.join(path).canonicalize().is_ok_and(|it| table.canonicalize().ok() == Some(it))
        };
        let mut all = Vec::new();
        for pattern in &self.globs {
            let mut found = glob::files(folder, pattern).map_err(|cause| self.span.fault(cause))?;
            found.retain(|path| own_name.is_empty() || !is_table(path));
            if found.is_empty() {
                let has_folders = glob::files(folder, &format!("{pattern}/")).is_ok_and(|found| !found.is_empty());
                let way_out =
                    if has_folders { "for folders, end it with `/`" } else { "it starts from the table's folder" };
                return Err(self.span.fault(format!("`{}` finds no files; {way_out}", text::shorten(pattern, 200))));
            }
            all.append(&mut found);
        }
        if self.globs.len() > 1 {
            all.sort_unstable();
            all.dedup();
        }
        Ok(all)
    }
}

/// Whether a row key names the row's file.
pub fn is_mentioned(settings: &[Setting]) -> bool {
    fn in_node(node: &Node) -> bool {
        match &node.kind {
            NodeKind::Scalar(value) => value.as_text().is_some_and(|text| is_in(&text)),
            NodeKind::List(items) => items.iter().any(in_node),
            NodeKind::Map(entries) => entries.iter().any(|entry| is_in(&entry.key) || in_node(&entry.value)),
        }
    }
    settings.iter().any(|setting| setting.key != Key::About && in_node(&setting.node))
}

/// Whether the text names the row's file.
pub fn is_in(text: &str) -> bool {
    text.contains("{path}") || text.contains("{stem}")
}

/// How a path is put into a text.
#[derive(Clone, Copy)]
enum Quoting {
    None,
    Regex,
}

impl RowFile<'_> {
    /// Fills in `{path}`, `{stem}` and `{dir}`. A command fills in its own, together with `{given}`.
    pub fn fill(self, settings: &mut [Setting]) {
        for setting in settings {
            match setting.key {
                Key::Command | Key::Name => {}
                Key::Redact => self.fill_node(&mut setting.node, Quoting::Regex, false),
                Key::Given | Key::Expected | Key::Load => self.fill_node(&mut setting.node, Quoting::None, false),
                _ => self.fill_node(&mut setting.node, Quoting::None, true),
            }
        }
    }

    fn fill_node(self, node: &mut Node, quoting: Quoting, has_matchers: bool) {
        match &mut node.kind {
            NodeKind::Scalar(Value::Text(text)) => self.fill_text(text, quoting),
            // A path may hold what would end a string of the cell's JSON.
            NodeKind::Scalar(Value::Untyped(cell)) if cell.as_structure().is_some() && is_in(&cell.text) => {
                *node = node.clone().opened();
                self.fill_node(node, quoting, has_matchers);
            }
            NodeKind::Scalar(Value::Untyped(cell)) => {
                let mut text = std::mem::take(&mut cell.text);
                self.fill_text(&mut text, quoting);
                *cell = Untyped::new(text, cell.spelling);
            }
            NodeKind::Scalar(_) => {}
            NodeKind::List(items) => items.iter_mut().for_each(|item| self.fill_node(item, quoting, has_matchers)),
            NodeKind::Map(entries) => {
                for entry in entries {
                    let quoting = if has_matchers && entry.key == "regex" { Quoting::Regex } else { quoting };
                    self.fill_text(&mut entry.key, Quoting::None);
                    self.fill_node(&mut entry.value, quoting, has_matchers);
                }
            }
        }
    }

    fn fill_text(self, text: &mut String, quoting: Quoting) {
        let (mut filled, mut done, mut at) = (String::new(), 0, 0);
        while at < text.len() {
            let (value, length) = match &text.as_bytes()[at..] {
                [b'{', b'p', b'a', b't', b'h', b'}', ..] => (self.path.into(), 6),
                [b'{', b's', b't', b'e', b'm', b'}', ..] => (text::stem(self.path).into(), 6),
                [b'{', b'd', b'i', b'r', b'}', ..] => (self.folder.to_string_lossy(), 5),
                _ => {
                    at += 1;
                    continue;
                }
            };
            let is_doubled = at > done && text.as_bytes()[at - 1] == b'{' && text[at + length..].starts_with('}');
            filled.push_str(&text[done..at]);
            match quoting {
                _ if is_doubled => filled.push_str(&text[at + 1..at + length - 1]),
                Quoting::None => filled.push_str(&value),
                Quoting::Regex => filled.push_str(&regex::escape(&value)),
            }
            at += length;
            done = at;
        }
        if done > 0 {
            filled.push_str(&text[done..]);
            *text = filled;
        }
    }
}
