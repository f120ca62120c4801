//! What is known only while rendering: the user's modifiers and translations, and variables by a computed name.

use std::borrow::Cow;
use std::fmt;

use serde::{Deserialize, Serialize};

use super::words::{Argument, arguments};
use super::{Grammar, LoopNames, Parser, Refusal, answers, evaluate_all};
use crate::program::{Builder, Expr, Expression};
use crate::run::Run;
use crate::tal::read::references::{reveal, shield_plain};
use crate::tal::translation::DEFAULT_DOMAIN;
use crate::value::{Host, number};
use crate::{Limits, Result, Value};

type ParsedModifier = dyn Fn(&[Value]) -> Result<Value> + Send + Sync;
type RawModifier = dyn Fn(&str, &Scope) -> Result<Value> + Send + Sync;

#[derive(Clone, Debug, Serialize)]
pub enum OwnModifier {
    Parsed(Host<ParsedModifier>),
    Raw(Host<RawModifier>),
    Answered(Value),
}

/// The variables where a [raw modifier](crate::tal::Options::raw_modifier) stands.
pub struct Scope<'a> {
    variables: Value,
    resume: &'a Resume,
    limits: &'a Limits,
}

impl Scope<'_> {
    /// The value of an expression, such as `user/name` or `uc: title`. A `set:` in it lasts only to its end.
    pub fn evaluate(&self, expression: &str) -> Result<Value> {
        self.parse_and_evaluate(|parser| parser.body(&shield_plain(expression)))
    }

    /// The expression is compiled as a program of its own, with these variables as its data.
    fn parse_and_evaluate(&self, parse: impl FnOnce(&mut Parser) -> Expr) -> Result<Value> {
        let mut builder = Builder::new(self.limits);
        let Resume { grammar, depth } = self.resume;
        let expression = parse(&mut Parser { depth: *depth, ..Parser::new(&mut builder, grammar, LoopNames::Stored) });
        let template = builder.finish();
        Run::new(&template.program, self.limits, &self.variables)?.evaluate(&expression).map(Cow::into_owned)
    }
}

impl fmt::Debug for Scope<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Scope").field(&self.variables).finish()
    }
}

/// What it takes to go on parsing while rendering.
#[derive(Debug, Serialize, Deserialize)]
pub struct Resume {
    grammar: Host<Grammar>,
    depth: usize,
}

impl Resume {
    fn scope<'a>(&'a self, run: &Run<'a>) -> Scope<'a> {
        Scope { variables: run.named_variables().into(), resume: self, limits: run.limits() }
    }
}

impl Parser<'_> {
    fn resume(&mut self) -> Resume {
        self.loop_names.want();
        Resume { grammar: self.grammar.clone(), depth: self.depth }
    }

    pub(super) fn variables(&mut self) -> Expr {
        self.loop_names.want();
        Variables.into()
    }

    pub(super) fn own_call(&mut self, name: &str, modifier: &OwnModifier, text: &str) -> Result<Expr> {
        let name = name.to_owned();
        let call = match modifier.clone() {
            OwnModifier::Raw(modifier) => OwnCall::Raw { name, modifier, text: reveal(text), resume: self.resume() },
            OwnModifier::Parsed(modifier) => OwnCall::Parsed { name, modifier, arguments: self.own_arguments(text)? },
            OwnModifier::Answered(answers @ Value::Map(_)) => {
                let written = reveal(&text.split_ascii_whitespace().collect::<Vec<_>>().join(" "));
                let arguments = self.own_arguments(text).unwrap_or_else(|error| vec![Refusal(error.0).into()]);
                OwnCall::Answered { name, answers, written, arguments }
            }
            // The words are left unread, since the modifier that this stands in for may have a syntax of its own.
            OwnModifier::Answered(answer) => return Ok(Expr::Constant(answer)),
        };
        Ok(call.into())
    }

    fn own_arguments(&mut self, text: &str) -> Result<Vec<Expr>> {
        let value = |argument| match argument {
            Argument::Text(text) => Expr::constant(text),
            Argument::Symbols(word) => Expr::Constant(number::parse(word).unwrap_or(reveal(word).into())),
            Argument::Expression(text) => self.body(text),
        };
        Ok(arguments(text)?.into_iter().map(value).collect())
    }

    pub(super) fn translated_late(&mut self, text: &str) -> Expr {
        TranslatedString { id: reveal(text), untranslated: self.interpolated(text), resume: self.resume() }.into()
    }
}

/// A use of one of the user's modifiers.
#[derive(Debug, Serialize, Deserialize)]
pub enum OwnCall {
    Parsed {
        name: String,
        modifier: Host<ParsedModifier>,
        arguments: Vec<Expr>,
    },
    Raw {
        name: String,
        modifier: Host<RawModifier>,
        text: String,
        resume: Resume,
    },
    Answered {
        name: String,
        #[serde(with = "crate::value::exact")]
        answers: Value,
        written: String,
        arguments: Vec<Expr>,
    },
}

impl Expression for OwnCall {
    fn evaluate<'a>(&'a self, run: &mut Run<'a>) -> Result<Cow<'a, Value>> {
        match self {
            Self::Parsed { modifier, arguments, .. } => modifier(&evaluate_all(arguments, run)?),
            Self::Raw { modifier, text, resume, .. } => modifier(text, &resume.scope(run)),
            Self::Answered { name, answers, written, arguments } => {
                answers::of_modifier(name, answers, written, evaluate_all(arguments, run)).cloned()
            }
        }
        .map(Cow::Owned)
    }
}

/// A `string:` under the user's translation service.
#[derive(Debug, Serialize, Deserialize)]
pub struct TranslatedString {
    id: String,
    untranslated: Expr,
    resume: Resume,
}

impl Expression for TranslatedString {
    fn evaluate<'a>(&'a self, run: &mut Run<'a>) -> Result<Cow<'a, Value>> {
        let asked = self.resume.grammar.service.as_ref().map(|service| service.translate(DEFAULT_DOMAIN, &self.id));
        match asked.transpose()?.flatten() {
            Some(text) => self.resume.scope(run).parse_and_evaluate(|parser| parser.translation(&text)).map(Cow::Owned),
            None => run.evaluate(&self.untranslated),
        }
    }
}

/// All the variables, as a map.
#[derive(Debug, Serialize, Deserialize)]
pub struct Variables;

impl Expression for Variables {
    fn evaluate<'a>(&'a self, run: &mut Run<'a>) -> Result<Cow<'a, Value>> {
        Ok(Cow::Owned(run.named_variables().into()))
    }
}
