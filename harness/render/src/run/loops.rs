//! Loops.

use std::mem;

use super::held::Held;
use super::{Run, bad_data};
use crate::limits::Limit;
use crate::program::{Binding, Block, Fact, Loop};
use crate::value::{Items, View};
use crate::{Error, Result, Value};

/// How far a loop has come.
#[derive(Clone, Copy, Debug)]
pub struct Pass {
    pub index: usize,
    pub count: usize,
}

impl Pass {
    pub(super) const NONE: Self = Self { index: 0, count: 0 };

    pub fn fact(self, fact: Fact) -> Value {
        let (first, last) = (self.index == 0, self.index + 1 == self.count);
        match fact {
            Fact::Index => self.index.into(),
            Fact::Number => (self.index + 1).into(),
            Fact::First => first.into(),
            Fact::Last => last.into(),
            Fact::Inner => (!first && !last).into(),
            Fact::Outer => (first || last).into(),
            Fact::Odd => (self.index % 2 == 0).into(),
            Fact::Even => (self.index % 2 == 1).into(),
        }
    }
}

impl<'a> Run<'a> {
    /// The pass of the innermost running loop.
    pub fn pass(&self) -> Option<Pass> {
        (self.pass.count > 0).then_some(self.pass)
    }

    #[inline(never)]
    pub(super) fn run_loop(&mut self, repeat: &'a Loop, out: &mut String) -> Result<()> {
        let list = self.hold(&repeat.list)?;
        let Some(count) = list.view().as_list(self.arena).map(Items::len) else {
            let is_empty = repeat.null_is_empty && list.view().is_null();
            return if is_empty { Ok(()) } else { Err(self.not_a_list(repeat, list.view())) };
        };
        self.spend(count)?;
        self.limits.check(Limit::RenderDepth, self.spent.blocks)?;
        let body = self.find(repeat.body)?;
        let outer_pass = mem::replace(&mut self.pass, Pass { index: 0, count });
        self.in_plain_loop = self.program.is_plain(body);
        self.spent.blocks += 1;
        let result = self.scope(|run| run.passes(repeat, &list, body, out));
        self.spent.blocks -= 1;
        // A plain body has no loop in it, so the one around this is not plain.
        (self.pass, self.in_plain_loop) = (outer_pass, false);
        result
    }

    #[inline(never)]
    fn passes(&mut self, repeat: &'a Loop, list: &Held<'a>, body: &'a Block, out: &mut String) -> Result<()> {
        if let Binding::Item(variable) = repeat.binding {
            self.set_held(variable, Held::NULL);
        }
        let items = list.borrowed().and_then(|list| list.as_list(self.arena)).unwrap_or(Items::Values(&[]));
        for index in 0..self.pass.count {
            self.pass.index = index;
            if items.get(index).and_then(|item| self.bind_usual(repeat.binding, item)).is_none() {
                self.bind(repeat, list)?;
            }
            self.scope(
                #[inline(always)]
                |run| run.steps(body, out),
            )?;
            self.check_size(out)?;
        }
        Ok(())
    }

    /// Lets the body see an item. None if that takes `bind`.
    #[inline(always)]
    fn bind_usual(&mut self, binding: Binding, item: View<'a>) -> Option<()> {
        match binding {
            Binding::Item(variable) => self.variables.get_mut(variable.0).map(|held| held.borrow(item)),
            Binding::Fields(record) => self.unpack_usual(item, record),
        }
    }

    /// Lets the body see this pass's item, whatever it is.
    #[inline(never)]
    fn bind(&mut self, repeat: &Loop, list: &Held<'a>) -> Result<()> {
        let item = list.item(self.pass.index, self.arena).unwrap_or(Held::NULL);
        match repeat.binding {
            Binding::Item(variable) => self.overwrite(variable, item.into_value(self.arena)),
            Binding::Fields(record) => self.unpack_row(item, record, repeat)?,
        }
        Ok(())
    }

    #[cold]
    fn not_a_list(&self, repeat: &Loop, view: View) -> Error {
        bad_data(format!("{} is {}, but a loop needs a list", repeat.list.describe(self.program), self.describe(view)))
    }
}
