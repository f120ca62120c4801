//! The spellings of a table. Each is a folder that turns a file's text into documents, and a new value into edits.

mod csv;
pub mod edit;
mod flat;
mod json;
mod markdown;
mod nested;
mod pasted;
pub mod spot;
mod toml;
mod transcript;
mod workbook;
mod yaml;

use std::path::Path;
use std::sync::Arc;

use edit::{Edit, Lines};
use spot::Spot;

use crate::document::columns::Columns;
use crate::document::{Body, Document};
use crate::key::Key;
use crate::source::{Fault, Source};
use crate::value::Value;
use crate::value::node::Node;
use crate::{Error, ErrorKind, text};

const FORMATS: &[&dyn Format] = &[
    &toml::Toml,
    &json::Json,
    &json::JsonLines,
    &csv::CSV,
    &csv::TSV,
    &yaml::Yaml,
    &markdown::Markdown,
    &workbook::Workbook,
    &transcript::Trycmd,
];

/// Why something cannot be written, as a clause that ends with the way out.
pub type Refusal = String;

/// A spelling of tables.
pub trait Format: Sync {
    /// What its files' names end in, in lower case.
    fn extensions(&self) -> &'static [&'static str];

    /// The tables in a text.
    fn read(&self, text: &str, clues: &Clues<'_>) -> Result<Vec<Document>, Fault>;

    /// The tables in the file at `path`, which messages call `label`, each with the text that its places are in.
    fn load(&self, path: &Path, label: &str, clues: &Clues<'_>) -> Result<Vec<(Arc<Source>, Document)>, Error> {
        self.read_source(Source::read(path, label)?, clues)
    }

    /// As `load`, for a text that is already at hand.
    fn read_source(&self, mut source: Source, clues: &Clues<'_>) -> Result<Vec<(Arc<Source>, Document)>, Error> {
        source.wants_transcripts = clues.wants_transcripts;
        let documents = self.read(&source.text, clues).map_err(|fault| source.error(fault))?;
        let source = Arc::new(source);
        Ok(documents.into_iter().map(|document| (Arc::clone(&source), document)).collect())
    }

    /// The one value in a text, if the format nests.
    fn tree(&self, _text: &str) -> Result<Node, Fault> {
        let extension = self.extensions()[0];
        Err(Fault::not_a_table(format!("a .{extension} file cannot hold nested data; use JSON, TOML or YAML")))
    }

    /// The text of a file that holds just this value, less its last line end. JSON is the usual spelling.
    fn spell(&self, value: &Value) -> Result<String, Refusal> {
        Ok(crate::value::json::pretty(value))
    }

    /// Someone else's file as data, if the format holds data. A map may have a key twice.
    fn data(&self, _text: &str) -> Option<Result<Node, Fault>> {
        None
    }

    /// Whether a file may hold several tables, each with a title.
    fn has_titles(&self) -> bool {
        false
    }

    /// What changes a table that this format has read, if it is ever rewritten.
    fn writer<'a>(&self, _table: Editable<'a>) -> Option<Box<dyn Writer + 'a>> {
        None
    }
}

/// A table, as its writer needs it.
#[derive(Clone, Copy)]
pub struct Editable<'a> {
    /// The whole file.
    pub text: Lines<'a>,
    /// Its rows.
    pub body: &'a Body,
    /// What its header means, if it has one.
    pub columns: Option<&'a Columns>,
}

/// The edits that change one table. They are only proposed: what they mean is checked by reading the result.
pub trait Writer {
    /// Makes `value` the exact value at a spot of a row. The key is added if the row lacks it.
    fn set(&self, row: usize, spot: Spot, value: &Value) -> Result<Vec<Edit>, Refusal>;

    /// Adds a last row, laid out like the others.
    fn append(&self, values: &[(Spot, Value)]) -> Result<Vec<Edit>, Refusal>;

    /// Adds an empty column. Only a flat table needs one before a key can be set.
    fn add_column(&self, _key: Key) -> Result<Vec<Edit>, Refusal> {
        Ok(Vec::new())
    }

    /// Whether `expected` can hold the value.
    fn can_expect(&self, _value: &Value) -> bool {
        true
    }
}

/// What helps to tell a flat table from other data, and its header from a title.
#[derive(Debug, Default)]
pub struct Clues<'a> {
    /// The file came from a folder or a glob, so it may be something else.
    pub is_scanned: bool,
    /// The fields of `given` that the caller's subject takes by name.
    pub fields: &'a [String],
    /// The console blocks of any Markdown file are to be run.
    pub wants_transcripts: bool,
}

impl Clues<'_> {
    fn takes(&self, header: &str) -> bool {
        let first = header.split('.').next().unwrap_or_default();
        self.fields.iter().any(|field| field.eq_ignore_ascii_case(first))
    }
}

/// The format that a file's name stands for.
pub fn of(path: &Path) -> Option<&'static dyn Format> {
    let extension = path.extension()?.to_str()?.trim().to_ascii_lowercase();
    FORMATS.iter().copied().find(|format| format.extensions().contains(&&*extension))
}

/// The format of a file that a row loads, if its name says that it holds one value.
pub fn of_data(name: &str) -> Option<&'static dyn Format> {
    let is = |extension: &str| {
        let (name, extension) = (name.as_bytes(), extension.as_bytes());
        name.len() > extension.len() && name[name.len() - extension.len()..].eq_ignore_ascii_case(extension)
    };
    if is(".json") || is(".toml") || is(".yaml") || is(".yml") { of(Path::new(name)) } else { None }
}

/// As [`of`], for a file that was asked for by name.
pub fn require(path: &Path, label: &str) -> Result<&'static dyn Format, Error> {
    of(path).ok_or_else(|| {
        let extensions = text::listing(FORMATS.iter().flat_map(|format| format.extensions()));
        Error::new(ErrorKind::NotATable, format!("a table's file name ends in one of {extensions}")).in_file(label)
    })
}

/// The one value in a file of any format that nests, such as a template's data.
pub fn read_data(path: &Path) -> Result<Value, Error> {
    data_in(&Source::read(path, &text::path(path))?)
}

/// As [`read_data`], of a text that is read already.
pub fn data_in(source: &Source) -> Result<Value, Error> {
    // A pipe has no extension.
    let tree = of(&source.path).unwrap_or(&json::Json).tree(&source.text);
    tree.map(Node::into_value).map_err(|fault| source.error(fault))
}

/// Why a format cannot be read while its feature is off.
#[cfg(not(all(feature = "jq", feature = "markdown", feature = "workbooks", feature = "yaml")))]
pub(crate) fn needs(feature: &str) -> String {
    format!("this file needs playtable's `{feature}` feature; add `features = [\"{feature}\"]` to it in Cargo.toml")
}
