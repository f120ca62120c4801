//! Lists and maps between brackets, as JSON, TOML and YAML all write them.

use crate::format::Refusal;
use crate::format::edit::{Edit, Lines};
use crate::format::nested::{self, Part, Slot};
use crate::value::Value;
use crate::value::node::{Node, NodeKind};

/// One format's way of writing them.
#[derive(Clone, Copy)]
pub struct Brackets<'a> {
    pub text: Lines<'a>,
    pub key: fn(&str) -> String,
    pub scalar: fn(&Value) -> Result<String, Refusal>,
    /// Between a key and its value.
    pub colon: &'static str,
    pub comma: &'static str,
    /// Inside the braces of a map that is on one line.
    pub padding: &'static str,
    /// Whether a map may be spread over lines, as a list always may.
    pub spreads_maps: bool,
}

/// The indentation of a value that is spread over lines.
#[derive(Clone, Copy)]
pub struct Spread<'a> {
    pub margin: &'a str,
    pub step: &'a str,
}

impl<'a> Brackets<'a> {
    pub fn spell(&self, value: &Value, spread: Option<Spread<'_>>) -> Result<String, Refusal> {
        let (open, close, padding, spread) = match value {
            Value::List(_) => ('[', ']', "", spread),
            Value::Map(_) => ('{', '}', self.padding, spread.filter(|_| self.spreads_maps)),
            _ => return (self.scalar)(value),
        };
        Ok(match (nested::parts(value), spread) {
            (parts, _) if parts.is_empty() => format!("{open}{close}"),
            (parts, None) => format!("{open}{padding}{}{padding}{close}", self.all(&parts, None)?.join(self.comma)),
            (parts, Some(Spread { margin, step })) => {
                let inner = format!("{margin}{step}");
                let parts = self.all(&parts, Some(Spread { margin: &inner, step }))?;
                format!("{open}\n{inner}{}\n{margin}{close}", parts.join(&format!(",\n{inner}")))
            }
        })
    }

    fn all(&self, parts: &[Part<'_>], spread: Option<Spread<'_>>) -> Result<Vec<String>, Refusal> {
        let spell = |(key, value): &Part<'_>| {
            let key = key.map(|key| (self.key)(key) + self.colon).unwrap_or_default();
            Ok(key + &self.spell(value, spread)?)
        };
        parts.iter().map(spell).collect()
    }

    /// How a list or map is spread over lines, if its first part starts one.
    pub fn spread_of(&self, node: &Node) -> Option<Spread<'a>> {
        let first = match &node.kind {
            NodeKind::List(items) => items.first()?.span,
            NodeKind::Map(entries) => entries.first()?.key_span,
            NodeKind::Scalar(_) => return None,
        };
        let (inner, margin) = (self.text.indent_at(first.start)?, self.text.indent(node.span.start));
        Some(Spread { margin, step: inner.strip_prefix(margin).unwrap_or("  ") })
    }

    /// Writes a value in place of `node`, spread over lines if that was.
    pub fn replace(&self, node: &Node, value: &Value) -> Result<Vec<Edit>, Refusal> {
        Ok(vec![Edit::replace(node.span, self.spell(value, self.spread_of(node))?)])
    }

    /// Adds parts after the last one of `holder`, which ends at `end`: on lines of their own, if that one has.
    pub fn extend(&self, holder: &Node, end: Option<usize>, parts: &[Part<'_>]) -> Result<Vec<Edit>, Refusal> {
        let Some((last, end)) = Slot::all(holder).pop().zip(end) else {
            return Ok(vec![Edit::insert(holder.span.start + 1, self.all(parts, None)?.join(self.comma))]);
        };
        let Some(margin) = self.text.indent_at(last.start()) else {
            return Ok(vec![Edit::insert(end, self.comma.to_owned() + &self.all(parts, None)?.join(self.comma))]);
        };
        let lines = self.all(parts, self.spread_of(last.node))?.join(&format!(",\n{margin}"));
        Ok(match self.text.after(end).trim_start() {
            rest if rest.contains([']', '}']) && !rest.contains('#') => {
                vec![Edit::insert(end, format!(",\n{margin}{lines}"))]
            }
            rest if rest.starts_with(',') => vec![self.text.add_below(end, &format!("{margin}{lines},"))],
            _ => vec![Edit::insert(end, ","), self.text.add_below(end, &format!("{margin}{lines}"))],
        })
    }
}

/// Where the last part of a list or map ends.
pub fn last_end(holder: &Node) -> Option<usize> {
    match &holder.kind {
        NodeKind::List(items) => items.last().map(|item| item.span.end),
        NodeKind::Map(entries) => entries.last().map(|entry| entry.value.span.end),
        NodeKind::Scalar(_) => None,
    }
}
