//! The attribute's `each`, as the keys of a table.

use std::path::Path;

use playtable_table::value::Value;

use super::call::EXPECTED;
use super::inline::{Content, Inline, InlineRow};
use crate::tree;

/// The full names of the types that take a file's path, and not what it holds.
const PATHS: [&str; 4] = ["std::path::Path", "std::path::PathBuf", "camino::Utf8Path", "camino::Utf8PathBuf"];

/// What gives the full name of a parameter's type.
type TypeName = fn() -> &'static str;

/// A function's row for each file.
#[derive(Debug)]
pub struct Files {
    /// The line of `each`.
    pub line: u32,
    /// What finds the files.
    pub globs: &'static [&'static str],
    /// The file that holds the result for each.
    pub expected: Option<&'static str>,
    /// Whether the result is a snapshot.
    pub has_snapshot: bool,
    /// Those that a row feeds, by name.
    pub parameters: &'static [(&'static str, TypeName)],
}

impl Files {
    /// The table, as written in this source file.
    pub fn table(&'static self, file: &'static str) -> Inline {
        Inline { file, content: Content::Files(self), place: 0 }
    }

    pub(super) fn keys(&self, folder: &Path) -> InlineRow {
        let text = |text: &str| Value::Text(text.to_owned());
        let (mut paths, mut contents) = (Vec::new(), Vec::new());
        for &(name, type_name) in self.parameters.iter().filter(|(name, _)| *name != EXPECTED) {
            if type_name().split(['<', '>', '&']).any(|part| PATHS.contains(&part)) {
                paths.push((name.to_owned(), text(&path_from_here(folder))));
            } else {
                contents.push((name.to_owned(), text("{path}")));
            }
        }
        // Several are fed by name, or a file that spells a list would be spread over them.
        let given = |mut fields: Vec<(String, Value)>| match self.parameters {
            [_] => fields.pop().map(|(_, lone)| lone),
            _ => (!fields.is_empty()).then_some(Value::Map(fields)),
        };
        let load = map([("given", given(contents)), ("expected", self.expected.map(text))]);
        let result = map([("snapshot", self.has_snapshot.then_some(Value::Bool(true)))]);
        let defaults = map([("given", given(paths)), ("load", load), ("result", result)]);
        let each = Value::List(self.globs.iter().copied().map(text).collect());
        (self.line, [("each", each)].into_iter().chain(defaults.map(|defaults| ("defaults", defaults))).collect())
    }
}

/// Of the entries that have values, if any do.
fn map<const N: usize>(entries: [(&str, Option<Value>); N]) -> Option<Value> {
    let entries: Vec<_> = entries.into_iter().filter_map(|(key, value)| Some((key.to_owned(), value?))).collect();
    (!entries.is_empty()).then_some(Value::Map(entries))
}

/// A path that the function can open. Where it can be, it is relative, so that a result which quotes it is the same on
/// every machine.
fn path_from_here(folder: &Path) -> String {
    let below = std::env::current_dir().ok().and_then(|here| Some(tree::shown(folder.strip_prefix(here).ok()?)));
    match below.filter(|below| !below.contains('{')).as_deref() {
        Some("") => "{path}".to_owned(),
        Some(below) => format!("{below}/{{path}}"),
        None => "{dir}/{path}".to_owned(),
    }
}
