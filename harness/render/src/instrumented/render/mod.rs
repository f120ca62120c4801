//! The dialect's own operations.

mod element;
mod field;
mod form;
mod scope;
mod tag;

use std::borrow::Cow;

pub use element::{Controlled, Part};
pub use form::NamedForm;
pub use scope::Target;
use scope::{Governor, Scope};
use serde::{Deserialize, Serialize};
pub use tag::{Edits, Tag};

use super::control::{Kind, is_true};
use crate::filling::bad_rule;
use crate::program::{Expression, Operation, Variable};
use crate::run::Run;
use crate::value::Key;
use crate::{Result, Value};

/// Reads the data as controls, and puts the outermost scope in its place.
#[derive(Debug, Serialize, Deserialize)]
pub struct Start;

impl Operation for Start {
    fn run<'a>(&'a self, run: &mut Run<'a>, _: &mut String) -> Result<()> {
        let scope = Scope::outermost(run.variable(Variable::DATA))?;
        run.set(Variable::DATA, Cow::Owned(Value::opaque(scope)));
        Ok(())
    }
}

/// `@@key@@`
#[derive(Debug, Serialize, Deserialize)]
pub struct Marker {
    pub key: Key,
    pub unfilled: String,
}

impl Operation for Marker {
    fn run<'a>(&'a self, run: &mut Run<'a>, out: &mut String) -> Result<()> {
        match Scope::of(run.variable(Variable::DATA))?.control(&self.key) {
            Kind::Change(change) if change.remove => {}
            Kind::Change(super::Change { content: Some((text, escape)), .. }) => escape.write(text, out),
            _ => out.push_str(&self.unfilled),
        }
        Ok(())
    }
}

/// `:data`
#[derive(Debug, Serialize, Deserialize)]
pub struct NextRow;

impl Operation for NextRow {
    fn run<'a>(&'a self, run: &mut Run<'a>, _: &mut String) -> Result<()> {
        if let Some(cursor) = &Scope::of(run.variable(Variable::DATA))?.cursor {
            cursor.step();
        }
        Ok(())
    }
}

/// Whether an element is shown.
#[derive(Debug, Serialize, Deserialize)]
pub enum Condition {
    If(Target),
    OneOf(Target, Vec<String>),
    Odd,
    Even,
}

impl Expression for Condition {
    fn evaluate<'a>(&'a self, run: &mut Run<'a>) -> Result<Cow<'a, Value>> {
        let scope = Scope::of(run.variable(Variable::DATA))?;
        let is_odd = || match &scope.cursor {
            Some(cursor) => Ok(cursor.row() % 2 == 0),
            None => Err(bad_rule("`:odd` and `:even` work only in a loop; give an element around this one a loop")),
        };
        let holds = match self {
            Self::If(target) => match scope.governor(target) {
                Governor::Nothing => false,
                Governor::Change(change) => change.given_text().is_some_and(is_true) || !change.args.is_empty(),
                Governor::Loop(repeat) => !repeat.rows.is_empty(),
                Governor::Field(bound) => bound.valued.field.required || bound.valued.current().is_some(),
            },
            Self::OneOf(target, texts) => match scope.governor(target) {
                Governor::Change(change) => texts.iter().any(|text| change.given_text() == Some(text)),
                _ => false,
            },
            Self::Odd => is_odd()?,
            Self::Even => !is_odd()?,
        };
        Ok(Cow::Owned(holds.into()))
    }
}
