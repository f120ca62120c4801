//! Perl's regular expressions, for `like:` and `decode:`.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, PoisonError};

use fancy_regex::{Regex, RegexBuilder};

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

/// Rewrites what means one thing to Perl and another to the crate.
///
/// Perl's `$` also matches before a final line break. That takes the slower engine, so it is spelled only if needed.
fn respell(pattern: &str, has_final_break: bool) -> String {
    let mut out = String::with_capacity(pattern.len());
    let mut rest = pattern;
    // In a class: the length of `rest` at its first member, which may be `]`.
    let mut class = None;
    while let Some(first) = rest.chars().next() {
        let length = match first {
            '\\' => 1 + rest[1..].chars().next().map_or(0, char::len_utf8),
            '[' if class.is_none() => 1 + usize::from(rest.starts_with("[^")),
            '[' if rest.starts_with("[:") => rest.find(']').map_or(1, |end| end + 1),
            _ => first.len_utf8(),
        };
        let (piece, after) = rest.split_at(length);
        out.push_str(match (piece, class) {
            ("\\<", _) => "<",
            ("\\>", _) => ">",
            ("\\h", _) => r"[\t\p{Zs}]",
            ("\\H", _) => r"[^\t\p{Zs}]",
            ("\\v", _) => r"[\n-\r\x{85}\x{2028}\x{2029}]",
            ("\\Z", None) => r"(?=\n?\z)",
            ("$", None) if has_final_break => r"(?:$|(?=\n\z))",
            ("[", Some(_)) => r"\[",
            ("&", Some(_)) => r"\&",
            ("~", Some(_)) => r"\~",
            ("-", Some(_)) if [r"\w", r"\d", r"\s"].iter().any(|set| out.ends_with(set)) => r"\-",
            _ => piece,
        });
        class = match (piece, class) {
            ("[" | "[^", None) => Some(after.len()),
            ("]", Some(at_first)) if at_first != rest.len() => None,
            _ => class,
        };
        rest = after;
    }
    out
}
