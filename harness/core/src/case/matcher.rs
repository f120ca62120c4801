//! Matchers, and how they are written.

use super::read::Reader;
use super::{Check, Pattern, Target};
use crate::snapshot::Snapshot;
use crate::source::Fault;
use crate::table::node::{Entry, Node, NodeKind};
use crate::value::compare::Likeness;
use crate::value::{Amount, Value, json};
use crate::words::{Word, words};

const DEFAULT_TOLERANCE: f64 = 1e-9;

words! {
    pub enum MatcherKey {
        Equals = "equals",
        Json = "json",
        Contains = "contains",
        Lacks = "lacks",
        Regex = "regex",
        Matches = "matches",
        Lines = "lines",
        Approx = "approx",
        Tolerance = "tolerance",
        Subset = "subset",
        Markup = "markup",
        Snapshot = "snapshot",
    }
}

#[derive(Debug, Clone)]
pub enum Matcher {
    /// `equals`, `json`, `approx` and `subset`.
    Like(Value, Likeness),
    Contains(Vec<String>),
    Lacks(Vec<String>),
    Regex {
        patterns: Vec<Pattern>,
        matches: Option<usize>,
    },
    Lines(usize),
    Markup(String),
    Snapshot(Box<Snapshot>),
}

impl Check {
    pub fn equals(target: Target, node: Node) -> Self {
        Self { target, span: node.span, matcher: Matcher::Like(node.into_value(), Likeness::Exact) }
    }

    /// Reads a map of matchers, or a bare value that stands for `equals`.
    pub fn read_all(target: Target, node: Node, reader: &Reader<'_>) -> Result<Vec<Self>, Fault> {
        let node = if is_matcher_cell(&node) { node.opened() } else { node };
        let entries = match node.kind {
            NodeKind::Map(entries) if entries.is_empty() => {
                return Err(node
                    .span
                    .fault(format!("`{target}` has no matcher, so it checks nothing; add one or remove it")));
            }
            NodeKind::Map(entries) => entries,
            _ if target == Target::Result => return Ok(vec![Self::equals(target, node)]),
            _ => {
                let text =
                    node.text(target.word()).map_err(|_| node.mistyped(target.word(), "text or a map of matchers"))?;
                return Ok(vec![Self::equals(target, Node::scalar(Value::Text(text), node.span))]);
            }
        };
        let sibling = |key: MatcherKey| entries.iter().find(|entry| entry.key == key.word()).map(|entry| &entry.value);
        let mut checks = Vec::new();
        for Entry { key: word, key_span, value } in &entries {
            let key = MatcherKey::parse("key", word).map_err(|unknown| match target {
                Target::Result => key_span.fault(format!("{unknown} To expect a map, use `expected`")),
                _ => key_span.fault(unknown),
            })?;
            let needs = |other: MatcherKey| match sibling(other) {
                Some(_) => Ok(()),
                None => Err(key_span.fault(format!("`{key}` has no effect without `{other}` beside it"))),
            };
            let like = |likeness| Matcher::Like(value.clone().into_value(), likeness);
            let matcher = match key {
                MatcherKey::Equals => like(Likeness::Exact),
                MatcherKey::Subset => like(Likeness::Subset),
                MatcherKey::Approx => {
                    like(Likeness::Within(sibling(MatcherKey::Tolerance).map_or(Ok(DEFAULT_TOLERANCE), tolerance)?))
                }
                MatcherKey::Json => {
                    let parsed = json::parse(&value.text(word)?).map_err(|fault| value.span.fault(fault.message))?;
                    Matcher::Like(parsed, Likeness::Exact)
                }
                MatcherKey::Contains => Matcher::Contains(some_texts(value, word)?),
                MatcherKey::Lacks => Matcher::Lacks(some_texts(value, word)?),
                MatcherKey::Regex => {
                    let compile = |pattern: &String| reader.patterns.compile(pattern, value.span);
                    Matcher::Regex {
                        patterns: some_texts(value, word)?.iter().map(compile).collect::<Result<_, _>>()?,
                        matches: sibling(MatcherKey::Matches)
                            .map(|node| count(node, MatcherKey::Matches))
                            .transpose()?,
                    }
                }
                MatcherKey::Lines => Matcher::Lines(count(value, key)?),
                MatcherKey::Markup => Matcher::Markup(value.text(word)?),
                MatcherKey::Snapshot if value.flag(word)? => Matcher::Snapshot(Box::default()),
                MatcherKey::Snapshot => continue,
                MatcherKey::Matches => {
                    needs(MatcherKey::Regex)?;
                    continue;
                }
                MatcherKey::Tolerance => {
                    tolerance(value)?;
                    // The defaults may hold one for all rows, of which only some are approximate.
                    if !reader.is_inherited(value.span) {
                        needs(MatcherKey::Approx)?;
                    }
                    continue;
                }
            };
            checks.push(Self { target, matcher, span: value.span });
        }
        Ok(checks)
    }
}

/// Whether a cell holds a map of matchers as JSON, and not some other JSON that is expected as text.
pub fn is_matcher_cell(node: &Node) -> bool {
    let is_matcher = |(key, _): &(String, Value)| MatcherKey::from_word(key).is_some();
    matches!(node.as_scalar().map(Value::structure), Some(Value::Map(entries)) if entries.iter().any(is_matcher))
}

fn some_texts(node: &Node, key: &str) -> Result<Vec<String>, Fault> {
    let texts = node.clone().texts(key)?;
    match node.as_scalar().and_then(Value::as_text) {
        _ if !texts.is_empty() => Ok(texts),
        // The cell `[]`.
        Some(text) => Ok(vec![text.into_owned()]),
        None => Err(node.span.fault(format!("`{key}` is an empty list, so it checks nothing; fill it or remove it"))),
    }
}

fn count(node: &Node, key: MatcherKey) -> Result<usize, Fault> {
    match node.as_scalar().and_then(Value::as_amount) {
        Some(Amount::Int(count)) => usize::try_from(count).ok(),
        _ => None,
    }
    .ok_or_else(|| node.mistyped(key.word(), "a whole number"))
}

fn tolerance(node: &Node) -> Result<f64, Fault> {
    let amount = node.as_scalar().and_then(Value::as_amount).map(Amount::to_f64);
    amount
        .filter(|amount| amount.is_finite() && *amount >= 0.0)
        .ok_or_else(|| node.mistyped("tolerance", "a number that is not negative"))
}
