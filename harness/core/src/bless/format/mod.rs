//! Writing values in each format. A writer only proposes edits; what they mean is checked by reading the result.

mod brackets;
mod delimited;
mod flat;
mod json;
mod markdown;
mod nested;
mod toml;
mod yaml;

pub use flat::{has_column, result_spot};

use super::Refusal;
use super::edit::{Edit, Lines};
use super::wish::Spot;
use crate::case::Key;
use crate::table::document::Body;
use crate::table::format::FileFormat;
use crate::table::grid::Records;
use crate::table::rows::Rows;
use crate::value::Value;
use flat::Flat;
use nested::Nested;

/// The edits that change one table.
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

pub fn writer<'a>(format: FileFormat, rows: &'a Rows) -> Result<Box<dyn Writer + 'a>, Refusal> {
    let text = Lines(&rows.sheet.source.text);
    Ok(match (&rows.sheet.document.body, format) {
        (Body::Records(records), FileFormat::Toml) => Box::new(Nested { syntax: toml::Toml(text), records }),
        (Body::Records(records), FileFormat::Yaml) => Box::new(Nested { syntax: yaml::Yaml(text), records }),
        (Body::Records(records), _) => Box::new(Nested { syntax: json::Json::new(text, format, records), records }),
        (Body::Grid(grid), FileFormat::Markdown) => Box::new(Flat { layout: markdown::Markdown(text), rows, grid }),
        (Body::Grid(grid), _) => match grid.records {
            Records::Delimited { delimiter, .. } => {
                Box::new(Flat { layout: delimited::Delimited { text, delimiter: delimiter.into() }, rows, grid })
            }
            #[cfg(any(feature = "markdown", feature = "workbooks"))]
            Records::Cut(_) => return Err(format!("a .{format} file is never rewritten")),
        },
    })
}
