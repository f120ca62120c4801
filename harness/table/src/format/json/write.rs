//! Writing JSON and JSON Lines.

use crate::format::Refusal;
use crate::format::edit::{Edit, Lines};
use crate::format::nested::brackets::{self, Brackets};
use crate::format::nested::{self, Part, Slot, Syntax};
use crate::source::Span;
use crate::value::node::Node;
use crate::value::{Amount, Value, json};

#[derive(PartialEq, Eq)]
pub enum Layout {
    OneValue,
    RowALine,
}

pub struct Json<'a> {
    brackets: Brackets<'a>,
    layout: Layout,
}

impl<'a> Json<'a> {
    /// It puts spaces after colons and commas if the first row does.
    pub fn new(text: Lines<'a>, layout: Layout, rows: &[Node]) -> Self {
        let first = rows.first().and_then(|row| Slot::all(row).into_iter().next());
        let is_tight = first.is_some_and(|slot| text.0[..slot.node.span.start].ends_with(':'));
        let (colon, comma) = if is_tight { (":", ",") } else { (": ", ", ") };
        let brackets = Brackets { text, key: json::quoted, scalar, colon, comma, padding: "", spreads_maps: true };
        Self { brackets, layout }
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
        if self.layout == Layout::RowALine {
            return Ok(vec![text.add_last(&self.brackets.spell(row, None)?)]);
        }
        nested::add_row(
            self,
            &json::parse_node(text.0, Span::from(0..text.0.len())).map_err(|fault| fault.message)?,
            row,
        )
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
