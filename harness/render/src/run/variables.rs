//! Variables and scopes.

use std::borrow::Cow;
use std::mem;

use super::held::Held;
use super::{Run, bad_data};
use crate::program::{Declaration, Expr, Variable};
use crate::value::{NULL, View};
use crate::{Map, Result, Value};

impl<'a> Run<'a> {
    /// Gives every variable its first value.
    pub(super) fn start(&mut self, data: Held<'a>) -> Result<()> {
        let (view, arena) = (data.view(), self.arena);
        let borrowed = data.borrowed().and_then(|data| data.as_map(arena));
        if borrowed.is_none() && view.as_map(arena).is_none() && !view.is_null() {
            return Err(bad_data(format!("the data must be a map of names to values, not {}", self.describe(view))));
        }
        self.trail.clear();
        for (variable, Declaration { name, from_data }) in
            self.variables.iter_mut().zip(&self.program.variables).skip(1)
        {
            let found = match borrowed {
                _ if !from_data => None,
                Some((keys, values)) => name.position(keys).and_then(|position| values.get(position)),
                None => {
                    *variable = view.find(name, arena).map_or(Held::NULL, |found| Held::copy_of(found, arena));
                    continue;
                }
            };
            variable.borrow(found.unwrap_or(View::Value(&NULL)));
        }
        if let Some(variable) = self.variables.get_mut(Variable::DATA.0) {
            *variable = data;
        }
        Ok(())
    }

    #[inline(always)]
    pub(super) fn view(&self, variable: Variable) -> View<'_> {
        self.variables.get(variable.0).map_or(View::Value(&NULL), Held::view)
    }

    #[inline]
    pub(super) fn held(&self, variable: Variable) -> Held<'a> {
        self.variables.get(variable.0).map_or(Held::NULL, Held::clone)
    }

    #[inline]
    pub fn variable(&self, variable: Variable) -> &Value {
        self.view(variable).as_value(self.arena)
    }

    /// A variable's value, free of this run: borrowed from the data if it is there, or else a cheap clone.
    #[inline]
    pub fn detached(&self, variable: Variable) -> Cow<'a, Value> {
        self.held(variable).into_value(self.arena)
    }

    /// The data as it now looks through the variables, for a name that is known only while rendering.
    pub fn named_variables(&self) -> Map {
        let mut map = self.variable(Variable::DATA).as_map().cloned().unwrap_or_default();
        let named = self.program.variables.iter().enumerate().filter(|(_, declaration)| declaration.from_data);
        map.extend(
            named.map(|(index, declaration)| (declaration.name.as_str(), self.variable(Variable(index)).clone())),
        );
        map
    }

    /// Sets a variable until the end of the scope.
    pub fn set(&mut self, variable: Variable, value: Cow<'a, Value>) {
        self.set_held(variable, value.into());
    }

    #[inline(never)]
    pub(super) fn assign(&mut self, variable: Variable, expr: &'a Expr) -> Result<()> {
        match self.lend(expr) {
            Some(view) => self.set_held(variable, view.into()),
            None => self.work_out(expr).map(|value| self.set_held(variable, value))?,
        }
        Ok(())
    }

    #[inline(always)]
    pub(super) fn set_held(&mut self, variable: Variable, value: Held<'a>) {
        if let Some(slot) = self.variables.get_mut(variable.0) {
            self.trail.push((variable, mem::replace(slot, value)));
        }
    }

    /// Sets a variable, with nothing to undo it.
    #[inline]
    pub fn overwrite(&mut self, variable: Variable, value: Cow<'a, Value>) {
        if let Some(slot) = self.variables.get_mut(variable.0) {
            *slot = value.into();
        }
    }

    /// Runs `body`, then undoes what it [`set`](Self::set), even if it failed.
    #[inline(always)]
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
        while self.trail.len() > mark {
            let Some((variable, value)) = self.trail.pop() else { break };
            match value.borrowed() {
                Some(view) => self.variables[variable.0].borrow(view),
                None => self.variables[variable.0] = value,
            }
        }
    }
}
