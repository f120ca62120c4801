//! Where each of a function's arguments comes from.

use quote::{ToTokens, format_ident};
use syn::ext::IdentExt;
use syn::parse::{Parse, ParseStream};
use syn::spanned::Spanned;
use syn::{Attribute, Error, Expr, ExprLit, FnArg, Ident, Lit, Meta, Pat, PatType, Path, Result, Type, parse_quote};

use super::{Commas, files, names, take, take_one};
use crate::types;

/// They mean nothing to the compiler, so they are taken off the function.
pub const ATTRIBUTES: [&str; 19] = [
    "case",
    "values",
    "files",
    "exclude",
    "include_dot_files",
    "dirs",
    "base_dir",
    "mode",
    "ignore_missing_env_vars",
    "fixture",
    "from",
    "with",
    "default",
    "future",
    "context",
    "by_ref",
    "ignore",
    "notrace",
    "awt",
];

pub struct Parameter {
    /// The variable that holds the argument: the parameter's own name, unless that is a pattern.
    pub variable: Ident,
    /// What a row calls it. Empty for a pattern.
    pub name: String,
    pub kind: Type,
    pub source: Source,
    pub future: Option<Future>,
    pub is_lent: bool,
    pub is_traced: bool,
}

pub enum Source {
    /// A row or a case.
    Row(Omission),
    /// `#[values]`.
    Values(Vec<Choice>),
    Files(Vec<Choice>),
    /// Its path, and the arguments of `#[with]`.
    Fixture(Path, Vec<Expr>),
    /// `#[default]`, on a fixture's own parameter.
    Default(Expr),
    Context,
    /// `#[ignore]`: another crate's attribute supplies it.
    Wrapper,
}

/// What a case that leaves the value out gets.
pub enum Omission {
    Refused,
    Value(Expr),
    /// `None`, and a value that is given is put in `Some`.
    Optional,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Future {
    Passed,
    Awaited,
}

/// One of the values that a parameter takes in turn.
pub struct Choice {
    /// Its part of the test's name.
    pub label: String,
    /// For reports.
    pub shown: String,
    pub value: Expr,
    pub conditions: Vec<Attribute>,
}

/// Where a parameter with no attribute comes from.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Unmarked {
    Row,
    Fixture,
}

impl Parameter {
    /// Reads each parameter, and takes its attributes off.
    pub fn read_all(inputs: &mut Commas<FnArg>, unmarked: Unmarked) -> Result<Vec<Self>> {
        let mut patterns = 0;
        let read = |input: &mut FnArg| {
            let FnArg::Typed(input) = input else {
                let message = "a table cannot feed `self`; call the method from a plain function";
                return Err(Error::new_spanned(input, message));
            };
            let own = match &*input.pat {
                Pat::Ident(pattern) => Some(pattern.ident.clone()),
                _ => None,
            };
            patterns += usize::from(own.is_none());
            Ok(Self {
                name: own.iter().map(|own| own.unraw().to_string().trim_start_matches('_').to_owned()).collect(),
                source: source(input, own.as_ref(), unmarked)?,
                variable: own.unwrap_or_else(|| format_ident!("__destruct_{patterns}")),
                kind: (*input.ty).clone(),
                future: take_one(&mut input.attrs, "future")?.as_ref().map(future).transpose()?,
                is_lent: take_one(&mut input.attrs, "by_ref")?.is_some(),
                is_traced: take_one(&mut input.attrs, "notrace")?.is_none(),
            })
        };
        inputs.iter_mut().map(read).collect()
    }

    pub fn is_from_row(&self) -> bool {
        matches!(self.source, Source::Row(_))
    }

    pub fn is_expected(&self) -> bool {
        self.is_from_row() && self.name == "expected"
    }
}

