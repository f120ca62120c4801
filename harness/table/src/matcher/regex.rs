//! `regex`, and `matches`, which counts how often.

use super::{Loose, Matcher, MatcherKey, Mismatch, Pattern, Written, count, joined, loose, on_text};
use crate::source::Fault;
use crate::text;
use crate::value::Value;

pub const KEYS: &[MatcherKey] =
    &[MatcherKey { word: "regex", read }, MatcherKey { word: "matches", read: |written| written.qualifies("regex") }];

#[derive(Debug)]
struct Regex {
    patterns: Vec<Pattern>,
    matches: Option<usize>,
}

fn read(written: &Written<'_>) -> Result<Option<Matcher>, Fault> {
    let compile = |pattern: &String| written.patterns.compile(pattern, written.node.span);
    loose(Regex {
        patterns: written.texts()?.iter().map(compile).collect::<Result<_, _>>()?,
        matches: written.sibling("matches").map(|node| count(node, "matches")).transpose()?,
    })
}

impl Loose for Regex {
    fn mismatch(&self, actual: &Value) -> Option<Mismatch> {
        on_text(actual, |bytes| {
            // `matches = 0` asks for the opposite: that none matches.
            let unmatched = self.patterns.iter().filter(|pattern| self.matches != Some(0) && !pattern.is_match(bytes));
            if let Some(unmatched) = joined(unmatched.map(|pattern| format!("`{pattern}`"))) {
                return Some(format!("does not match {unmatched}").into());
            }
            let expected = self.matches?;
            let found: usize = self.patterns.iter().map(|pattern| pattern.find_iter(bytes).count()).sum();
            (found != expected).then(|| format!("matches {}, not {expected}", text::count(found, "time")).into())
        })
    }

    fn describe(&self) -> String {
        format!("regex {}", text::listing(self.patterns.iter().map(|pattern| pattern.as_str())))
    }
}
