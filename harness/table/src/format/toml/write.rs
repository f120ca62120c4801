//! TOML.
//!
//! A map is written in one of three ways. Only one between braces has a span that holds it: that of a `[section]` is its
//! header, and that of a dotted one is its key.

use crate::format::Refusal;
use crate::format::edit::{Edit, Lines};
use crate::format::nested::brackets::Brackets;
use crate::format::nested::{self, Part, Slot, Syntax};
use crate::format::spot::{Spot, matching};
use crate::key::Key;
use crate::matcher::ExactKey;
use crate::source::Span;
use crate::text;
use crate::value::node::{Node, NodeKind};
use crate::value::{Amount, Value, json};
use crate::words::Word;

pub struct Toml<'a>(pub Lines<'a>);

impl<'a> Toml<'a> {
    fn brackets(&self) -> Brackets<'a> {
        Brackets { text: self.0, key, scalar, colon: " = ", comma: ", ", padding: " ", spreads_maps: false }
    }

    /// Whether the node's span holds all of it.
    fn is_inline(&self, node: &Node) -> bool {
        match &node.kind {
            NodeKind::Scalar(_) => true,
            NodeKind::List(items) => items.first().is_none_or(|item| self.is_inline(item)),
            NodeKind::Map(_) => self.0.written(node.span).starts_with('{'),
        }
    }

    /// Whether it is written under headers of its own.
    fn is_section(&self, node: &Node) -> bool {
        !self.is_inline(node)
            && (self.0.written(node.span).starts_with('[')
                || self.0.before(node.span.start).trim_start().starts_with('[')
                    && !self.0.before(node.span.start).contains('{'))
    }

    /// Where the node ends, less the sections in it.
    fn end(&self, node: &Node) -> usize {
        if self.is_inline(node) { node.span.end } else { self.last_end(node).unwrap_or(node.span.end) }
    }

    fn last_end(&self, holder: &Node) -> Option<usize> {
        Slot::all(holder).iter().filter(|slot| !self.is_section(slot.node)).map(|slot| self.end(slot.node)).max()
    }

    /// What stands before a key on its line, if that is only indentation and the dotted keys above it.
    fn lead(&self, key: usize) -> Option<&'a str> {
        let is_in_key = |c: char| c.is_alphanumeric() || " \t._-\"'".contains(c);
        let rest = self.0.0[..key].trim_end_matches(is_in_key);
        (rest.is_empty() || rest.ends_with(['\n', '\r'])).then(|| &self.0.0[rest.len()..key])
    }

    /// A value that has lines to itself, where text may take several.
    fn spell_on_line(&self, value: &Value, old: &str) -> Result<String, Refusal> {
        value.as_text().map_or_else(|| self.brackets().spell(value, None), |text| Ok(string(&text, old, true)))
    }

    /// Lines of `key = value`, laid out like the entry `model`.
    fn entry_lines(&self, model: Option<Slot<'_>>, lead: &str, parts: &[Part<'_>]) -> Result<String, Refusal> {
        let model = model.filter(|slot| self.is_inline(slot.node)).and_then(|slot| Some((slot.key?.1, slot.node.span)));
        let gap = model.map_or(" = ", |(key, value)| self.0.written(key.end..value.start));
        let width = model.filter(|_| gap.starts_with("  ")).map_or(0, |(key, _)| key.end - key.start + gap.len() - 3);
        let gap = if width == 0 { gap } else { " = " };
        let line = |(name, value): &Part<'_>| {
            Ok(format!("{lead}{:width$}{gap}{}", key(name.unwrap_or_default()), self.spell_on_line(value, "")?))
        };
        Ok(parts.iter().map(line).collect::<Result<Vec<_>, Refusal>>()?.join("\n"))
    }

    /// The spans of the lines that spell a value which is not inline: its headers and its entries.
    fn pieces(&self, slot: Slot<'_>, pieces: &mut Vec<Span>) -> Option<()> {
        if self.is_inline(slot.node) {
            self.lead(slot.start())?;
            pieces.push(Span { start: slot.start(), end: slot.node.span.end });
            return Some(());
        }
        if matches!(slot.node.kind, NodeKind::Map(_)) && self.0.written(slot.node.span).starts_with('[') {
            pieces.push(slot.node.span);
        }
        Slot::all(slot.node).into_iter().try_for_each(|part| self.pieces(part, pieces))
    }

    /// Writes the value as the `json` matcher, which is how a table in TOML expects a null.
    fn set_as_json(&self, row: &Node, spot: Spot, value: &Value) -> Result<Vec<Edit>, Refusal> {
        if !has_only_json_numbers(value) {
            return Err("TOML has no null, and JSON no NaN or infinity; use `snapshot`".to_owned());
        }
        let (json, word) = (Value::Text(json::compact(value)), ExactKey::Json.word());
        let Some(slot) = Slot::at(row, spot) else { return self.add_json(row, json) };
        let other_matchers = Slot::named(row, Key::Result.word()).filter(|_| spot.key == Key::Expected);
        if let Some((_, key)) = slot.key.filter(|_| self.is_inline(slot.node) && other_matchers.is_none()) {
            let name = if spot.matcher.is_some() { word.to_owned() } else { format!("{}.{word}", Key::Result) };
            return Ok(vec![Edit::replace(key, name), Edit::replace(slot.node.span, scalar(&json)?)]);
        }
        let removal = self.remove(slot).ok_or("TOML has no null; write the value as `result.json`")?;
        let addition = match spot.matcher.map(|_| slot.holder).or(other_matchers.map(|matchers| matchers.node)) {
            Some(matchers) => nested::add(self, matchers, &[(Some(word), &json)])?,
            None => self.add_json(row, json)?,
        };
        Ok([removal, addition].concat())
    }

    fn add_json(&self, row: &Node, json: Value) -> Result<Vec<Edit>, Refusal> {
        nested::add(self, row, &[(Some(Key::Result.word()), &matching(ExactKey::Json, json))])
    }
}

