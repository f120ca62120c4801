//! JSON and JSON Lines.

use super::brackets::{self, Brackets};
use super::nested::{self, Part, Slot, Syntax};
use crate::bless::Refusal;
use crate::bless::edit::{Edit, Lines};
use crate::table::format::FileFormat;
use crate::table::node::Node;
use crate::value::{Amount, Value, json};

pub struct Json<'a> {
    brackets: Brackets<'a>,
    format: FileFormat,
}

impl<'a> Json<'a> {
    /// It puts spaces after colons and commas if the first row does.
    pub fn new(text: Lines<'a>, format: FileFormat, rows: &[Node]) -> Self {
        let first = rows.first().and_then(|row| Slot::all(row).into_iter().next());
        let is_tight = first.is_some_and(|slot| text.0[..slot.node.span.start].ends_with(':'));
        let (colon, comma) = if is_tight { (":", ",") } else { (": ", ", ") };
        let brackets = Brackets { text, key: json::quoted, scalar, colon, comma, padding: "", spreads_maps: true };
        Self { brackets, format }
    }
}

impl Syntax for Json<'_> {
    fn replace(&self, slot: Slot<'_>, value: &Value) -> Result<Vec<Edit>, Refusal> {
        self.brackets.replace(slot.node, value)
    }

    fn extend(&self, holder: &Node, parts: &[Part<'_>]) -> Result<Option<Vec<Edit>>, Refusal> {
        self.brackets.extend(holder, brackets::last_end(holder), parts).map(Some)
    }

    fn append(&self, _: &[Node], row: &Value) -> Result<Vec<Edit>, Refusal> {
        let text = self.brackets.text;
        if self.format == FileFormat::JsonLines {
            return Ok(vec![text.add_last(&self.brackets.spell(row, None)?)]);
        }
        nested::add_row(self, &self.format.parse_tree(text.0).map_err(|fault| fault.message)?, row)
    }
}

fn scalar(value: &Value) -> Result<String, Refusal> {
    match value {
        Value::Number(number) if matches!(number.amount, Amount::Float(float) if !float.is_finite()) => {
            Err(format!("JSON has no {}; use `snapshot`, or a table in TOML or YAML", number.amount))
        }
        _ => Ok(json::compact(value)),
    }
}
