//! Applying one matcher.

use super::{Difference, markup};
use crate::case::{Check, Matcher, Pattern};
use crate::snapshot::{Content, Snapshot, Stored};
use crate::text;
use crate::value::compare::{self, Likeness};
use crate::value::{Value, json};

/// A message, and the texts whose diff explains it.
pub type Mismatch = (String, Option<Difference>);

pub fn mismatch(check: &Check, actual: &Value) -> Option<Mismatch> {
    let (complaint, difference) = match &check.matcher {
        Matcher::Like(expected, likeness) if compare::holds(expected, actual, *likeness) => return None,
        Matcher::Like(expected, likeness) => unlike(expected, actual, *likeness),
        Matcher::Snapshot(snapshot) => snapshot_mismatch(snapshot, actual)?,
        matcher => match actual.as_bytes() {
            Some(bytes) => text_mismatch(matcher, &bytes)?,
            None => (format!("is {}, and this matcher needs text; use `expected` or `subset`", actual.kind()), None),
        },
    };
    Some((format!("{} {complaint}", check.target), difference))
}

pub fn unlike(expected: &Value, actual: &Value, likeness: Likeness) -> Mismatch {
    let actual = compare::aligned(expected, actual, likeness);
    let expected = compare::typed_like(expected, &actual);
    let complaint = match likeness {
        _ if expected.kind() != actual.kind() => format!("is {}, and {} is expected", actual.kind(), expected.kind()),
        Likeness::Exact => "differs".to_owned(),
        Likeness::Within(tolerance) => format!("differs by more than {tolerance:?}"),
        Likeness::Subset => "lacks part of the subset".to_owned(),
    };
    let difference = match (expected.as_text(), actual.as_text()) {
        (Some(expected), Some(actual)) if expected == actual => {
            return (
                "is not UTF-8; `\\xNN` only shows such a byte, so match it with the pattern `(?-u)\\xNN`".to_owned(),
                None,
            );
        }
        (Some(expected), Some(actual)) => Difference { expected: expected.into_owned(), actual: actual.into_owned() },
        _ => Difference { expected: json::pretty(&expected), actual: json::pretty(&actual) },
    };
    (complaint, Some(difference))
}

fn snapshot_mismatch(Snapshot { label, stored, .. }: &Snapshot, actual: &Value) -> Option<Mismatch> {
    let actual = Content::of(actual);
    let as_new = || Some(Difference { expected: String::new(), actual: actual.shown() });
    Some(match stored {
        Stored::Missing => (format!("has no snapshot yet, in {label}"), as_new()),
        Stored::Unreadable(cause) => (format!("has a snapshot that cannot be read, {label}: {cause}"), as_new()),
        Stored::Found(stored) if stored.is_json != actual.is_json => (
            format!("is {}, and its snapshot is {}, in {label}", actual.kind(), stored.kind()),
            stored.difference(&actual),
        ),
        Stored::Found(stored) => (format!("differs from its snapshot, {label}"), Some(stored.difference(&actual)?)),
    })
}

fn text_mismatch(matcher: &Matcher, bytes: &[u8]) -> Option<Mismatch> {
    let has =
        |part: &&String| bytes.utf8_chunks().any(|chunk| chunk.valid().contains(part.as_str())) || part.is_empty();
    let quoted = |part: &String| json::quoted(&text::shorten(part, 200));
    let complaint = match matcher {
        Matcher::Contains(parts) => {
            format!("does not contain {}", joined(parts.iter().filter(|part| !has(part)).map(quoted))?)
        }
        Matcher::Lacks(parts) => {
            format!("contains {}, which it must lack", joined(parts.iter().filter(has).map(quoted))?)
        }
        Matcher::Regex { patterns, matches } => pattern_complaint(patterns, *matches, bytes)?,
        Matcher::Lines(expected) => match bytes.split_inclusive(|&byte| byte == b'\n').count() {
            lines if lines == *expected => return None,
            lines => format!("has {}, not {expected}", text::count(lines, "line")),
        },
        Matcher::Markup(expected) => {
            let Ok(actual) = str::from_utf8(bytes) else {
                return Some(("is not UTF-8, so it is not markup".to_owned(), None));
            };
            let difference =
                Difference { expected: markup::normal_form(expected), actual: markup::normal_form(actual) };
            return (difference.expected != difference.actual)
                .then(|| ("differs as markup".to_owned(), Some(difference)));
        }
        Matcher::Like(..) | Matcher::Snapshot(_) => unreachable!("it compares values, not text"),
    };
    Some((complaint, None))
}

fn pattern_complaint(patterns: &[Pattern], matches: Option<usize>, bytes: &[u8]) -> Option<String> {
    // `matches = 0` asks for the opposite: that none matches.
    let unmatched = patterns.iter().filter(|pattern| matches != Some(0) && !pattern.is_match(bytes));
    if let Some(unmatched) = joined(unmatched.map(|pattern| format!("`{pattern}`"))) {
        return Some(format!("does not match {unmatched}"));
    }
    let expected = matches?;
    let found: usize = patterns.iter().map(|pattern| pattern.find_iter(bytes).count()).sum();
    (found != expected).then(|| format!("matches {}, not {expected}", text::count(found, "time")))
}

/// `None` if there are none.
fn joined(parts: impl Iterator<Item = String>) -> Option<String> {
    parts.reduce(|all, part| format!("{all}, {part}"))
}
