//! Tables written in Rust code.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use playtable_table::Error;
use playtable_table::document::{Body, Document, Settings};
use playtable_table::find::TableFile;
use playtable_table::sheet::Sheet;
use playtable_table::source::{Fault, Origin, Source, Span};
use playtable_table::value::node::{Entry, Node};
use playtable_table::value::{Amount, Number, Value};

use super::code::{CodeCase, MadeRow, Maker};
use super::files::Files;
use super::returned::Converted;
use super::sketch::Comparer;

/// A table written in Rust code with [`table!`](crate::table!).
#[derive(Debug, Clone, Copy)]
pub struct Inline {
    pub(crate) file: &'static str,
    pub(crate) content: Content,
    /// Its place among its function's tables in Rust, from 0.
    pub(crate) place: usize,
}

#[derive(Debug, Clone, Copy)]
pub(crate) enum Content {
    /// The table's keys, its rows, and for each row what compares its result as a Rust value.
    Written(fn() -> InlineRow, fn() -> Vec<InlineRow>, &'static [Option<Comparer>]),
    Cases(&'static [CodeCase]),
    Files(&'static Files),
    /// With the line of the attribute.
    Made(Maker, u32),
}

/// A line, and the keys of the row or the table that starts on it.
pub type InlineRow = (u32, Vec<(&'static str, Value)>);

/// What `table!` expands to.
pub const fn inline(
    file: &'static str,
    keys: fn() -> InlineRow,
    rows: fn() -> Vec<InlineRow>,
    comparers: &'static [Option<Comparer>],
) -> Inline {
    Inline { file, content: Content::Written(keys, rows, comparers), place: 0 }
}

/// A number literal, which has no Rust type to overflow. `digits` is its value in base ten.
pub fn numeral(digits: &str) -> Value {
    Amount::parse(digits)
        .map_or_else(|| Value::Text(digits.to_owned()), |amount| Value::Number(Number::spelled(amount, digits)))
}

/// A value that was written as a Rust expression.
///
/// # Panics
/// If it cannot be serialized.
#[track_caller]
pub fn expression(converted: Converted) -> Value {
    converted.unwrap_or_else(|cause| panic!("a value in the table cannot be serialized: {cause}"))
}

impl Inline {
    /// What stands for its file among the others of a run.
    pub(crate) fn table_file(&self, function: &str) -> TableFile {
        let name = match self.content {
            _ if self.place == 0 => function.to_owned(),
            Content::Written(..) => format!("{function}/{}", self.place + 1),
            Content::Made(..) => format!("{function}/rows"),
            Content::Files(_) => format!("{function}/files"),
            Content::Cases(_) => format!("{function}/cases"),
        };
        TableFile { path: self.file.into(), label: self.file.to_owned(), name, is_scanned: false }
    }

    /// What tells where its files are, if the attribute's `each` made it.
    pub(crate) fn first_glob(&self) -> Option<&'static str> {
        if let Content::Files(files) = self.content { files.globs.first().copied() } else { None }
    }

    /// A table in Rust code has no folder of its own, so it takes `folder`.
    pub(crate) fn sheet(&self, name: &str, folder: PathBuf) -> Result<Sheet, Error> {
        let source = Source::new(self.file.into(), self.file.to_owned(), String::new(), Origin::Rust);
        let document = self.document(&folder).map_err(|fault| source.error(fault))?;
        Ok(Sheet { name: name.to_owned(), source: Arc::new(source), folder, document })
    }

    fn document(&self, folder: &Path) -> Result<Document, Fault> {
        let record = |(line, keys): InlineRow| {
            let span = Span::at(line as usize);
            let entry = |(key, value): (&str, Value)| Entry {
                key: key.to_owned(),
                key_span: span,
                value: Node::from_value(value, span),
            };
            Node::map(keys.into_iter().map(entry).collect(), span)
        };
        let mut doubt = None;
        let (keys, rows) = match self.content {
            Content::Written(keys, rows, _) => (keys(), rows()),
            Content::Files(files) => (files.keys(folder), Vec::new()),
            Content::Cases(cases) => (InlineRow::default(), cases.iter().map(CodeCase::row).collect()),
            Content::Made(maker, line) => {
                let rows = MadeRow::all(maker);
                doubt = MadeRow::doubt(&rows, line);
                (InlineRow::default(), rows.into_iter().map(|row| row.into_row(line)).collect())
            }
        };
        let (mut settings, _) = Settings::read(record(keys)?.entries("table")?)?;
        settings.remarks.extend(doubt);
        let records = rows.into_iter().map(record).collect::<Result<_, _>>()?;
        Ok(Document { title: None, settings, body: Body::Records(records) })
    }
}
