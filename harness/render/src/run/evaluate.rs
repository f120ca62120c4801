//! Expressions.

use std::borrow::Cow;

use super::held::Held;
use super::{Run, bad_data};
use crate::escape::Escape;
use crate::program::{Expr, Path, Stray};
use crate::value::{Key, NULL, Truth, View};
use crate::{Result, Value};

impl<'a> Run<'a> {
    /// The value of a variable, or of a path through maps, with no work. None if it takes `hold`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn peek(&self, expr: &Expr) -> Option<View<'_>> {
        match expr {
            Expr::Variable(variable) => self.variables.get(variable.0).map(Held::view),
            Expr::Path(path) => {
                let start = self.variables.get(path.start.0)?.view();
                match &path.steps[..] {
                    [key] => start.find(key, self.arena),
                    keys => self.peek_further(start, keys),
                }
            }
            _ => None,
        }
    }

    #[inline(never)]
    fn peek_further<'s>(&'s self, start: View<'s>, keys: &[Key]) -> Option<View<'s>> {
        keys.iter().try_fold(start, |view, key| view.find(key, self.arena))
    }

    /// The text that an expression is, if it takes no work to find.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn peek_text<'s>(&'s self, expr: &'s Expr) -> Option<&'s str> {
        match expr {
            Expr::Constant(value) => value.as_str(),
            _ => self.peek(expr)?.as_str(self.arena),
        }
    }

    /// The value of an expression, if it takes no work to find.
    #[inline]
    pub fn peek_value<'s>(&'s self, expr: &'s Expr) -> Option<Cow<'s, Value>> {
        match expr {
            Expr::Constant(value) => Some(Cow::Borrowed(value)),
            _ => self.peek(expr).map(|view| view.to_value(self.arena)),
        }
    }

    /// Whether an expression holds, if it takes no work to find.
    #[inline]
    pub fn peek_truth(&self, expr: &Expr, truth: Truth) -> Option<bool> {
        self.peek(expr).map(|view| view.holds(truth, self.arena))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn test(&mut self, expr: &'a Expr, truth: Truth) -> Result<bool> {
        match self.peek(expr) {
            Some(view) => Ok(view.holds(truth, self.arena)),
            None => self.evaluate_and_test(expr, truth),
        }
    }

    #[inline(never)]
    fn evaluate_and_test(&mut self, expr: &'a Expr, truth: Truth) -> Result<bool> {
        self.work_out(expr).map(|held| held.view().holds(truth, self.arena))
    }

    pub fn evaluate(&mut self, expr: &'a Expr) -> Result<Cow<'a, Value>> {
        self.hold(expr).map(|held| held.into_value(self.arena))
    }

    /// As `peek`, for a value that outlasts this step.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn lend(&self, expr: &'a Expr) -> Option<View<'a>> {
        match expr {
            Expr::Constant(value) => Some(View::Value(value)),
            Expr::Variable(variable) => self.variables.get(variable.0)?.borrowed(),
            Expr::Path(path) => match &path.steps[..] {
                [key] => self.variables.get(path.start.0)?.borrowed()?.find(key, self.arena),
                _ => None,
            },
            _ => None,
        }
    }

    /// As `evaluate`, but what is in the arena stays there.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn hold(&mut self, expr: &'a Expr) -> Result<Held<'a>> {
        match self.lend(expr) {
            Some(view) => Ok(view.into()),
            None => self.work_out(expr),
        }
    }

    #[inline(never)]
    pub(super) fn work_out(&mut self, expr: &'a Expr) -> Result<Held<'a>> {
        match expr {
            Expr::Constant(value) => Ok(Held::Value(value)),
            Expr::Variable(variable) => Ok(self.held(*variable)),
            Expr::Path(path) => self.follow(path),
            Expr::Fact(fact) => Ok(self.pass().map_or(Held::NULL, |pass| Held::Owned(pass.fact(*fact)))),
            Expr::Choose { test, truth, then, otherwise } => {
                let side = if self.test(test, *truth)? { then } else { otherwise };
                self.hold(side)
            }
            Expr::Join(parts) => self.join(parts),
            Expr::Dialect(extension) => extension.expression().evaluate(self).map(Held::from),
        }
    }

    #[inline(never)]
    fn join(&mut self, parts: &'a [Expr]) -> Result<Held<'a>> {
        let mut text = self.scratch.take().unwrap_or_default();
        text.clear();
        for part in parts {
            let value = self.hold(part)?;
            self.write(part, value.view(), Escape::None, &mut text)?;
            self.check_size(&text)?;
        }
        let value = text.as_str().into();
        self.scratch = Some(text);
        Ok(Held::Owned(value))
    }

    #[inline(never)]
    fn follow(&self, path: &Path) -> Result<Held<'a>> {
        let mut value = self.held(path.start);
        for (index, key) in path.steps.iter().enumerate() {
            let next = match value.find(key, self.arena) {
                Some(next) => Some(next),
                None => self.step_without_map(&value, key)?,
            };
            value = match (next, path.stray) {
                (Some(next), _) => next,
                (None, Stray::EmptyText) => return Ok(Held::Owned("".into())),
                (None, Stray::Refuse) => {
                    let (so_far, found) = (path.spell(self.program, index), self.describe(value.view()));
                    return Err(bad_data(format!("`{so_far}` is {found}, so it has no `{}`", key.as_str())));
                }
            };
        }
        Ok(value)
    }

    #[inline(never)]
    fn step_without_map(&self, value: &Held<'a>, key: &Key) -> Result<Option<Held<'a>>> {
        let items = value.borrowed().and_then(|view| view.as_list(self.arena));
        match items.zip(index_of(key.as_str())) {
            Some((items, index)) => Ok(Some(items.get(index).map_or(Held::NULL, Held::from))),
            None => Ok(step_into(&value.clone().into_value(self.arena), key.as_str())?.map(Held::from)),
        }
    }
}

/// The position in a list that a step means. One too large to count is past any end.
fn index_of(key: &str) -> Option<usize> {
    (!key.is_empty() && key.bytes().all(|byte| byte.is_ascii_digit())).then(|| key.parse().unwrap_or(usize::MAX))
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
        Value::List(items) => match index_of(key) {
            Some(index) => items.get(index),
            None => return Err(bad_data(format!("a list has no `{key}`; its items are numbered from 0"))),
        },
        Value::Object(object) => return object.call(key, &[]).map(|value| Some(Cow::Owned(value))),
        _ => return Ok(None),
    };
    Ok(Some(Cow::Borrowed(found.unwrap_or(&NULL))))
}
