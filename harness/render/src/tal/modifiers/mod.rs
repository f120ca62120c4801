//! The modifiers of Petal::Utils.

mod dates;
mod direct;
mod dump;
mod lists;
mod names;
mod pattern;
mod printf;
mod respell;
mod scalar;
mod text;

use std::borrow::Cow;

pub use names::{Modifier, ModifierSet};
use pattern::Patterns;
pub use scalar::text_of;
use serde::{Deserialize, Serialize};

use super::expression::evaluate_all;
use crate::program::{Expr, Expression};
use crate::run::Run;
use crate::value::{NULL, Truth};
use crate::{Error, Limits, Result, Value};

/// A use of a modifier.
#[derive(Debug, Serialize, Deserialize)]
pub struct Apply {
    modifier: Modifier,
    arguments: Vec<Expr>,
    #[serde(skip)]
    patterns: Patterns,
}

impl Apply {
    pub fn new(modifier: Modifier, arguments: Vec<Expr>) -> Self {
        Self { modifier, arguments, patterns: Patterns::default() }
    }

    fn compute(&self, arguments: &[Value], limits: &Limits) -> Result<Value> {
        let [first, second, third] = std::array::from_fn(|index| arguments.get(index).unwrap_or(&NULL));
        let (holds, flag) = (|value| Truth::Perl.holds(value), |flag: bool| Value::Int(flag.into()));
        Ok(match self.modifier {
            Modifier::UpperCase => text_of(first)?.to_uppercase().into(),
            Modifier::LowerCase => text_of(first)?.chars().flat_map(char::to_lowercase).collect::<String>().into(),
            Modifier::UpperFirst => text::upper_first(&text_of(first)?).into(),
            Modifier::Substr => {
                // A word such as `true` is no variable, and still asks for dots.
                let dots = arguments.get(3).is_some_and(|dots| dots.is_null() || holds(dots));
                text::substring(&text_of(first)?, second, third, dots)?.into()
            }
            Modifier::Printf => printf::format(&text_of(first)?, arguments.get(1..).unwrap_or(&[]), limits)?.into(),
            Modifier::Date => dates::local_time(first)?.into(),
            Modifier::UsDate => dates::american(&text_of(first)?).into(),
            // These two evaluate only the arguments that they need, so they never come here.
            Modifier::If | Modifier::Decode => Value::Null,
            Modifier::And => flag(holds(first) && holds(second)),
            Modifier::Or => flag(holds(first) || holds(second)),
            Modifier::Equal => flag(scalar::equal(first, second)),
            Modifier::Like => flag(self.patterns.matches(second, first, limits)?),
            Modifier::Sort => lists::sorted(first)?,
            Modifier::Limit => lists::first_items(first, second)?,
            Modifier::LimitRandom => lists::random_items(first, second)?,
            Modifier::Keys => lists::keys(first)?,
            Modifier::Each => lists::entries(first)?,
            Modifier::UriEscape => text::uri_escape(&text_of(first)?).into(),
            Modifier::CreateHref => text::with_scheme(&text_of(first)?, &text_of(second)?).into(),
            Modifier::Dump => dump::dump(first, limits)?.into(),
        })
    }

    fn decode<'a>(&'a self, run: &mut Run<'a>) -> Result<Cow<'a, Value>> {
        let Some((subject, pairs)) = self.arguments.split_first() else { return Ok(Cow::default()) };
        let subject = run.evaluate(subject)?;
        for pair in pairs.chunks(2) {
            let search = run.evaluate(&pair[0])?;
            let result = pair.get(1).map(|result| run.evaluate(result)).transpose()?;
            let Some(result) = result.filter(|result| !result.is_null()) else { return Ok(search) };
            if self.patterns.matches(&search, &subject, run.limits()).map_err(|error| self.blame(&error))? {
                return Ok(result);
            }
        }
        Ok(Cow::default())
    }

    fn blame(&self, error: &Error) -> Error {
        Error::new(error.kind(), format!("`{}:` {}", self.modifier.name(), error.message()))
    }
}

impl Expression for Apply {
    fn reads_through(&self) -> Option<&[Expr]> {
        let is_scalar = |argument: &Expr| matches!(argument, Expr::Constant(value) if value.to_text().is_some());
        let reads_maps = match self.modifier {
            Modifier::Each | Modifier::Dump => true,
            Modifier::Equal => !self.arguments.iter().any(is_scalar),
            _ => false,
        };
        (!reads_maps).then_some(&self.arguments)
    }

    fn evaluate<'a>(&'a self, run: &mut Run<'a>) -> Result<Cow<'a, Value>> {
        if self.modifier == Modifier::Decode {
            return self.decode(run);
        }
        if let Some(flag) = direct::flag(self.modifier, &self.arguments, run) {
            return Ok(Cow::Owned(Value::Int(flag.into())));
        }
        let arguments = evaluate_all(&self.arguments, run)?;
        let value = self.compute(&arguments, run.limits()).map_err(|error| self.blame(&error))?;
        run.check_size(value.as_str().unwrap_or_default())?;
        Ok(Cow::Owned(value))
    }

    fn text(&self, run: &Run, out: &mut String) -> Option<()> {
        direct::text(self.modifier, &self.arguments, run, out)
    }
}