fn source(input: &mut PatType, own: Option<&Ident>, unmarked: Unmarked) -> Result<Source> {
    let attributes = &mut input.attrs;
    let mut sources = Vec::from_iter(files::read(attributes)?.map(Source::Files));
    sources.extend(take_one(attributes, "case")?.as_ref().map(omission).transpose()?.map(Source::Row));
    sources.extend(take_one(attributes, "values")?.as_ref().map(choices).transpose()?.map(Source::Values));
    sources.extend(take_one(attributes, "default")?.map(|value| value.parse_args()).transpose()?.map(Source::Default));
    sources.extend(take_one(attributes, "context")?.map(|_| Source::Context));
    sources.extend(take_one(attributes, "ignore")?.map(|_| Source::Wrapper));

    let (from, with) = (take_one(attributes, "from")?, take_one(attributes, "with")?);
    let is_marked = take_one(attributes, "fixture")?.is_some() || from.is_some() || with.is_some();
    let is_future = attributes.iter().any(|attribute| attribute.path().is_ident("future"));
    if is_marked || (sources.is_empty() && (is_future || unmarked == Unmarked::Fixture)) {
        let path = match (from, own) {
            (Some(from), _) => from.parse_args()?,
            (None, Some(own)) => fixture_of(own).into(),
            (None, None) => return Err(Error::new_spanned(input, "a pattern names no fixture; add `#[from(name)]`")),
        };
        let arguments = with.map(|with| with.parse_args_with(Commas::<Expr>::parse_terminated)).transpose()?;
        sources.push(Source::Fixture(path, arguments.into_iter().flatten().collect()));
    }
    if sources.len() > 1 {
        return Err(Error::new_spanned(input, "these attributes each say where the parameter comes from; keep one"));
    }
    Ok(sources.pop().unwrap_or(Source::Row(Omission::Refused)))
}

/// `_name` is the fixture `name`, for a function that needs only its effects.
fn fixture_of(parameter: &Ident) -> Ident {
    match parameter.to_string().strip_prefix('_') {
        Some(name) if name.starts_with(char::is_alphabetic) => Ident::new(name, parameter.span()),
        _ => parameter.clone(),
    }
}

fn future(attribute: &Attribute) -> Result<Future> {
    match &attribute.meta {
        Meta::Path(_) => Ok(Future::Passed),
        Meta::List(list) if list.tokens.to_string() == "awt" => Ok(Future::Awaited),
        _ => Err(Error::new_spanned(attribute, "write `#[future]` or `#[future(awt)]`")),
    }
}

fn omission(attribute: &Attribute) -> Result<Omission> {
    if matches!(attribute.meta, Meta::Path(_)) {
        return Ok(Omission::Refused);
    }
    match attribute.parse_args::<Meta>() {
        Ok(Meta::Path(word)) if word.is_ident("opt") => Ok(Omission::Optional),
        Ok(Meta::Path(word)) if word.is_ident("default") => {
            Ok(Omission::Value(parse_quote!(::core::default::Default::default())))
        }
        Ok(Meta::List(call)) if call.path.is_ident("default") => call.parse_args().map(Omission::Value),
        _ => Err(Error::new_spanned(
            attribute,
            "on a parameter, write `#[case]`, `#[case(opt)]`, `#[case(default)]` or `#[case(default(value))]`",
        )),
    }
}

fn choices(attribute: &Attribute) -> Result<Vec<Choice>> {
    let choices = attribute.parse_args_with(Commas::<Choice>::parse_terminated)?;
    if choices.is_empty() {
        return Err(Error::new_spanned(attribute, "with no values there would be no test; add one"));
    }
    Ok(choices.into_iter().collect())
}

impl Parse for Choice {
    fn parse(input: ParseStream<'_>) -> Result<Self> {
        let mut attributes = input.call(Attribute::parse_outer)?;
        let (comments, conditions) = (take(&mut attributes, "doc"), take(&mut attributes, "cfg"));
        if let Some(other) = attributes.first() {
            return Err(Error::new(other.span(), "a value takes only `#[cfg]`, and a doc comment for its name"));
        }
        let value: Expr = input.parse()?;
        let written = value.to_token_stream().to_string();
        let line = |comment: &Attribute| match types::bare(&comment.meta.require_name_value().ok()?.value) {
            Expr::Lit(ExprLit { lit: Lit::Str(line), .. }) => Some(line.value().trim().replace(' ', "_")),
            _ => None,
        };
        let lines: Vec<String> = comments.iter().filter_map(line).collect();
        let label = if lines.is_empty() { names::short_label(&written) } else { names::short_label(&lines.join("_")) };
        Ok(Self { label, shown: types::source(&value), value, conditions })
    }
}
