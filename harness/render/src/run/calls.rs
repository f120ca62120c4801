//! Includes, macros, their slots, and embedded programs.

use std::{mem, ptr};

use super::Run;
use crate::limits::Limit;
use crate::program::{BlockId, Expr, Fill, Place, Program};
use crate::{Error, ErrorKind, Result};

impl<'a> Run<'a> {
    #[inline(never)]
    pub(super) fn call(&mut self, body: BlockId, fills: &'a [Fill], at: Place, out: &mut String) -> Result<()> {
        if let Some(most) = self.program.max_includes.filter(|&most| self.spent.calls >= most) {
            return Err(too_many_includes(most));
        }
        self.limits.check(Limit::IncludeDepth, self.spent.calls + 1)?;
        self.spend(1)?;
        self.spent.calls += 1;
        let outer_fills = mem::replace(&mut self.fills, fills);
        let result = self.scope(|run| run.block(body, out));
        self.fills = outer_fills;
        self.spent.calls -= 1;
        result.map_err(|error| self.program.called_from(error, at))
    }

    pub(super) fn slot(&mut self, name: &str, fallback: BlockId, at: Place, out: &mut String) -> Result<()> {
        let start = out.len();
        for fill in self.fills.iter().filter(|fill| *fill.name == *name) {
            self.call(fill.body, &[], at, out)?;
        }
        if out.len() == start { self.block(fallback, out) } else { Ok(()) }
    }

    pub(super) fn embed(&mut self, program: &'a Program, data: &'a Expr, at: Place, out: &mut String) -> Result<()> {
        self.spend(1)?;
        let data = self.hold(data)?;
        let index = self.run_of(program);
        let inner = &mut self.embedded[index];
        inner.start(data)?;
        (inner.spent, inner.context) = (self.spent, self.context);
        let result = inner.main(out);
        self.spent = inner.spent;
        result.map_err(|error| self.program.called_from(error, at))
    }

    /// The position of a run of this program among `embedded`.
    fn run_of(&mut self, program: &'a Program) -> usize {
        const MOST_KEPT: usize = 16;
        self.embedded.iter().position(|run| ptr::eq(run.program, program)).unwrap_or_else(|| {
            self.embedded.truncate(MOST_KEPT - 1);
            self.embedded.push(Self::empty(program, self.limits, self.arena));
            self.embedded.len() - 1
        })
    }
}

#[cold]
pub fn too_many_includes(most: usize) -> Error {
    let message = format!("includes nest more deeply than `max_includes` ({most}) allows; raise it if this is meant");
    Error::new(ErrorKind::Include, message)
}
