//! The blocks that directives and instructions open, and the ops that they become when they end.
//!
//! Both share one stack. A plain element adds nothing to it, which lets an instruction's block cross its tags.

use super::Lowering;
use crate::escape::Escape;
use crate::program::{Binding, BlockId, Expr, Loop, Op, Place, Variable};
use crate::tal::expression::words::first_word;
use crate::tal::syntax;
use crate::value::Truth;
use crate::{Error, Result};

pub struct Open {
    pending: Pending,
    owner: Owner,
    at: Place,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Owner {
    Directive,
    Instruction,
}

pub enum Pending {
    If { test: Expr, before_else: Option<BlockId> },
    Unless(Variable),
    Loop { list: Expr, item: Variable },
    Try { message: Option<String> },
    Slot(String),
}

impl Lowering<'_> {
    pub(super) fn begin(&mut self, pending: Pending, owner: Owner, at: Place) -> Result<()> {
        self.open.push(Open { pending, owner, at });
        self.builder().open(at)
    }

    pub(super) fn begin_if(&mut self, expression: &str, owner: Owner, at: Place) -> Result<()> {
        let test = self.parser.whole(expression).value;
        self.begin(Pending::If { test, before_else: None }, owner, at)
    }

    pub(super) fn begin_loop(&mut self, text: &str, owner: Owner, at: Place) -> Result<()> {
        let (name, list) = first_word(text);
        if list.is_empty() {
            return Err(self.builder().locate(syntax("a loop needs a name and then a list, as in `item items`"), at));
        }
        let (list, item) = (self.parser.whole(list).value, self.parser.assigned(name));
        self.begin(Pending::Loop { list, item }, owner, at)?;
        self.parser.begin_pass(item, at);
        Ok(())
    }

    /// Ends this many blocks of directives.
    pub(super) fn end_directives(&mut self, count: usize) -> Result<()> {
        (0..count).try_for_each(|_| self.refuse_open_instruction().and_then(|()| self.end()))
    }

    pub(super) fn refuse_open_instruction(&mut self) -> Result<()> {
        let Some(Open { pending, owner: Owner::Instruction, at }) = self.open.last() else { return Ok(()) };
        let message = format!("this block is never closed, or not in the right element; add `{}`", pending.ending());
        Err(self.parser.builder.locate(syntax(message), *at))
    }

    /// `<?else?>`
    pub(super) fn otherwise(&mut self, at: Place) -> Result<()> {
        match self.open.last_mut() {
            Some(Open { pending: Pending::If { before_else: side @ None, .. }, owner: Owner::Instruction, .. }) => {
                *side = Some(self.parser.builder.close());
                self.builder().open(at)
            }
            _ => Err(self.misplaced("`<?else?>` must stand directly in an `<?if?>`, and only once")),
        }
    }

    /// `<?end?>`, or with a message, `<?endeval?>`.
    pub(super) fn end_instruction(&mut self, on_error: Option<String>) -> Result<()> {
        let Some(Open { pending, owner: Owner::Instruction, .. }) = self.open.last_mut() else {
            return Err(self.misplaced("there is no block of an instruction to close here"));
        };
        match (pending, on_error) {
            (Pending::Try { message }, Some(text)) => *message = Some(text),
            (Pending::If { .. } | Pending::Loop { .. }, None) => {}
            (pending, _) => {
                let message = format!("expected `{}`", pending.ending());
                return Err(self.misplaced(&message));
            }
        }
        self.end()
    }

    fn misplaced(&self, message: &str) -> Error {
        match self.open.last() {
            Some(open) => self.parser.builder.relate(syntax(message), "the innermost block opens here", open.at),
            None => syntax(message),
        }
    }

    fn end(&mut self) -> Result<()> {
        let Some(Open { pending, at, .. }) = self.open.pop() else { return Ok(()) };
        let builder = self.builder();
        let body = builder.close();
        let op = match pending {
            Pending::If { test, before_else: None } => branch(test, Some(body), None),
            Pending::If { test, before_else } => branch(test, before_else, Some(body)),
            Pending::Unless(variable) => {
                Op::If { test: Expr::Variable(variable), truth: Truth::FilledList, then: None, otherwise: Some(body) }
            }
            Pending::Loop { list, item } => {
                Op::Loop(Loop { list, null_is_empty: false, binding: Binding::Item(item), body })
            }
            Pending::Try { message: None } => Op::Try { body, handler: None },
            Pending::Try { message: Some(message) } => {
                builder.open(at)?;
                builder.escaped(&message, Escape::DoubleQuoted);
                Op::Try { body, handler: Some(builder.close()) }
            }
            Pending::Slot(name) => Op::Slot { name: name.into(), fallback: body },
        };
        builder.push(at, op);
        Ok(())
    }
}

impl Pending {
    fn ending(&self) -> &'static str {
        if matches!(self, Self::Try { .. }) { "<?endeval errormsg=\"...\"?>" } else { "<?end?>" }
    }
}

/// Looks through `true:` and `not:`, so that the engine tests the path itself.
fn branch(mut test: Expr, mut then: Option<BlockId>, mut otherwise: Option<BlockId>) -> Op {
    let constant = |side: &Expr| if let Expr::Constant(value) = side { Some(Truth::Perl.holds(value)) } else { None };
    let mut truth = Truth::Perl;
    loop {
        match test {
            Expr::Choose { test: inner, truth: inner_truth, then: yes, otherwise: no }
                if constant(&yes).zip(constant(&no)).is_some_and(|(yes, no)| yes != no) =>
            {
                if constant(&no) == Some(true) {
                    (then, otherwise) = (otherwise, then);
                }
                (test, truth) = (*inner, inner_truth);
            }
            test => return Op::If { test, truth, then, otherwise },
        }
    }
}
