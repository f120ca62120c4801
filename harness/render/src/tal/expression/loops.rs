//! `repeat`, `__count__` and their kin.

use std::borrow::Cow;
use std::sync::LazyLock;

use serde::{Deserialize, Serialize};

use super::Parser;
use crate::program::{Expr, Expression, Fact, Op, Place, Variable};
use crate::run::{Pass, Run};
use crate::{Map, Result, Value};

const REPEAT: &str = "repeat";

/// Each fact's key in `repeat`, and its own variable.
const FACTS: [(Fact, &str, Option<&str>); 7] = [
    (Fact::Index, "index", None),
    (Fact::Number, "number", Some("__count__")),
    (Fact::Odd, "odd", Some("__odd__")),
    (Fact::Even, "even", Some("__even__")),
    (Fact::First, "start", Some("__is_first__")),
    (Fact::Last, "end", Some("__is_last__")),
    (Fact::Inner, "inner", Some("__is_inner__")),
];

/// How a program comes by the names that each loop pass sets.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum LoopNames {
    /// They are worked out where they are read, so that a pass costs nothing.
    Computed,
    /// That will not do, as the template treats one as a variable: it must be lowered again, as `Stored`.
    Wanted,
    /// Each pass sets them.
    Stored,
}

impl LoopNames {
    pub(super) fn want(&mut self) {
        if *self == Self::Computed {
            *self = Self::Wanted;
        }
    }

    pub(super) fn note_variable(&mut self, name: &str) {
        if name == REPEAT || FACTS.iter().any(|&(_, _, own)| own == Some(name)) {
            self.want();
        }
    }

    /// The fact that these steps read, if it can be computed.
    pub(super) fn fact(self, steps: &[String]) -> Option<Fact> {
        let found = FACTS.iter().find(|&&(_, key, own)| match steps {
            [name] => own == Some(name),
            [name, step] => name == REPEAT && step == key,
            _ => false,
        });
        found.filter(|_| self != Self::Stored).map(|&(fact, ..)| fact)
    }
}

impl Parser<'_> {
    /// Begins the body of a loop. The loop's own variable hides a name that is the same.
    pub fn begin_pass(&mut self, item: Variable, at: Place) {
        if self.loop_names != LoopNames::Stored {
            return;
        }
        let singles = FACTS.iter().filter_map(|&(fact, _, own)| Some((own?, Some(fact))));
        for (name, fact) in singles.chain([(REPEAT, None)]) {
            let variable = self.builder.variable(name);
            if variable != item {
                let value = LoopFact { fact, outside: Expr::Variable(variable) }.into();
                self.builder.push(at, Op::Set { variable, value });
            }
        }
    }
}

#[derive(Debug, Serialize, Deserialize)]
pub struct LoopFact {
    /// None for the map of them all.
    fact: Option<Fact>,
    /// What the same words mean outside any loop.
    outside: Expr,
}

impl LoopFact {
    pub(super) fn one(fact: Fact, outside: Expr) -> Self {
        Self { fact: Some(fact), outside }
    }
}

impl Expression for LoopFact {
    fn reads_through(&self) -> Option<&[Expr]> {
        Some(std::slice::from_ref(&self.outside))
    }

    fn evaluate<'a>(&'a self, run: &mut Run<'a>) -> Result<Cow<'a, Value>> {
        static SHAPE: LazyLock<Map> = LazyLock::new(|| FACTS.iter().map(|&(_, key, _)| (key, Value::Null)).collect());
        match (run.pass(), self.fact) {
            (None, _) => run.evaluate(&self.outside),
            (Some(pass), Some(fact)) => Ok(value_of(fact, pass)),
            (Some(pass), None) => {
                let mut all = SHAPE.clone();
                all.extend(FACTS.iter().map(|&(fact, key, _)| (key, value_of(fact, pass).into_owned())));
                Ok(Cow::Owned(all.into()))
            }
        }
    }
}

/// With the original's spellings of false: sometimes `0`, and sometimes empty.
fn value_of(fact: Fact, pass: Pass) -> Cow<'static, Value> {
    static EMPTY: LazyLock<Value> = LazyLock::new(|| "".into());
    match (fact, pass.fact(fact)) {
        (Fact::First | Fact::Last, Value::Bool(false)) => Cow::Borrowed(&*EMPTY),
        (_, Value::Bool(flag)) => Cow::Owned(Value::Int(flag.into())),
        (_, number) => Cow::Owned(number),
    }
}
