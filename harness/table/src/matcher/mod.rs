//! Matchers: how each is written, and whether it holds for a value.

mod approx;
mod contains;
mod exact;
mod like;
mod lines;
mod markup;
mod patterns;
mod regex;
mod select;
mod subset;
mod unordered;

use std::fmt::Debug;
use std::sync::Arc;

pub use exact::{ExactKey, unlike};
pub use like::{Convention, Like};
pub use patterns::{Pattern, Patterns};
pub(crate) use select::WORD as SELECT;

use crate::source::{Fault, Span};
use crate::text;
use crate::value::compare::{self, Likeness};
use crate::value::node::{Entry, Node};
use crate::value::{Amount, Value, json};

/// The keys of each matcher.
const MATCHERS: &[&[MatcherKey]] = &[
    exact::KEYS,
    contains::KEYS,
    regex::KEYS,
    lines::KEYS,
    approx::KEYS,
    subset::KEYS,
    unordered::KEYS,
    markup::KEYS,
    like::KEYS,
    select::KEYS,
];

/// What a value is held to.
#[derive(Debug, Clone)]
pub enum Matcher {
    /// `equals` and `json`, whose value blessing may replace.
    Equals(Value),
    /// `snapshot`, whose value is kept outside the table.
    Snapshot,
    /// Any other.
    Loose(Arc<dyn Loose>),
}

/// A matcher that many values could meet.
pub trait Loose: Debug + Send + Sync {
    /// What is wrong with the value, if anything is.
    fn mismatch(&self, actual: &Value) -> Option<Mismatch>;

    /// What it asks for, as a report's `expected` column shows it.
    fn describe(&self) -> String;

    /// For blessing: the key that it is written under, and what must stand there for it to hold for `actual`.
    fn mended(&self, _actual: &Value) -> Option<(ExactKey, Value)> {
        None
    }

    /// The texts that must not be there.
    fn forbidden(&self) -> &[String] {
        &[]
    }

    /// Whether there is text that it would refuse. If not, it is no check.
    fn can_fail(&self) -> bool {
        true
    }

    /// Why it may hold for this value against its writer's intent. It is asked only where it holds.
    fn doubt(&self, _actual: &Value) -> Option<Doubt> {
        None
    }

    /// The web page that it expects, for a report to draw.
    fn page(&self) -> Option<&str> {
        None
    }
}

/// Why a matcher does not hold.
#[derive(Debug, Clone)]
pub struct Mismatch {
    /// It follows the name of what was looked at: "stdout …".
    pub complaint: String,
    /// The texts whose diff explains it.
    pub difference: Option<Difference>,
}

/// Why a matcher that holds is warned of.
#[derive(Debug, Clone)]
pub struct Doubt {
    /// The same for all doubts of its kind.
    pub topic: &'static str,
    /// The doubt, and how to write what is meant.
    pub message: String,
}

/// Two texts to be shown as a diff.
#[derive(Debug, Clone)]
pub struct Difference {
    /// What should have been.
    pub expected: String,
    /// What was.
    pub actual: String,
}

impl Doubt {
    const SOME_OR_NONE: &str = "some or none";
    const TEXT_OR_NOT: &str = "text or not";
    /// The topics of the doubts that blessing an exact check removes.
    pub const OF_EXACT: [&str; 2] = [Self::SOME_OR_NONE, Self::TEXT_OR_NOT];

    /// Of an exact check that would also hold for `None`.
    pub fn of_none() -> Self {
        let message = "the result has a `Some` where this would also pass for `None`; \
            write it as {\"Some\": \"\"} or {\"Some\": null}, or let --bless do so";
        Self { topic: Self::SOME_OR_NONE, message: message.to_owned() }
    }
}

impl From<String> for Mismatch {
    fn from(complaint: String) -> Self {
        Self { complaint, difference: None }
    }
}

/// What may stand around each item of a list that is not quite JSON.
const QUOTES: [char; 7] = ['"', '\'', '`', '‘', '’', '“', '”'];

/// A key in a map of matchers.
pub(crate) struct MatcherKey {
    pub word: &'static str,
    /// Gives `None` for a key that only qualifies another.
    pub read: fn(&Written<'_>) -> Result<Option<Matcher>, Fault>,
}

/// One entry of a map of matchers.
pub(crate) struct Written<'a> {
    pub key: &'static str,
    pub key_span: Span,
    pub node: &'a Node,
    /// The whole map.
    pub entries: &'a [Entry],
    /// Whether what stands at a place comes from the table's defaults.
    pub is_inherited: &'a dyn Fn(Span) -> bool,
    pub patterns: &'a Patterns,
}

fn keys() -> impl Iterator<Item = &'static MatcherKey> {
    MATCHERS.iter().copied().flatten()
}

/// The key that is spelled so, or a message that names the nearest.
pub(crate) fn key(word: &str) -> Result<&'static MatcherKey, String> {
    keys().find(|key| key.word == word).ok_or_else(|| text::unknown("key", word, keys().map(|key| key.word)))
}

pub(crate) fn is_key(word: &str) -> bool {
    keys().any(|key| key.word == word)
}