impl Syntax for Toml<'_> {
    fn replace(&self, slot: Slot<'_>, value: &Value) -> Result<Vec<Edit>, Refusal> {
        if self.is_inline(slot.node) {
            let Some(text) = value.as_text() else { return self.brackets().replace(slot.node, value) };
            let has_lines = !self.is_inline(slot.holder);
            return Ok(vec![Edit::replace(slot.node.span, string(&text, self.0.written(slot.node.span), has_lines))]);
        }
        let name = slot.key.map(|(name, _)| name).unwrap_or_default();
        match self.remove(slot) {
            Some(removal) => Ok([removal, nested::add(self, slot.holder, &[(Some(name), value)])?].concat()),
            // Dotted keys between braces.
            None => {
                let entry = format!("{} = {}", key(name), self.brackets().spell(value, None)?);
                Ok(vec![Edit::replace(slot.start()..self.end(slot.node), entry)])
            }
        }
    }

    /// An item under a `[[header]]` can only be a map.
    fn can_replace(&self, slot: Slot<'_>) -> bool {
        slot.key.is_some() || self.is_inline(slot.node)
    }

    fn extend(&self, holder: &Node, parts: &[Part<'_>]) -> Result<Option<Vec<Edit>>, Refusal> {
        let end = self.last_end(holder);
        if self.is_inline(holder) {
            return self.brackets().extend(holder, end, parts).map(Some);
        }
        let last = Slot::all(holder).into_iter().rfind(|slot| !self.is_section(slot.node));
        let place = match (last, &holder.kind) {
            (_, NodeKind::List(_)) => None,
            (Some(last), _) => self.lead(last.start()).zip(end),
            (None, _) => (self.0.written(holder.span).starts_with('['))
                .then(|| (self.0.indent(holder.span.start), holder.span.end)),
        };
        let Some((lead, end)) = place else { return Ok(None) };
        Ok(Some(vec![self.0.add_below(end, &self.entry_lines(last, lead, parts)?)]))
    }

    fn remove(&self, slot: Slot<'_>) -> Option<Vec<Edit>> {
        if slot.key.is_some() && self.is_inline(slot.holder) {
            return None;
        }
        let mut pieces = Vec::new();
        self.pieces(slot, &mut pieces)?;
        pieces.into_iter().map(|piece| self.0.remove(piece)).collect()
    }

    fn set_specially(&self, row: &Node, spot: Spot, value: &Value) -> Option<Result<Vec<Edit>, Refusal>> {
        (spot.matcher != Some(ExactKey::Json) && has_null(value)).then(|| self.set_as_json(row, spot, value))
    }

    fn append(&self, rows: &[Node], row: &Value) -> Result<Vec<Edit>, Refusal> {
        let expect_null = |(name, value): Part<'_>| match name.unwrap_or_default() {
            name if name == Key::Expected.word() && has_null(value) => {
                (Key::Result.to_string(), matching(ExactKey::Json, Value::Text(json::compact(value))))
            }
            name => (name.to_owned(), value.clone()),
        };
        let row = Value::Map(nested::parts(row).into_iter().map(expect_null).collect());
        let Some(last) = rows.last().filter(|last| !self.is_inline(last)) else {
            return nested::add_row(self, &super::read::parse(self.0.0).map_err(|fault| fault.message)?, &row);
        };
        let model = Slot::all(last).into_iter().find(|slot| !self.is_section(slot.node));
        let (margin, header) = (self.0.indent(last.span.start), self.0.written(last.span));
        let lead = model.and_then(|slot| self.lead(slot.start())).unwrap_or(margin);
        let entries = self.entry_lines(model, lead, &nested::parts(&row))?;
        Ok(vec![self.0.add_last(&format!("\n{margin}{header}\n{entries}"))])
    }
}

