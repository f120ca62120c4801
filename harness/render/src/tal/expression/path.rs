//! Paths. One with literal steps and no calls is the engine's own; any other is a [`Walk`].

use std::borrow::Cow;

use serde::{Deserialize, Serialize};

use super::words::{Argument, arguments, first_word, quoted, unescape};
use super::{Parser, answers, evaluate_all};
use crate::error::shorten;
use crate::program::{Expr, Expression, Path, Stray};
use crate::run::{Run, step_into};
use crate::tal::modifiers::text_of;
use crate::tal::read::references::reveal;
use crate::tal::{bad_data, syntax};
use crate::value::Key;
use crate::{Result, Value};

impl Parser<'_> {
    pub(super) fn path(&mut self, text: &str) -> Result<Expr> {
        if let Some((content, "")) = quoted(text) {
            return Ok(Expr::constant(unescape(content)));
        }
        let (path, rest) = first_word(text.trim_start_matches(['$', '/']));
        if !path.starts_with(|first: char| first.is_ascii_alphabetic() || first == '_') {
            return Err(syntax(match shorten(&reveal(text), 80) {
                text if text.is_empty() => "an expression is missing".to_owned(),
                text => format!("`{text}` is no path, which starts with a letter or `_`; for text, use `string:`"),
            }));
        }
        let mut values = Vec::new();
        for argument in arguments(rest)? {
            match argument {
                Argument::Text(text) => values.push(Expr::constant(text)),
                Argument::Expression(text) => values.push(self.body(text)),
                Argument::Symbols(_) => {}
            }
        }
        let steps: Vec<&str> = path.trim_end_matches(['/', '.']).split(['/', '.']).collect();
        // Where data has methods, any step may be one, even the first.
        let may_call = self.grammar.methods_in_data;
        if values.is_empty() && !path.contains(':') && !may_call {
            return Ok(self.literal_path(steps.into_iter().map(reveal).collect()));
        }
        let (start, steps) = match &steps[..] {
            [first, rest @ ..] if !first.contains(':') && !rest.is_empty() && !may_call => {
                (Expr::Variable(self.variable(&reveal(first))), rest)
            }
            all => (self.variables(), all),
        };
        let key = |step: &&str| if step.contains(':') { self.body(step) } else { Expr::constant(reveal(step)) };
        let keys = steps.iter().map(key).collect();
        Ok(Walk { written: reveal(path), start, keys, arguments: values, stray: self.grammar.stray }.into())
    }

    fn literal_path(&mut self, steps: Vec<String>) -> Expr {
        let fact = self.loop_names.fact(&steps);
        let start = if fact.is_some() { self.builder.variable(&steps[0]) } else { self.variable(&steps[0]) };
        let steps: Vec<Key> = steps[1..].iter().map(|step| Key::new(step)).collect();
        let stray = self.grammar.stray;
        let path = if steps.is_empty() { Expr::Variable(start) } else { Expr::Path(Path { start, steps, stray }) };
        match fact {
            Some(fact) => super::LoopFact::one(fact, path).into(),
            None => path,
        }
    }
}

/// A path with a step that is computed, or that may be a method.
#[derive(Debug, Serialize, Deserialize)]
pub struct Walk {
    written: String,
    start: Expr,
    keys: Vec<Expr>,
    arguments: Vec<Expr>,
    stray: Stray,
}

impl Expression for Walk {
    fn evaluate<'a>(&'a self, run: &mut Run<'a>) -> Result<Cow<'a, Value>> {
        let (written, arguments) = (&self.written, evaluate_all(&self.arguments, run)?);
        let mut value = run.evaluate(&self.start)?;
        for (index, key) in self.keys.iter().enumerate() {
            let key = run.evaluate(key)?;
            let key = text_of(&key).map_err(|error| bad_data(format!("a step of `{written}` {}", error.message())))?;
            let takes_arguments = index + 1 == self.keys.len() && !arguments.is_empty();
            let given = if takes_arguments { &arguments[..] } else { &[] };
            let method = value.as_map().and_then(|map| answers::method(map, &key, given));
            let next = match (&*value, method) {
                (_, Some(method)) => Some(Cow::Owned(answers::answer(&key, method, given)?.clone())),
                (Value::Object(object), _) if takes_arguments => Some(Cow::Owned(object.call(&key, given)?)),
                (Value::Map(_) | Value::List(_), _) if takes_arguments => {
                    return Err(bad_data(format!(
                        "`{written}` is no method of an object, so no other word may follow it; \
                         to answer the call from data, give the key `{key}()`"
                    )));
                }
                _ => step_into(&value, &key)?,
            };
            value = match (next, self.stray) {
                (Some(next), _) => next,
                (None, Stray::Refuse) => {
                    return Err(bad_data(format!("`{written}` meets {}, which has no `{key}`", value.describe())));
                }
                (None, _) => return Ok(Cow::Owned("".into())),
            };
        }
        Ok(value)
    }
}
