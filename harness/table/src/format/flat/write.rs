//! Which cell a value goes in, and the text that reads back as it.

use std::collections::HashMap;

use crate::document::Body;
use crate::document::columns::{Columns, Shape};
use crate::document::grid::{Cell, Grid};
use crate::format::edit::{Edit, Lines};
use crate::format::spot::{Spot, matching};
use crate::format::{Editable, Refusal, Writer};
use crate::key::Key;
use crate::matcher::{ExactKey, is_matcher_cell};
use crate::source::Span;
use crate::value::compare;
use crate::value::node::Node;
use crate::value::{Amount, Spelling, Untyped, Value, json};
use crate::words::Word;

/// A cell's new text, by its column.
pub type Filling = (usize, String);

pub trait Layout {
    /// Refuses text that no cell would give back.
    fn require_holdable(&self, text: &str) -> Result<(), Refusal>;

    /// Fills cells of a record, which may have fewer cells than the header. The fillings are in order.
    fn fill(&self, header: &[Cell], record: &[Cell], fillings: &[Filling]) -> Vec<Edit>;

    /// Adds a last column, which is empty under its header.
    fn add_column(&self, header: &[Cell], records: &[Vec<Cell>], name: &str) -> Vec<Edit>;

    /// Adds a last record, with a text for each column.
    fn append(&self, header: &[Cell], last: Option<&[Cell]>, texts: &[String]) -> Edit;
}

struct Flat<'a, L> {
    layout: L,
    text: Lines<'a>,
    grid: &'a Grid,
    columns: &'a Columns,
}

/// `None` unless the table is flat.
pub fn writer<'a>(layout: impl Layout + 'a, table: Editable<'a>) -> Option<Box<dyn Writer + 'a>> {
    let Body::Grid(grid) = table.body else { return None };
    Some(Box::new(Flat { layout, text: table.text, grid, columns: table.columns? }))
}

