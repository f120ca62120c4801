//! A set of rules, and the options under the original's names.

use serde::Serialize;

use super::action::{Position, check};
use super::{Rule, lower};
use crate::fields::Fields;
use crate::{Dialect, Loader, Result, Source, Template, Value};

/// Rules and options, which can be applied to any number of pages.
#[derive(Clone, Debug, Serialize)]
pub struct Options {
    pub(super) rules: Vec<Rule>,
    pub(super) keep_doctype: bool,
    pub(super) keep_comments_re: Option<String>,
    pub(super) dummy_marker_re: Option<String>,
}

impl Default for Options {
    fn default() -> Self {
        Self { rules: Vec::new(), keep_doctype: true, keep_comments_re: None, dummy_marker_re: None }
    }
}

impl Options {
    /// No rules, and the defaults.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a rule after those given so far.
    pub fn rule(self, rule: Rule) -> Self {
        self.rules([rule])
    }

    /// Adds rules after those given so far.
    pub fn rules(mut self, rules: impl IntoIterator<Item = Rule>) -> Self {
        self.rules.extend(rules);
        self
    }

    /// Whether the doctype is written. Default: `true`.
    pub fn keep_doctype(self, keep_doctype: bool) -> Self {
        Self { keep_doctype, ..self }
    }

    /// Keeps only the comments in which this regular expression is found. Default: all are kept.
    pub fn keep_comments_re(self, pattern: impl Into<String>) -> Self {
        Self { keep_comments_re: Some(pattern.into()), ..self }
    }

    /// Makes it an error if this regular expression is found in text or attributes that the rules leave in the page.
    pub fn dummy_marker_re(self, pattern: impl Into<String>) -> Self {
        Self { dummy_marker_re: Some(pattern.into()), ..self }
    }

    /// Applies the rules to a page. A rule that is ill-formed is an error even if it matches nothing.
    pub fn compile(&self, loader: &Loader, source: Source) -> Result<Template> {
        loader.compile(Dialect::Blitz, self, source, |files, builder| {
            check(&self.rules, Position::TOP, builder.limits())?;
            lower::lower(self, &files.open(source, &[""])?, builder)
        })
    }

    pub(super) fn read(options: &Value) -> Result<Self> {
        let mut fields = Fields::options(options)?;
        let options = Self {
            rules: Vec::new(),
            keep_doctype: fields.flag("keep_doctype")?.unwrap_or(true),
            keep_comments_re: fields.text("keep_comments_re")?,
            dummy_marker_re: fields.text("dummy_marker_re")?,
        };
        fields.finish().map(|()| options)
    }
}