/// Whether a cell holds a map of matchers as JSON, and not some other JSON that is expected as text.
pub fn is_matcher_cell(node: &Node) -> bool {
    let structure = node.as_scalar().map(Value::structure);
    // A field called `select` is common in data.
    let is_matcher =
        |(word, value): &(String, Value)| is_key(word) && (word != SELECT || matches!(value, Value::Map(_)));
    matches!(structure, Some(Value::Map(entries)) if entries.iter().any(is_matcher))
}

impl Matcher {
    /// What `error = "text"` stands for.
    pub(crate) fn containing(part: String) -> Self {
        Self::Loose(Arc::new(contains::Contains(vec![part])))
    }

    /// As [`Loose::mismatch`]. A snapshot never holds here, since its value is in a file.
    pub fn mismatch(&self, actual: &Value) -> Option<Mismatch> {
        match self {
            Self::Equals(expected) => exact::mismatch(expected, actual, Likeness::Exact),
            Self::Snapshot => Some("was not compared with its snapshot".to_owned().into()),
            Self::Loose(matcher) => matcher.mismatch(actual),
        }
    }

    /// As [`Loose::can_fail`].
    pub fn can_fail(&self) -> bool {
        !matches!(self, Self::Loose(matcher) if !matcher.can_fail())
    }

    /// As [`Loose::doubt`].
    pub fn doubt(&self, actual: &Value) -> Option<Doubt> {
        match self {
            Self::Equals(expected) => {
                let of_types = || exact::doubt(expected, actual, Likeness::Exact);
                compare::is_unclear(expected, actual).then(Doubt::of_none).or_else(of_types)
            }
            Self::Snapshot => None,
            Self::Loose(matcher) => matcher.doubt(actual),
        }
    }

    /// As [`Loose::describe`].
    pub fn describe(&self) -> String {
        match self {
            Self::Equals(expected) => expected.shown(),
            Self::Snapshot => "snapshot".to_owned(),
            Self::Loose(matcher) => matcher.describe(),
        }
    }
}

impl Written<'_> {
    fn value(&self) -> Value {
        self.node.clone().into_value()
    }

    fn sibling(&self, key: &str) -> Option<&Node> {
        self.entries.iter().find(|entry| entry.key == key).map(|entry| &entry.value)
    }

    /// The reading of a key that only qualifies `other`.
    fn qualifies(&self, other: &str) -> Result<Option<Matcher>, Fault> {
        let alone = || self.key_span.fault(format!("`{}` has no effect without `{other}` beside it", self.key));
        self.sibling(other).map(|_| None).ok_or_else(alone)
    }

    /// The doubt about a cell that is read as one text, if what stands in its brackets `seems_listed`.
    fn almost_list(&self, seems_listed: fn(&str) -> bool) -> Option<Doubt> {
        let Some(Value::Untyped(cell)) = self.node.as_scalar() else { return None };
        let inside = cell.text.trim().strip_prefix('[')?;
        let is_one_text = self.texts().is_ok_and(|texts| texts == std::slice::from_ref(&cell.text));
        (is_one_text && seems_listed(inside.strip_suffix(']').unwrap_or(inside).trim())).then(|| Doubt {
            topic: "almost a list",
            message: format!(
                "`{}` reads this cell as one text, not as a list; write a list as JSON, such as [\"a\", \"b\"], \
                 or this very text as [{}]",
                self.key,
                json::quoted(&text::shorten(&cell.text, 60))
            ),
        })
    }

    /// One text, or a list of at least one.
    fn texts(&self) -> Result<Vec<String>, Fault> {
        let Self { key, node, .. } = *self;
        let texts = node.clone().texts(key)?;
        match node.as_scalar().and_then(Value::as_text) {
            _ if !texts.is_empty() => Ok(texts),
            // The cell `[]`.
            Some(text) => Ok(vec![text.into_owned()]),
            None => {
                Err(node.span.fault(format!("`{key}` is an empty list, so it checks nothing; fill it or remove it")))
            }
        }
    }
}

fn loose(matcher: impl Loose + 'static) -> Result<Option<Matcher>, Fault> {
    Ok(Some(Matcher::Loose(Arc::new(matcher))))
}

fn count(node: &Node, key: &str) -> Result<usize, Fault> {
    match node.as_scalar().and_then(Value::as_amount) {
        Some(Amount::Int(count)) => usize::try_from(count).ok(),
        _ => None,
    }
    .ok_or_else(|| node.mistyped(key, "a whole number"))
}

/// Applies a test of text, which fails on a list, a map or null.
fn on_text(actual: &Value, test: impl FnOnce(&[u8]) -> Option<Mismatch>) -> Option<Mismatch> {
    match actual.as_bytes() {
        Some(bytes) => test(&bytes),
        None => Some(format!("is {}, and this matcher needs text; use `expected` or `subset`", actual.kind()).into()),
    }
}

/// With commas between. `None` if there are none.
fn joined(parts: impl Iterator<Item = String>) -> Option<String> {
    parts.reduce(|all, part| format!("{all}, {part}"))
}
