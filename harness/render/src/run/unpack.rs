//! Turning a map's entries into variables.

use std::sync::Arc;

use super::held::Held;
use super::{Run, bad_data, damaged};
use crate::program::{Expect, Expr, Field, Loop, RecordId};
use crate::value::{Items, Keys, View};
use crate::{Error, Map, Result};

impl<'a> Run<'a> {
    pub(super) fn unpack_value(&mut self, map: &'a Expr, record: RecordId) -> Result<()> {
        let held = Some(self.hold(map)?).filter(|held| !held.view().is_null());
        let held = held.unwrap_or_else(|| Held::Owned(Map::new().into()));
        if held.borrowed().and_then(|view| self.unpack_usual(view, record)).is_some() {
            return Ok(());
        }
        self.unpack_held(&held, record).unwrap_or_else(|| {
            Err(bad_data(format!("{} must be a map, not {}", map.describe(self.program), self.describe(held.view()))))
        })
    }

    /// Unpacks a map that is shaped like the one before, and holds what is expected. For anything else it gives none,
    /// and may have set some of the variables.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn unpack_usual(&mut self, map: View<'a>, record: RecordId) -> Option<()> {
        let (keys, values) = map.as_map(self.arena)?;
        let layout = self.layouts.get(record.0)?.latest(keys)?;
        match values {
            Items::Values(values) => layout.bind(values, View::Value, &mut self.variables),
            Items::Nodes(nodes) => layout.bind(nodes, View::Node, &mut self.variables),
        }
    }

    #[inline(never)]
    pub(super) fn unpack_row(&mut self, row: Held<'a>, record: RecordId, repeat: &Loop) -> Result<()> {
        self.unpack_held(&row, record)
            .unwrap_or_else(|| Err(bad_data(format!("each row must be a map, not {}", self.describe(row.view())))))
            .map_err(|error| self.in_row(&error, repeat))
    }

    #[cold]
    fn in_row(&self, error: &Error, repeat: &Loop) -> Error {
        let (number, list) = (self.pass.index + 1, repeat.list.describe(self.program));
        Error::new(error.kind(), format!("row {number} of {list}: {}", error.message()))
    }

    /// None if it is no map.
    fn unpack_held(&mut self, map: &Held<'a>, record: RecordId) -> Option<Result<()>> {
        let arena = self.arena;
        match map.borrowed() {
            Some(view) => view.as_map(arena).map(|map| self.unpack(map, record, Held::from)),
            None => map.view().as_map(arena).map(|map| self.unpack(map, record, |view| Held::copy_of(view, arena))),
        }
    }

    fn unpack<'m>(
        &mut self,
        (keys, values): (&Arc<Keys>, Items<'m>),
        id: RecordId,
        keep: impl Fn(View<'m>) -> Held<'a>,
    ) -> Result<()> {
        let (Some(record), Some(layouts)) = (self.program.records.get(id.0), self.layouts.get_mut(id.0)) else {
            return Err(damaged());
        };
        for (field, slot) in record.fields.iter().zip(&layouts.bring_forward(record, keys)?.slots) {
            let value = match values.get(slot.position).filter(|view| !view.is_null()) {
                None => field.inherit.and_then(|outer| self.variables.get(outer.0)).map_or(Held::NULL, Held::clone),
                Some(view) if slot.expects(view) => keep(view),
                Some(view) if slot.expects(View::Value(view.as_value(self.arena))) => keep(view),
                Some(view) => return Err(wrong_kind(field, &view.as_value(self.arena).describe())),
            };
            *self.variables.get_mut(field.variable.0).ok_or_else(damaged)? = value;
        }
        Ok(())
    }
}

#[cold]
fn wrong_kind(field: &Field, found: &str) -> Error {
    let wanted = if field.expect == Expect::List { "a list, as a loop uses it" } else { "a string, number or boolean" };
    bad_data(format!("`{}` must be {wanted}, not {found}", field.name))
}
