//! The expressions that all dialects share.

use serde::{Deserialize, Serialize};

use super::{DialectExpr, Program, Variable};
use crate::Value;
use crate::value::{Key, Truth};

#[derive(Debug, Serialize, Deserialize)]
#[repr(u8)]
pub enum Expr {
    Constant(#[serde(with = "crate::value::exact")] Value),
    Variable(Variable),
    Path(Path),
    /// Of the innermost running loop, even one in a caller. Null outside any.
    Fact(Fact),
    /// Evaluates only the chosen side.
    Choose {
        test: Box<Expr>,
        truth: Truth,
        then: Box<Expr>,
        otherwise: Box<Expr>,
    },
    /// The parts as they print, joined. Null is empty.
    Join(Vec<Expr>),
    Dialect(DialectExpr),
}

/// Steps from a variable: into a map by key, a list by digits, or an object by name. What is missing is null.
#[derive(Debug, Serialize, Deserialize)]
pub struct Path {
    pub start: Variable,
    pub steps: Vec<Key>,
    pub stray: Stray,
}

/// What a whole path gives when it steps into null or a scalar.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub enum Stray {
    Refuse,
    EmptyText,
}

/// `Index` counts from 0 and `Number` from 1. The rest are booleans; the first pass is odd.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub enum Fact {
    Index,
    Number,
    First,
    Last,
    Inner,
    Outer,
    Odd,
    Even,
}

impl Expr {
    pub fn constant(value: impl Into<Value>) -> Self {
        Self::Constant(value.into())
    }

    pub fn choose(test: Self, truth: Truth, then: Self, otherwise: Self) -> Self {
        Self::Choose { test: test.into(), truth, then: then.into(), otherwise: otherwise.into() }
    }

    /// How a message speaks of this expression.
    pub(crate) fn describe(&self, program: &Program) -> String {
        match self {
            Self::Variable(variable) => format!("`{}`", program.name_of(*variable)),
            Self::Path(path) => format!("`{}`", path.spell(program, path.steps.len())),
            _ => "the value".to_owned(),
        }
    }
}

impl Path {
    /// The start and this many steps. A variable with no name is left out.
    pub(crate) fn spell(&self, program: &Program, steps: usize) -> String {
        let start = Some(program.name_of(self.start)).filter(|name| !name.is_empty());
        start.into_iter().chain(self.steps.iter().take(steps).map(Key::as_str)).collect::<Vec<_>>().join("/")
    }
}
