//! Turning a map's entries into variables.

use std::borrow::Cow;
use std::collections::HashMap;
use std::sync::Arc;

use super::{Run, bad_data, damaged};
use crate::error::shorten;
use crate::fields::nearest;
use crate::program::{Expect, Expr, Field, Loop, Record, RecordId};
use crate::value::{Keys, NULL};
use crate::{Error, Map, Result, Value};

/// Where a record's fields are in the few shapes of map that it met last, the latest first.
#[derive(Default)]
pub(super) struct Layouts(Vec<Layout>);

struct Layout {
    keys: Arc<Keys>,
    /// One for each field.
    positions: Vec<usize>,
}

/// The position of a field that the map lacks.
const ABSENT: usize = usize::MAX;
const MOST_LAYOUTS: usize = 8;

impl Layouts {
    #[inline(always)]
    pub(super) fn positions(&mut self, record: &Record, map: &Map) -> Result<&[usize]> {
        if !self.0.first().is_some_and(|latest| Arc::ptr_eq(&latest.keys, &map.keys)) {
            self.bring_forward(record, map)?;
        }
        Ok(&self.0[0].positions)
    }

    #[inline(never)]
    fn bring_forward(&mut self, record: &Record, map: &Map) -> Result<()> {
        match self.0.iter().position(|layout| Arc::ptr_eq(&layout.keys, &map.keys) || layout.keys == map.keys) {
            Some(index) => self.0.swap(0, index),
            None => {
                self.0.truncate(MOST_LAYOUTS - 1);
                self.0.insert(0, Layout::new(record, map)?);
            }
        }
        Ok(())
    }
}

impl Layout {
    fn new(record: &Record, map: &Map) -> Result<Self> {
        // Beyond this many fields, an index is quicker than a search for each key.
        const MOST_SEARCHED: usize = 32;
        let names = || record.fields.iter().map(|field| &*field.name);
        let index: Option<HashMap<&str, usize>> = (names().len() > MOST_SEARCHED).then(|| names().zip(0..).collect());
        let mut positions = vec![ABSENT; record.fields.len()];
        for (position, key) in map.keys().enumerate() {
            let name = if record.fold_case { fold_case(key) } else { Cow::Borrowed(key) };
            let field = match &index {
                Some(index) => index.get(&*name).copied(),
                None => names().position(|known| known == name),
            };
            match (field, &record.refuse_unknown) {
                (Some(field), _) => positions[field] = position,
                (None, Some(way_out)) if !record.ignored.iter().any(|ignored| **ignored == *name) => {
                    let hint = nearest(key, names()).map_or(way_out.to_string(), |it| format!("did you mean `{it}`?"));
                    return Err(bad_data(format!("the template has no use for `{}` here; {hint}", shorten(key, 80))));
                }
                (None, _) => {}
            }
        }
        Ok(Self { keys: map.keys.clone(), positions })
    }
}

/// A name as a record that folds case knows it.
pub fn fold_case(name: &str) -> Cow<'_, str> {
    let folded = name.bytes().all(|byte| byte.is_ascii() && !byte.is_ascii_uppercase());
    if folded { Cow::Borrowed(name) } else { Cow::Owned(name.to_lowercase()) }
}

impl<'a> Run<'a> {
    pub(super) fn unpack_value(&mut self, map: &'a Expr, record: RecordId) -> Result<()> {
        match self.evaluate(map)? {
            Cow::Borrowed(Value::Map(map)) => self.unpack(map, record, Cow::Borrowed),
            Cow::Owned(Value::Map(map)) => self.unpack(&map, record, cloned),
            other if other.is_null() => self.unpack(&Map::new(), record, cloned),
            other => Err(bad_data(format!("{} must be a map, not {}", map.describe(self.program), other.describe()))),
        }
    }

    #[inline]
    pub(super) fn unpack_row(&mut self, row: Cow<'a, Value>, record: RecordId, repeat: &Loop) -> Result<()> {
        match row {
            Cow::Borrowed(Value::Map(map)) => self.unpack(map, record, Cow::Borrowed),
            Cow::Owned(Value::Map(map)) => self.unpack(&map, record, cloned),
            other => Err(bad_data(format!("each row must be a map, not {}", other.describe()))),
        }
        .map_err(|error| self.in_row(&error, repeat))
    }

    #[cold]
    fn in_row(&self, error: &Error, repeat: &Loop) -> Error {
        let (number, list) = (self.pass.index + 1, repeat.list.describe(self.program));
        Error::new(error.kind(), format!("row {number} of {list}: {}", error.message()))
    }

    #[inline]
    fn unpack<'m>(&mut self, map: &'m Map, id: RecordId, keep: impl Fn(&'m Value) -> Cow<'a, Value>) -> Result<()> {
        let (Some(record), Some(layouts)) = (self.program.records.get(id.0), self.layouts.get_mut(id.0)) else {
            return Err(damaged());
        };
        for (field, &position) in record.fields.iter().zip(layouts.positions(record, map)?) {
            let value = match map.values.get(position) {
                None | Some(Value::Null) => {
                    let inherited = field.inherit.and_then(|outer| self.variables.get(outer.0));
                    inherited.map_or(Cow::Borrowed(&NULL), Cow::clone)
                }
                Some(value) if field.expect.allows(value) => keep(value),
                Some(value) => return Err(wrong_kind(field, value)),
            };
            *self.variables.get_mut(field.variable.0).ok_or_else(damaged)? = value;
        }
        Ok(())
    }
}

pub(super) fn cloned<'a>(value: &Value) -> Cow<'a, Value> {
    Cow::Owned(value.clone())
}

#[cold]
fn wrong_kind(field: &Field, value: &Value) -> Error {
    let wanted = if field.expect == Expect::List { "a list, as a loop uses it" } else { "a string, number or boolean" };
    bad_data(format!("`{}` must be {wanted}, not {}", field.name, value.describe()))
}
