//! `__first__` and its kin.

use std::borrow::Cow;
use std::sync::LazyLock;

use serde::{Deserialize, Serialize};

use super::scopes::Usage;
use crate::program::{Expr, Expression, Fact};
use crate::run::Run;
use crate::{Result, Value};

pub const NAMES: [(&str, Fact); 8] = [
    ("__first__", Fact::First),
    ("__last__", Fact::Last),
    ("__inner__", Fact::Inner),
    ("__outer__", Fact::Outer),
    ("__odd__", Fact::Odd),
    ("__even__", Fact::Even),
    ("__counter__", Fact::Number),
    ("__index__", Fact::Index),
];

/// A fact about the loop, with the original's spellings of false: sometimes `0`, and sometimes empty.
#[derive(Debug, Serialize, Deserialize)]
pub struct LoopContext(Fact);

pub fn named(name: &str, usage: Usage) -> Option<Expr> {
    let &(_, fact) = NAMES.iter().find(|(known, _)| *known == name)?;
    let may_print_empty = usage == Usage::Printed && matches!(fact, Fact::Last | Fact::Odd | Fact::Even);
    Some(if may_print_empty { LoopContext(fact).into() } else { Expr::Fact(fact) })
}

impl Expression for LoopContext {
    fn reads_through(&self) -> Option<&[Expr]> {
        Some(&[])
    }

    fn evaluate<'a>(&'a self, run: &mut Run<'a>) -> Result<Cow<'a, Value>> {
        static EMPTY: LazyLock<Value> = LazyLock::new(|| "".into());
        let Some(pass) = run.pass() else { return Ok(Cow::default()) };
        Ok(match (self.0, pass.fact(self.0), pass.index) {
            (Fact::Odd | Fact::Even, Value::Bool(false), _) | (Fact::Last, Value::Bool(false), 0) => {
                Cow::Borrowed(&*EMPTY)
            }
            (_, value, _) => Cow::Owned(value),
        })
    }
}