impl<L: Layout> Flat<'_, L> {
    fn record(&self, row: usize) -> Result<Vec<Cell>, Refusal> {
        self.grid.cells(self.text.0, row).map_err(|fault| fault.message)
    }

    fn fillings(&self, record: &[Cell], spot: Spot, value: &Value) -> Result<Vec<Filling>, Refusal> {
        let no_column = || format!("the table has no column for `{}`; add one", spot.key);
        let shape = self.columns.shape(spot.key).ok_or_else(no_column)?;
        let mut fillings = Vec::new();
        match (shape, spot.matcher) {
            (&Shape::Column(column), _) if matches!(spot.key, Key::Result | Key::Stdout | Key::Stderr) => {
                fillings.push((column, self.check_text(record.get(column), spot, value)));
            }
            (_, Some(matcher)) => {
                let shape = shape.field(matcher.word()).ok_or_else(no_column)?;
                self.spread(record, shape, &spot.holding(value), "null", &mut fillings)?;
            }
            (Shape::Column(_), None) => self.spread(record, shape, value, "", &mut fillings)?,
            (Shape::Fields(_), None) => {
                self.spread(record, shape, value, if spot.key == Key::Given { "" } else { "null" }, &mut fillings)?;
            }
        }
        fillings.iter().try_for_each(|(_, text)| self.layout.require_holdable(text))?;
        fillings.sort();
        Ok(fillings)
    }

    /// Shares a value out among the columns of its fields. `null` is how to write one.
    fn spread(
        &self,
        record: &[Cell],
        shape: &Shape,
        value: &Value,
        null: &str,
        fillings: &mut Vec<Filling>,
    ) -> Result<(), Refusal> {
        match (shape, value) {
            (&Shape::Column(column), _) if record.get(column).is_some_and(|cell| self.holds(cell, value)) => {}
            (&Shape::Column(column), _) => fillings.push((column, self.text(record.get(column), value, null))),
            (Shape::Fields(fields), Value::Map(entries)) => {
                if let Some((name, _)) = entries.iter().find(|(name, _)| shape.field(name).is_none()) {
                    return Err(format!("the table has no column for the field `{name}`; add one"));
                }
                let parts: HashMap<&String, &Value> = entries.iter().map(|(name, part)| (name, part)).collect();
                for (name, shape) in &fields.list {
                    match parts.get(name) {
                        Some(part) => self.spread(record, shape, part, null, fillings)?,
                        None => clear(shape, fillings),
                    }
                }
            }
            (Shape::Fields(_), _) => return Err(format!("the columns are the fields of a map, not {}", value.kind())),
        }
        Ok(())
    }

    fn holds(&self, cell: &Cell, value: &Value) -> bool {
        let written = Value::Untyped(Untyped::new(cell.text.clone(), self.grid.spelling));
        !cell.text.is_empty() && compare::is_settled(&written, value)
    }

    /// The text that reads as `value`, in the manner of the cell's old text.
    fn text(&self, old: Option<&Cell>, value: &Value, null: &str) -> String {
        let old = old.map_or("", |cell| &cell.text);
        let word = old.trim();
        let plain = match value {
            Value::Null => return null.to_owned(),
            Value::Some(inner) => return json::compact(&Value::spelled_some((**inner).clone())),
            Value::Bool(flag) if matches!(word, "TRUE" | "FALSE") => flag.to_string().to_uppercase(),
            Value::Bool(flag) => flag.to_string(),
            Value::Number(number) if self.grid.spelling == Spelling::DecimalComma && !word.contains('.') => {
                number.amount.to_string().replace('.', ",")
            }
            Value::Number(number) => number.amount.to_string(),
            _ => return value.to_plain().into_owned(),
        };
        // Spaces around a number mean nothing, and may be there to line it up.
        let is_padded =
            Amount::parse(word).is_some() || word.eq_ignore_ascii_case("true") || word.eq_ignore_ascii_case("false");
        if is_padded { old.replacen(word, &plain, 1) } else { plain }
    }

    /// The text for a `result`, `stdout` or `stderr` cell. What bare text cannot say, a map of matchers can.
    fn check_text(&self, old: Option<&Cell>, spot: Spot, value: &Value) -> String {
        let node =
            |text: &str| Node::scalar(Value::Untyped(Untyped::new(text.to_owned(), Spelling::Cell)), Span::at(0));
        let old_matchers = spot.matcher.zip(old).map(|(matcher, old)| (matcher, node(&old.text).opened().into_value()));
        if let Some((matcher, Value::Map(mut matchers))) = old_matchers {
            matchers
                .iter_mut()
                .filter(|(key, _)| key == matcher.word())
                .for_each(|(_, old)| *old = spot.holding(value));
            return json::compact(&Value::Map(matchers));
        }
        match self.text(old, value, "null") {
            text if text.is_empty()
                || is_matcher_cell(&node(&text))
                || self.layout.require_holdable(&text).is_err() =>
            {
                json::compact(&matching(ExactKey::Equals, value.clone()))
            }
            text => text,
        }
    }
}

fn clear(shape: &Shape, fillings: &mut Vec<Filling>) {
    match shape {
        Shape::Column(column) => fillings.push((*column, String::new())),
        Shape::Fields(fields) => fields.list.iter().for_each(|(_, shape)| clear(shape, fillings)),
    }
}

impl<L: Layout> Writer for Flat<'_, L> {
    fn set(&self, row: usize, spot: Spot, value: &Value) -> Result<Vec<Edit>, Refusal> {
        let record = self.record(row)?;
        let mut fillings = self.fillings(&record, spot, value)?;
        fillings.retain(|(column, text)| record.get(*column).map_or("", |cell| &cell.text) != text);
        Ok(self.layout.fill(&self.grid.header, &record, &fillings))
    }

    fn append(&self, values: &[(Spot, Value)]) -> Result<Vec<Edit>, Refusal> {
        let mut texts = vec![String::new(); self.grid.header.len()];
        for (spot, value) in values {
            self.fillings(&[], *spot, value)?.into_iter().for_each(|(column, text)| texts[column] = text);
        }
        let last = self.grid.row_count().checked_sub(1).map(|last| self.record(last)).transpose()?;
        Ok(vec![self.layout.append(&self.grid.header, last.as_deref(), &texts)])
    }

    fn add_column(&self, key: Key) -> Result<Vec<Edit>, Refusal> {
        let records = (0..self.grid.row_count()).map(|row| self.record(row)).collect::<Result<Vec<_>, _>>()?;
        let name = match self.columns.shape(key) {
            Some(_) => format!("{key}.{}", ExactKey::Equals),
            None => key.to_string(),
        };
        Ok(self.layout.add_column(&self.grid.header, &records, &name))
    }

    fn can_expect(&self, value: &Value) -> bool {
        self.layout.require_holdable(&value.to_plain()).is_ok()
    }
}
