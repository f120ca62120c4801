//! Loops.

use std::borrow::Cow;
use std::mem;

use super::unpack::cloned;
use super::{Run, bad_data};
use crate::limits::Limit;
use crate::program::{Binding, Fact, Loop, Straight};
use crate::value::NULL;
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
        match self.evaluate(&repeat.list)? {
            Cow::Borrowed(Value::List(items)) => self.passes(repeat, items, Cow::Borrowed, out),
            Cow::Owned(Value::List(items)) => self.passes(repeat, &items, cloned, out),
            other if other.is_null() && repeat.null_is_empty => Ok(()),
            other => Err(self.not_a_list(repeat, &other)),
        }
    }

    fn passes<'i>(
        &mut self,
        repeat: &'a Loop,
        items: &'i [Value],
        keep: impl Fn(&'i Value) -> Cow<'a, Value>,
        out: &mut String,
    ) -> Result<()> {
        self.spend(items.len())?;
        self.limits.check(Limit::RenderDepth, self.spent.blocks)?;
        let body = self.find(repeat.body)?;
        let straight =
            body.straight.get_or_init(|| Straight::fuse(self.program, repeat.binding, repeat.body).map(Box::new));
        let straight = straight.as_deref().filter(|straight| straight.binding == repeat.binding);
        let outer_pass = mem::replace(&mut self.pass, Pass { index: 0, count: items.len() });
        self.spent.blocks += 1;
        let result = self.scope(|run| {
            if let Binding::Item(variable) = repeat.binding {
                run.set(variable, Cow::Borrowed(&NULL));
            }
            loop {
                if let Some(straight) = straight {
                    run.pass.index = run.straight(straight, items, run.pass.index, out);
                }
                let Some(item) = items.get(run.pass.index) else { return Ok(()) };
                match repeat.binding {
                    Binding::Item(variable) => run.overwrite(variable, keep(item)),
                    Binding::Fields(record) => run.unpack_row(keep(item), record, repeat)?,
                }
                run.scope(|run| run.steps(body, out))?;
                run.check_size(out)?;
                run.pass.index += 1;
            }
        });
        self.pass = outer_pass;
        self.spent.blocks -= 1;
        result
    }

    #[cold]
    fn not_a_list(&self, repeat: &Loop, value: &Value) -> Error {
        bad_data(format!("{} is {}, but a loop needs a list", repeat.list.describe(self.program), value.describe()))
    }
}
