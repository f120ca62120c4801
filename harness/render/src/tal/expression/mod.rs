//! Parses expressions, from shielded text. One that is ill-formed becomes an error for when it is evaluated.

pub mod answers;
mod late;
mod loops;
mod path;
mod utils;
pub mod words;

use std::borrow::Cow;
use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

pub use late::{OwnCall, OwnModifier, Scope, TranslatedString, Variables};
pub use loops::{LoopFact, LoopNames};
pub use path::Walk;
use serde::{Deserialize, Serialize};
use words::{Piece, first_word, interpolation, unescape};

use super::read::references::{reveal, shield_plain};
use super::translation::{DEFAULT_DOMAIN, Service};
use super::{Apply, Modifier, Options, syntax};
use crate::error::Details;
use crate::fields::unknown;
use crate::limits::Limit;
use crate::program::{Builder, Expr, Expression, Stray, Variable};
use crate::run::Run;
use crate::value::{Host, Truth};
use crate::{Error, ErrorKind, Result, Value};

/// The modifiers of Petal itself, which are always there.
const CORE: [&str; 13] =
    ["var", "string", "true", "false", "not", "set", "def", "define", "encode", "xml", "html", "encode_html", "test"];

/// All that the meaning of an expression depends on.
pub struct Grammar {
    stray: Stray,
    methods_in_data: bool,
    installed: BTreeSet<Modifier>,
    own: BTreeMap<String, OwnModifier>,
    pub service: Option<Arc<Service>>,
}

impl Grammar {
    pub fn new(options: &Options, service: Option<Service>) -> Self {
        Self {
            stray: if options.error_on_undef_var { Stray::Refuse } else { Stray::EmptyText },
            methods_in_data: options.methods_in_data,
            installed: options.modifiers.clone(),
            own: options.own_modifiers.clone(),
            service: service.map(Arc::new),
        }
    }
}

pub struct Parser<'a> {
    pub builder: &'a mut Builder,
    grammar: &'a Host<Grammar>,
    pub loop_names: LoopNames,
    depth: usize,
    /// A translation's own `string:`s are not looked up, or it could contain itself.
    in_translation: bool,
}

/// An expression as a whole, with its keywords.
pub struct Whole {
    pub value: Expr,
    pub is_structure: bool,
}

impl<'a> Parser<'a> {
    pub fn new(builder: &'a mut Builder, grammar: &'a Host<Grammar>, loop_names: LoopNames) -> Self {
        Self { builder, grammar, loop_names, depth: 0, in_translation: false }
    }

    pub fn whole(&mut self, text: &str) -> Whole {
        let after = |keyword, text| match first_word(text) {
            (word, rest) if word == keyword && !rest.is_empty() => Some(rest),
            _ => None,
        };
        let text = after("fresh", text).unwrap_or(text);
        let structure = after("structure", text);
        Whole { value: self.body(structure.or(after("text", text)).unwrap_or(text)), is_structure: structure.is_some() }
    }

    /// An expression with no keywords.
    pub fn body(&mut self, text: &str) -> Expr {
        self.depth += 1;
        let depth = self.builder.limits().check(Limit::ExpressionDepth, self.depth);
        let parsed = depth.and_then(|()| match split_modifier(text.trim_ascii()) {
            Some((name, rest)) => self.modifier(name, rest),
            None => self.path(text.trim_ascii()),
        });
        self.depth -= 1;
        parsed.unwrap_or_else(|error| Refusal(error.0).into())
    }

    /// `name expression`, as in a `define`.
    pub fn assignment(&mut self, text: &str) -> (Variable, Expr) {
        let (name, rest) = first_word(text);
        let value = self.body(&rest.split_ascii_whitespace().collect::<Vec<_>>().join(" "));
        (self.assigned(name), value)
    }

    /// A variable that the template sets.
    pub fn assigned(&mut self, name: &str) -> Variable {
        self.variable(&reveal(name))
    }

    fn variable(&mut self, name: &str) -> Variable {
        self.loop_names.note_variable(name);
        self.builder.variable(name)
    }

