//! Expressions.

use std::borrow::Cow;

use super::{Run, bad_data};
use crate::escape::Escape;
use crate::program::{Expr, Path, Stray};
use crate::value::{NULL, Truth};
use crate::{Result, Value};

impl<'a> Run<'a> {
    /// The value of a variable, or of keys that are there, with no work. None if it takes `evaluate`.
    #[inline(always)]
    pub(super) fn peek(&self, expr: &Expr) -> Option<&Value> {
        match expr {
            Expr::Variable(variable) => Some(self.variable(*variable)),
            Expr::Path(path) => {
                path.steps.iter().try_fold(self.variable(path.start), |value, key| key.find(value.as_map()?))
            }
            _ => None,
        }
    }

    #[inline]
    pub fn test(&mut self, expr: &'a Expr, truth: Truth) -> Result<bool> {
        match self.peek(expr) {
            Some(value) => Ok(truth.holds(value)),
            None => self.evaluate(expr).map(|value| truth.holds(&value)),
        }
    }

    pub fn evaluate(&mut self, expr: &'a Expr) -> Result<Cow<'a, Value>> {
        match expr {
            Expr::Constant(value) => Ok(Cow::Borrowed(value)),
            Expr::Variable(variable) => Ok(self.detached(*variable)),
            Expr::Path(path) => self.follow(path),
            Expr::Fact(fact) => Ok(Cow::Owned(self.pass().map_or(Value::Null, |pass| pass.fact(*fact)))),
            Expr::Choose { test, truth, then, otherwise } => {
                let side = if self.test(test, *truth)? { then } else { otherwise };
                self.evaluate(side)
            }
            Expr::Join(parts) => self.join(parts),
            Expr::Dialect(extension) => extension.expression().evaluate(self),
        }
    }

    fn join(&mut self, parts: &'a [Expr]) -> Result<Cow<'a, Value>> {
        let mut text = String::new();
        for part in parts {
            let value = self.evaluate(part)?;
            self.write(part, &value, Escape::None, &mut text)?;
            self.check_size(&text)?;
        }
        Ok(Cow::Owned(text.into()))
    }

    fn follow(&self, path: &Path) -> Result<Cow<'a, Value>> {
        let mut value = self.detached(path.start);
        for (index, key) in path.steps.iter().enumerate() {
            let next = match &value {
                Cow::Borrowed(Value::Map(map)) => Some(Cow::Borrowed(key.find(map).unwrap_or(&NULL))),
                other => step_into(other, key.as_str())?,
            };
            value = match (next, path.stray) {
                (Some(next), _) => next,
                (None, Stray::EmptyText) => return Ok(Cow::Owned("".into())),
                (None, Stray::Refuse) => {
                    let (so_far, found) = (path.spell(self.program, index), value.describe());
                    return Err(bad_data(format!("`{so_far}` is {found}, so it has no `{}`", key.as_str())));
                }
            };
        }
        Ok(value)
    }
}

/// One step of a path. None if the value is null or a scalar, which cannot be stepped into.
pub fn step_into<'a>(value: &Cow<'a, Value>, key: &str) -> Result<Option<Cow<'a, Value>>> {
    match value {
        Cow::Borrowed(value) => child(value, key),
        Cow::Owned(value) => Ok(child(value, key)?.map(|child| Cow::Owned(child.into_owned()))),
    }
}

fn child<'v>(value: &'v Value, key: &str) -> Result<Option<Cow<'v, Value>>> {
    let found = match value {
        Value::Map(map) => map.get(key),
        Value::List(items) if !key.is_empty() && key.bytes().all(|byte| byte.is_ascii_digit()) => {
            key.parse().ok().and_then(|index: usize| items.get(index))
        }
        Value::List(_) => return Err(bad_data(format!("a list has no `{key}`; its items are numbered from 0"))),
        Value::Object(object) => return object.call(key, &[]).map(|value| Some(Cow::Owned(value))),
        _ => return Ok(None),
    };
    Ok(Some(Cow::Borrowed(found.unwrap_or(&NULL))))
}
