//! A check: a matcher, and what it looks at.

use super::read::Reader;
use crate::key::Target;
use crate::matcher::{self, Matcher, Written, is_matcher_cell};
use crate::source::{Fault, Span};
use crate::value::Value;
use crate::value::node::{Entry, Node, NodeKind};
use crate::words::Word;

/// One thing that must be true of a row's outcome.
#[derive(Debug, Clone)]
pub struct Check {
    /// What it looks at.
    pub target: Target,
    /// What that is held to.
    pub matcher: Matcher,
    /// Where the matcher's value is written.
    pub span: Span,
}

impl Check {
    pub(super) fn equals(target: Target, node: Node) -> Self {
        Self { target, span: node.span, matcher: Matcher::Equals(node.into_value()) }
    }

    /// Reads a map of matchers, or a bare value that stands for `equals`.
    pub(super) fn read_all(target: Target, node: Node, reader: &Reader<'_>) -> Result<Vec<Self>, Fault> {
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
        let mut checks = Vec::new();
        for Entry { key: word, key_span, value: node } in &entries {
            let key = matcher::key(word).map_err(|unknown| match target {
                Target::Result => key_span.fault(format!("{unknown} To expect a map, use `expected`")),
                _ => key_span.fault(unknown),
            })?;
            let (is_inherited, patterns) = (&|span| reader.is_inherited(span), reader.patterns);
            let written =
                Written { key: key.word, key_span: *key_span, node, entries: &entries, is_inherited, patterns };
            checks.extend((key.read)(&written)?.map(|matcher| Self { target, matcher, span: node.span }));
        }
        Ok(checks)
    }
}
