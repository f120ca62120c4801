//! Runs a fused loop body.
//!
//! It handles only rows in which nothing is unusual, and raises no errors. It stops before any other row, which the
//! general loop then renders, or reports.

use std::borrow::Cow;
use std::mem::ManuallyDrop;

use super::batch::Batch;
use super::{Pass, Run};
use crate::Value;
use crate::program::{Action, Binding, Expect, Instruction, Operand, Straight, Variable};
use crate::value::NULL;

/// All that an operand can be read from.
#[derive(Clone, Copy)]
struct Row<'r> {
    item: &'r Value,
    values: &'r [Value],
    /// Of the record's fields, among the values.
    positions: &'r [usize],
    variables: &'r [Cow<'r, Value>],
    pass: Pass,
}

impl Run<'_> {
    /// Renders items from this index on, and gives the index of the first that it did not.
    #[inline(never)]
    pub(super) fn straight(&mut self, body: &Straight, items: &[Value], from: usize, out: &mut String) -> usize {
        let most_bytes = self.limits.output_size.saturating_sub(self.spent.set_aside);
        let batch = &mut **self.batch.get_or_insert_with(Batch::new);
        let mut record = match body.binding {
            Binding::Fields(id) => self.program.records.get(id.0).zip(self.layouts.get_mut(id.0)),
            Binding::Item(_) => None,
        };
        let (mut index, mut at) = (from, 0);
        while let Some(item) = items.get(index) {
            let pass = Pass { index, count: items.len() };
            let mut row = Row { item, values: &[], positions: &[], variables: &self.variables, pass };
            if let Some((record, layouts)) = &mut record {
                let Some(map) = item.as_map() else { break };
                let Ok(positions) = layouts.positions(record, map) else { break };
                (row.values, row.positions) = (&map.values, positions);
                // No field of a fused record wants a list, so a row of scalars suits it.
                if !row.values.iter().all(|value| Expect::Scalar.allows(value)) && !record.allows(row.values, positions)
                {
                    break;
                }
            }
            let Some(end) = row.write(body, batch, at) else { break };
            (index, at) = (index + 1, end);
            if at > Batch::HALF {
                batch.flush(at, out);
                at = 0;
                if out.len() > most_bytes {
                    break;
                }
            }
        }
        batch.flush(at, out);
        index
    }
}

impl<'r> Row<'r> {
    #[inline(always)]
    fn write(self, body: &Straight, batch: &mut Batch, mut at: usize) -> Option<usize> {
        let mut instructions = body.instructions.iter();
        while let Some(Instruction { text, operand, action }) = instructions.next() {
            at = batch.snippet(at, text)?;
            // A fact owns nothing, and not dropping it spares every instruction a check.
            let fact;
            let value = match operand {
                Operand::Item => self.item,
                Operand::Field(index) => self.field(*index)?,
                Operand::Inherited(index, outer) => {
                    self.field(*index).filter(|own| !own.is_null()).or_else(|| self.variable(*outer))?
                }
                Operand::Key(key) => key.find(self.item.as_map()?).unwrap_or(&NULL),
                Operand::Path(start, keys) => {
                    let start = start.map_or(Some(self.item), |outer| self.variable(outer))?;
                    keys.iter().try_fold(start, |value, key| Some(key.find(value.as_map()?).unwrap_or(&NULL)))?
                }
                Operand::Fact(which) => {
                    fact = ManuallyDrop::new(self.pass.fact(*which));
                    &fact
                }
            };
            match *action {
                Action::Print { escape, null_is_nothing } => {
                    at = batch
                        .scalar(at, value, escape)
                        .or_else(|| (null_is_nothing && value.is_null()).then_some(at))?;
                }
                Action::Branch { truth, when, .. } if truth.holds(value) != when => {}
                Action::Branch { target, .. } | Action::Jump(target) => {
                    instructions = body.instructions.get(target..)?.iter();
                }
            }
        }
        batch.snippet(at, &body.tail)
    }

    #[inline(always)]
    fn field(self, index: usize) -> Option<&'r Value> {
        Some(self.values.get(*self.positions.get(index)?).unwrap_or(&NULL))
    }

    #[inline(always)]
    fn variable(self, variable: Variable) -> Option<&'r Value> {
        self.variables.get(variable.0).map(|value| &**value)
    }
}
