//! Tables written in Rust code.

use std::path::PathBuf;
use std::sync::Arc;

use playtable_table::Error;
use playtable_table::document::{Body, Document, Settings};
use playtable_table::find::TableFile;
use playtable_table::sheet::Sheet;
use playtable_table::source::{Fault, Origin, Source, Span};
use playtable_table::value::node::{Entry, Node};
use playtable_table::value::{Amount, Number, Value};

use crate::function::returned::Converted;

/// A table written in Rust code with [`table!`](crate::table!).
#[derive(Debug, Clone, Copy)]
pub struct Inline {
    pub(crate) file: &'static str,
    keys: fn() -> InlineRow,
    rows: fn() -> Vec<InlineRow>,
}

/// A line, and the keys of the row or the table that starts on it.
pub type InlineRow = (u32, Vec<(&'static str, Value)>);

/// What `table!` expands to.
pub const fn inline(file: &'static str, keys: fn() -> InlineRow, rows: fn() -> Vec<InlineRow>) -> Inline {
    Inline { file, keys, rows }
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
    pub(crate) fn table_file(&self, name: &str) -> TableFile {
        TableFile { path: self.file.into(), label: self.file.to_owned(), name: name.to_owned(), is_scanned: false }
    }

    /// A table in Rust code has no folder of its own, so it takes `folder`.
    pub(crate) fn sheet(&self, name: &str, folder: PathBuf) -> Result<Sheet, Error> {
        let source = Source::new(self.file.into(), self.file.to_owned(), String::new(), Origin::Rust);
        let document = self.document().map_err(|fault| source.error(fault))?;
        Ok(Sheet { name: name.to_owned(), source: Arc::new(source), folder, document })
    }

    fn document(&self) -> Result<Document, Fault> {
        let record = |(line, keys): InlineRow| {
            let span = Span::at(line as usize);
            let entry = |(key, value): (&str, Value)| Entry {
                key: key.to_owned(),
                key_span: span,
                value: Node::from_value(value, span),
            };
            Node::map(keys.into_iter().map(entry).collect(), span)
        };
        let (settings, _) = Settings::read(record((self.keys)())?.entries("table")?)?;
        let records = (self.rows)().into_iter().map(record).collect::<Result<_, _>>()?;
        Ok(Document { title: None, settings, body: Body::Records(records) })
    }
}
