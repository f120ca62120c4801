//! `__first__` and its kin.

use std::borrow::Cow;
use std::sync::LazyLock;

use serde::{Deserialize, Serialize};

use crate::program::{Expression, Fact};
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

impl LoopContext {
    pub(super) fn named(name: &str) -> Option<Self> {
        NAMES.iter().find(|(known, _)| *known == name).map(|&(_, fact)| Self(fact))
    }
}

impl Expression for LoopContext {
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
