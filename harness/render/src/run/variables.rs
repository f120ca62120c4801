//! Variables and scopes.

use std::borrow::Cow;
use std::mem;

use super::{Run, bad_data};
use crate::program::{Program, Variable};
use crate::value::NULL;
use crate::{Map, Result, Value};

pub(super) fn initial<'a>(program: &Program, data: &'a Value) -> Result<Vec<Cow<'a, Value>>> {
    if !matches!(data, Value::Map(_) | Value::Null) {
        return Err(bad_data(format!("the data must be a map of names to values, not {}", data.describe())));
    }
    let named = program.variables.iter().skip(1).map(|declaration| {
        let map = data.as_map().filter(|_| declaration.from_data);
        map.and_then(|map| map.get(&declaration.name)).unwrap_or(&NULL)
    });
    Ok([data].into_iter().chain(named).map(Cow::Borrowed).collect())
}

impl<'a> Run<'a> {
    #[inline]
    pub fn variable(&self, variable: Variable) -> &Value {
        self.variables.get(variable.0).map_or(&NULL, |value| value)
    }

    /// A variable's value, free of this run: borrowed from the data if it is there, or else a cheap clone.
    #[inline]
    pub fn detached(&self, variable: Variable) -> Cow<'a, Value> {
        self.variables.get(variable.0).map_or(Cow::Borrowed(&NULL), Cow::clone)
    }

    /// The data as it now looks through the variables, for a name that is known only while rendering.
    pub fn named_variables(&self) -> Map {
        let mut map = self.variable(Variable::DATA).as_map().cloned().unwrap_or_default();
        let named = self.program.variables.iter().enumerate().filter(|(_, declaration)| declaration.from_data);
        map.extend(named.map(|(index, declaration)| (&declaration.name, self.variable(Variable(index)).clone())));
        map
    }

    /// Sets a variable until the end of the scope.
    pub fn set(&mut self, variable: Variable, value: Cow<'a, Value>) {
        if let Some(slot) = self.variables.get_mut(variable.0) {
            self.trail.push((variable, mem::replace(slot, value)));
        }
    }

    /// Sets a variable, with nothing to undo it.
    #[inline]
    pub fn overwrite(&mut self, variable: Variable, value: Cow<'a, Value>) {
        if let Some(slot) = self.variables.get_mut(variable.0) {
            *slot = value;
        }
    }

    /// Runs `body`, then undoes what it [`set`](Self::set), even if it failed.
    #[inline]
    pub fn scope<T>(&mut self, body: impl FnOnce(&mut Self) -> T) -> T {
        let mark = self.trail.len();
        let result = body(self);
        if self.trail.len() > mark {
            self.undo(mark);
        }
        result
    }

    #[inline(never)]
    fn undo(&mut self, mark: usize) {
        for (variable, value) in self.trail.drain(mark..).rev() {
            self.variables[variable.0] = value;
        }
    }
}
