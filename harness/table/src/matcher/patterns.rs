//! Regular expressions, compiled once for a table however many rows share them.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, PoisonError};

use regex::bytes::{Regex, RegexBuilder};

use crate::limits::Limit;
use crate::source::{Fault, Span};

/// How many compiled patterns are kept, so that a table with one in each row does not fill memory.
const KEPT: usize = 1024;

/// It matches bytes, since output need not be UTF-8.
pub type Pattern = Arc<Regex>;

/// The compiled patterns of one table.
#[derive(Debug, Default)]
pub struct Patterns(Mutex<HashMap<String, Pattern>>);

impl Patterns {
    /// The pattern that is written at `span`, or what is wrong with it.
    pub fn compile(&self, pattern: &str, span: Span) -> Result<Pattern, Fault> {
        let mut kept = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(compiled) = kept.get(pattern) {
            return Ok(Arc::clone(compiled));
        }
        let compiled = RegexBuilder::new(pattern).size_limit(Limit::RegexSize.get()).build().map_err(|error| {
            span.fault(match error {
                regex::Error::CompiledTooBig(_) => Limit::RegexSize.exceeded("this pattern compiles to more than"),
                _ => {
                    let report = error.to_string();
                    let cause = report.rsplit("error: ").next().unwrap_or_default();
                    format!("bad pattern `{}`: {cause}", crate::text::shorten(pattern, 60))
                }
            })
        })?;
        let compiled = Arc::new(compiled);
        if kept.len() < KEPT {
            kept.insert(pattern.to_owned(), Arc::clone(&compiled));
        }
        Ok(compiled)
    }
}
