//! Perl's regular expressions, for `like:` and `decode:`.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, PoisonError};

use fancy_regex::{Regex, RegexBuilder};

use super::respell::respell;
use super::scalar::text_of;
use crate::error::shorten;
use crate::tal::{bad_data, syntax};
use crate::{Limits, Result, Value};

/// The patterns that one modifier has compiled.
#[derive(Debug, Default)]
pub struct Patterns(Mutex<HashMap<String, Arc<Regex>>>);

/// Patterns can come from data, so there may be no end to them.
const MOST_KEPT: usize = 64;

impl Patterns {
    pub fn matches(&self, pattern: &Value, subject: &Value, limits: &Limits) -> Result<bool> {
        let (pattern, subject) = (text_of(pattern)?, text_of(subject)?);
        let shown = || shorten(&pattern, 80);
        let regex = self
            .compiled(respell(&pattern, subject.ends_with('\n')), limits)
            .map_err(|error| syntax(format!("cannot use the regular expression `{}`: {error}", shown())))?;
        regex.is_match(&*subject).map_err(|error| bad_data(format!("gave up matching `{}`: {error}", shown())))
    }

    fn compiled(&self, pattern: String, limits: &Limits) -> fancy_regex::Result<Arc<Regex>> {
        let mut kept = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(regex) = kept.get(&pattern) {
            return Ok(regex.clone());
        }
        let regex = Arc::new(RegexBuilder::new(&pattern).delegate_size_limit(limits.regex_size).build()?);
        if kept.len() == MOST_KEPT {
            kept.clear();
        }
        kept.insert(pattern, regex.clone());
        Ok(regex)
    }
}