/// A whole file that holds the value.
pub fn document(value: &Value) -> Result<String, Refusal> {
    let Value::Map(entries) = value else {
        return Err(format!("a TOML file holds a map, not {}; use a JSON file", value.kind()));
    };
    let brackets = Toml(Lines("")).brackets();
    let line = |(name, value): &(String, Value)| Ok(format!("{} = {}", key(name), brackets.spell(value, None)?));
    Ok(entries.iter().map(line).collect::<Result<Vec<_>, Refusal>>()?.join("\n"))
}

fn has_null(value: &Value) -> bool {
    matches!(value, Value::Null) || nested::parts(value).iter().any(|(_, part)| has_null(part))
}

fn has_only_json_numbers(value: &Value) -> bool {
    match value {
        Value::Number(number) => !matches!(number.amount, Amount::Float(float) if !float.is_finite()),
        _ => nested::parts(value).iter().all(|(_, part)| has_only_json_numbers(part)),
    }
}

fn key(name: &str) -> String {
    let is_bare = !name.is_empty() && name.chars().all(|c| c.is_ascii_alphanumeric() || matches!(c, '_' | '-'));
    if is_bare { name.to_owned() } else { json::quoted(name) }
}

fn scalar(value: &Value) -> Result<String, Refusal> {
    match value {
        Value::Null => Err("TOML has no null; write it by hand".to_owned()),
        Value::Number(number) => Ok(number.amount.to_string().to_lowercase()),
        _ => Ok(value.as_text().map_or_else(|| json::compact(value), |text| string(&text, "", false))),
    }
}

/// The text in the quotes of `old`, if they can hold it, and else in those that read best.
fn string(text: &str, old: &str, has_lines: bool) -> String {
    let is_long = old.starts_with("'''") || old.starts_with("\"\"\"");
    let takes_lines = is_long || (has_lines && !old.starts_with('"') && text.trim_end_matches('\n').contains('\n'));
    let is_visible = !text.contains(|c| text::is_unprintable(c) && !(c == '\n' && takes_lines));
    let is_literal = is_visible && (old.starts_with('\'') || (!old.starts_with('"') && text.contains(['"', '\\'])));
    if !takes_lines {
        return if is_literal && !text.contains('\'') { format!("'{text}'") } else { json::quoted(text) };
    }
    // A line end just after the opening quotes is not part of the text.
    let opening = if text.contains('\n') { "\n" } else { "" };
    if is_literal && !text.contains("'''") && !text.ends_with('\'') {
        return format!("'''{opening}{text}'''");
    }
    let needs_escapes = text.contains("\"\"\"") || text.ends_with('"');
    let inside = |part: &str| {
        let quoted = json::quoted(part);
        quoted[1..quoted.len() - 1].to_owned()
    };
    let quote = if needs_escapes { "\\\"" } else { "\"" };
    let line = |line: &str| line.split('"').map(inside).collect::<Vec<_>>().join(quote);
    format!("\"\"\"{opening}{}\"\"\"", text.split('\n').map(line).collect::<Vec<_>>().join("\n"))
}