    fn modifier(&mut self, name: &str, rest: &str) -> Result<Expr> {
        let grammar = self.grammar;
        if let Some(own) = grammar.own.get(name) {
            return self.own_call(name, own, rest);
        }
        let truth = |test, then, otherwise| {
            Expr::choose(test, Truth::FilledList, Expr::Constant(then), Expr::Constant(otherwise))
        };
        Ok(match name {
            "var" => self.path(rest)?,
            "string" => self.string(rest)?,
            "true" => truth(self.body(rest), 1.into(), Value::Null),
            "false" | "not" => truth(self.body(rest), "".into(), 1.into()),
            "set" | "def" | "define" => {
                let (variable, value) = self.assignment(rest);
                Assign { variable, value }.into()
            }
            "encode" | "xml" | "html" | "encode_html" => self.body(rest),
            "test" => Apply::new(Modifier::UpperCase, vec![self.body(rest)]).into(),
            _ => match Modifier::named(name) {
                Some(modifier) if grammar.installed.contains(&modifier) => self.utility(modifier, rest)?,
                Some(modifier) => {
                    return Err(syntax(format!("the modifier `{name}` is not installed; install `{modifier:?}`")));
                }
                None => {
                    let installed = grammar.installed.iter().flat_map(|modifier| modifier.names()).copied();
                    let known = CORE.into_iter().chain(installed).chain(grammar.own.keys().map(String::as_str));
                    let advice = format!("\nif it is the site's own, the option `{name}()` can give its answer");
                    return Err(unknown(ErrorKind::Syntax, "modifier", name, known).advise(ErrorKind::Syntax, &advice));
                }
            },
        })
    }

    fn string(&mut self, text: &str) -> Result<Expr> {
        Ok(match self.grammar.service.as_deref().filter(|_| !self.in_translation) {
            None => self.interpolated(text),
            Some(Service::Own(_)) => self.translated_late(text),
            Some(catalogues) => match catalogues.translate(DEFAULT_DOMAIN, &reveal(text))? {
                Some(translation) => self.translation(&translation),
                None => self.interpolated(text),
            },
        })
    }

    fn translation(&mut self, text: &str) -> Expr {
        self.in_translation = true;
        let value = self.interpolated(&shield_plain(text));
        self.in_translation = false;
        value
    }

    fn interpolated(&mut self, text: &str) -> Expr {
        let pieces = interpolation(text);
        if pieces.iter().all(|piece| matches!(piece, Piece::Literal(_))) {
            return Expr::constant(unescape(text));
        }
        let part = |piece| match piece {
            Piece::Literal(span) => Expr::constant(unescape(&text[span])),
            Piece::Expression(span) => self.body(&text[span]),
        };
        Expr::Join(pieces.into_iter().map(part).collect())
    }
}

fn split_modifier(text: &str) -> Option<(&str, &str)> {
    let length = text.bytes().take_while(|byte| byte.is_ascii_alphanumeric() || b"_-".contains(byte)).count();
    let (name, rest) = text.split_at(length);
    rest.strip_prefix(':').filter(|_| length > 0).map(|rest| (name, rest.trim_ascii_start()))
}

pub fn evaluate_all<'a>(expressions: &'a [Expr], run: &mut Run<'a>) -> Result<Vec<Value>> {
    expressions.iter().map(|expression| run.evaluate(expression).map(Cow::into_owned)).collect()
}

/// An ill-formed expression.
#[derive(Debug, Serialize, Deserialize)]
pub struct Refusal(Box<Details>);

impl Expression for Refusal {
    fn evaluate<'a>(&'a self, _: &mut Run<'a>) -> Result<Cow<'a, Value>> {
        Err(Error(self.0.clone()))
    }
}

/// `set:`
#[derive(Debug, Serialize, Deserialize)]
pub struct Assign {
    variable: Variable,
    value: Expr,
}

impl Expression for Assign {
    fn reads_through(&self) -> Option<&[Expr]> {
        Some(std::slice::from_ref(&self.value))
    }

    fn evaluate<'a>(&'a self, run: &mut Run<'a>) -> Result<Cow<'a, Value>> {
        let value = run.evaluate(&self.value)?;
        run.set(self.variable, value);
        Ok(Cow::Owned("".into()))
    }
}
