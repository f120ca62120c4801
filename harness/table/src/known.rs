//! `known_failures`: a file that names the rows which are expected to fail.

use std::borrow::Cow;
use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};

use crate::encoding::Encoding;
use crate::source::{Origin, Source, Span, span_of};
use crate::{Error, text};

/// The list, matched with a table's rows.
#[derive(Debug)]
pub struct KnownFailures {
    /// Its text, which is empty if there is no such file yet.
    pub source: Source,
    /// Whether there is such a file.
    pub exists: bool,
    /// Each line that names a row, in order.
    pub lines: Vec<Line>,
    /// The place in `lines` of each row that is listed.
    listed: HashMap<usize, usize>,
}

/// A line that names a row.
#[derive(Debug)]
pub struct Line {
    /// Where it is, less its line end.
    pub span: Span,
    /// The name as it is written.
    pub name: String,
    /// What follows the name and a `#`. It may be empty.
    pub remark: String,
    /// The row, if the table has one of that name.
    pub row: Option<usize>,
}

impl KnownFailures {
    /// Reads the list of the table called `table`, whose rows have these names.
    pub fn read(path: PathBuf, label: String, table: &str, names: &[&str]) -> Result<Self, Error> {
        let exists = path.symlink_metadata().is_ok();
        let source = match exists {
            true => Source::read(&path, &label)?,
            false => Source::new(path, label, String::new(), Origin::File(Encoding::default())),
        };
        let mut rows: HashMap<Cow<'_, str>, usize> = HashMap::new();
        // A name that is pasted from a report has no escapes but those of unprintable characters.
        rows.extend(names.iter().enumerate().map(|(row, name)| (text::one_line(name), row)));
        rows.extend(names.iter().enumerate().map(|(row, name)| (spelled(name).into(), row)));
        let prefix = format!("{}::", text::one_line(table));
        let find = |name: &str| rows.get(name).or_else(|| rows.get(name.strip_prefix(&prefix)?)).copied();

        let mut lines = Vec::new();
        for line in source.text.split(['\n', '\r']) {
            let whole = line.trim();
            if whole.is_empty() || whole.starts_with('#') {
                continue;
            }
            let marks = whole.match_indices('#').map(|(at, _)| at);
            let mut starts = marks.filter(|&at| whole[..at].ends_with([' ', '\t']));
            let start = if find(whole).is_some() {
                None
            } else {
                starts.find(|&at| starts_remark(&whole[..at], &whole[at + 1..]))
            };
            let (name, remark) = start.map_or((whole, ""), |at| (whole[..at].trim_end(), whole[at + 1..].trim()));
            let span = span_of(&source.text, line);
            lines.push(Line { span, name: name.to_owned(), remark: remark.to_owned(), row: find(name) });
        }
        let listed = lines.iter().enumerate().rev().filter_map(|(place, line)| Some((line.row?, place))).collect();
        Ok(Self { source, exists, lines, listed })
    }

    /// The line that lists the row, if one does.
    pub fn line_of(&self, row: usize) -> Option<&Line> {
        self.listed.get(&row).map(|&place| &self.lines[place])
    }

    /// Why a listed row is `todo`.
    pub fn reason(&self, remark: &str) -> String {
        let file = Path::new(&self.source.label).file_name().unwrap_or_default().to_string_lossy();
        format!("a known failure in {file}{}{remark}", if remark.is_empty() { "" } else { ": " })
    }

    /// The text with the `failing` rows and their names added, and less the `mended` rows and those that are gone.
    /// Remarks stay, but for one on a line that goes.
    pub fn revised(&self, failing: &[(usize, &str)], mended: &HashSet<usize>) -> String {
        let old = &self.source.text;
        let (mut new, mut done) = (String::with_capacity(old.len()), 0);
        for Line { span, .. } in self.lines.iter().filter(|line| line.row.is_none_or(|row| mended.contains(&row))) {
            new.push_str(&old[done..span.start]);
            done = (span.end + if old[span.end..].starts_with("\r\n") { 2 } else { 1 }).min(old.len());
        }
        new.push_str(&old[done..]);
        let line_end = if old.contains("\r\n") { "\r\n" } else { "\n" };
        for (_, name) in failing.iter().filter(|(row, _)| !self.listed.contains_key(row)) {
            let is_open = !new.is_empty() && !new.ends_with(['\n', '\r']);
            new.extend([if is_open { line_end } else { "" }, &spelled(name), line_end]);
        }
        new
    }
}

/// "issue #5" may be a name. "issue # 5" and "issue  #5" are a name and a remark.
fn starts_remark(before: &str, after: &str) -> bool {
    before.ends_with('\t') || before.ends_with("  ") || after.chars().next().is_none_or(char::is_whitespace)
}

/// A name as a line of the list: with a backslash wherever it would be cut short, trimmed, or taken for a remark.
fn spelled(name: &str) -> String {
    let name = text::one_line(name);
    let mut line = String::with_capacity(name.len());
    for (at, c) in name.char_indices() {
        let (before, after) = (&name[..at], &name[at + c.len_utf8()..]);
        match c {
            '#' if before.is_empty() || (before.ends_with(' ') && starts_remark(before, after)) => line.push_str("\\#"),
            _ if c.is_whitespace() && (before.is_empty() || after.is_empty()) => text::push_escape(&mut line, c),
            _ => line.push(c),
        }
    }
    line
}
