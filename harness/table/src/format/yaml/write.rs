//! YAML.

use crate::format::edit::{Edit, Lines};
use crate::format::nested::brackets::{self, Brackets};
use crate::format::nested::{self, Part, Slot, Syntax};
use crate::format::{Format, Refusal};
use crate::source::Span;
use crate::text;
use crate::value::node::{Node, NodeKind};
use crate::value::{Amount, Spelling, Untyped, Value, json};

/// Words that some version of YAML takes for something other than text.
const KEYWORDS: &[&str] = &["null", "true", "false", "yes", "no", "on", "off", "<<"];
/// A list or map that is longer between brackets is written as a block.
const LONGEST_FLOW: usize = 60;

pub struct Yaml<'a>(pub Lines<'a>);

#[derive(Clone, Copy, PartialEq, Eq)]
enum Context {
    Block,
    /// Between brackets.
    Flow,
}

/// What a value that is written in a block may look like.
#[derive(Clone, Copy)]
struct Room<'a> {
    /// The indentation of its key or dash.
    margin: &'a str,
    /// Whether text may stand under a `|`, which would take in any deeper line that follows.
    takes_literal: bool,
    /// Whether even a short list or map is to be a block.
    prefers_block: bool,
}

impl<'a> Yaml<'a> {
    fn brackets(&self) -> Brackets<'a> {
        let (key, scalar) =
            (|key: &str| string(key, "", Context::Flow), |value: &Value| Ok(scalar(value, "", Context::Flow)));
        Brackets { text: self.0, key, scalar, colon: ": ", comma: ", ", padding: "", spreads_maps: true }
    }

    fn is_block(&self, node: &Node) -> bool {
        node.as_scalar().is_none() && !self.0.0[node.span.start..].starts_with(['[', '{', '*'])
    }

    /// Where the key or dash of a part of a block stands.
    fn marker(&self, slot: Slot<'_>) -> usize {
        let dash = || self.0.0[..slot.node.span.start].rfind('-').unwrap_or_default();
        slot.key.map_or_else(dash, |(_, span)| span.start)
    }

    /// Spaces up to the part's key or dash.
    fn margin(&self, slot: Slot<'_>) -> String {
        " ".repeat(self.0.before(self.marker(slot)).len())
    }

    /// Where a block ends, with the blank lines that a last `|+` makes a part of its text.
    fn end_of_kept_lines(&self, node: &Node) -> usize {
        let last = match &node.kind {
            NodeKind::List(items) if self.is_block(node) => items.last(),
            NodeKind::Map(entries) if self.is_block(node) => entries.last().map(|entry| &entry.value),
            _ => None,
        };
        let (mut end, written) = (node.span.end, self.0.written(node.span));
        if let Some(last) = last {
            return end.max(self.end_of_kept_lines(last));
        }
        let keeps_lines = written.starts_with(['|', '>'])
            && written.split_whitespace().next().is_some_and(|header| header.contains('+'));
        while keeps_lines
            && self.0.next_line(end) < self.0.0.len()
            && self.0.after(self.0.next_line(end)).trim().is_empty()
        {
            end = self.0.line_end(self.0.next_line(end));
        }
        end
    }

    /// Whether a `|` block that ends at `end` would end there.
    fn can_end_literal(&self, end: usize, margin: &str) -> bool {
        let mut below = self.0.0[self.0.next_line(end)..].split(['\n', '\r']);
        let is_deeper = |line: &str| line.strip_prefix(margin).is_some_and(|rest| rest.starts_with([' ', '\t']));
        self.0.next_line(end) > self.0.line_end(end) && !below.find(|line| !line.is_empty()).is_some_and(is_deeper)
    }

    /// What follows a colon or a dash.
    fn spell(&self, value: &Value, old: &str, room: Room<'_>) -> Result<String, Refusal> {
        let margin = format!("{}  ", room.margin);
        if let Some(block) =
            value.as_text().filter(|_| room.takes_literal).and_then(|text| literal(&text, old, &margin))
        {
            return Ok(block);
        }
        let parts = nested::parts(value);
        if !matches!(value, Value::List(_) | Value::Map(_)) {
            return Ok(format!(" {}", scalar(value, old, Context::Block)));
        }
        match self.brackets().spell(value, None)? {
            flow if parts.is_empty() || (flow.len() <= LONGEST_FLOW && !room.prefers_block) => Ok(format!(" {flow}")),
            _ => Ok(format!("\n{}", self.block(&parts, Room { margin: &margin, ..room })?)),
        }
    }

    /// The lines of a block's parts.
    fn block(&self, parts: &[Part<'_>], room: Room<'_>) -> Result<String, Refusal> {
        let line = |(key, value): &Part<'_>| {
            let Some(key) = key else {
                let is_map = matches!(value, Value::Map(_));
                let item = self.spell(value, "", Room { prefers_block: room.prefers_block && is_map, ..room })?;
                return Ok(format!("{}- {}", room.margin, item.trim_start()));
            };
            let value = self.spell(value, "", Room { prefers_block: false, ..room })?;
            Ok(format!("{}{}:{value}", room.margin, string(key, "", Context::Block)))
        };
        Ok(parts.iter().map(line).collect::<Result<Vec<_>, Refusal>>()?.join("\n"))
    }

    /// Replaces a part of a block. A comment on its first line stays on that line.
    fn replace_in_block(&self, slot: Slot<'_>, value: &Value) -> Result<Edit, Refusal> {
        let (span, margin) = (slot.node.span, self.margin(slot));
        let old = self.0.written(span);
        let from =
            slot.key.map_or(self.marker(slot), |(_, key)| key.end + self.0.after(key.end).find(':').unwrap_or(0)) + 1;
        let is_on_one_line = self.0.is_on_one_line(from.min(span.end)..span.end);
        let is_last_on_line = is_on_one_line || self.0.after(span.end).trim().is_empty();
        let takes_literal = is_last_on_line && self.can_end_literal(span.end, &margin);
        let room = Room { margin: &margin, takes_literal, prefers_block: self.is_block(slot.node) };
        let new = self.spell(value, old, room)?;
        let is_old_plain = !self.is_block(slot.node) && !old.starts_with(['|', '>']);
        if is_old_plain && !new.contains('\n') {
            return Ok(Edit::replace(span, if old.is_empty() { &new } else { new.trim_start() }));
        }
        let (end, comment) = match self.0.after(from) {
            _ if is_on_one_line => (self.0.line_end(span.end), self.0.after(span.end)),
            line if !is_old_plain => (span.end, line.find(" #").map_or("", |at| &line[line[..at].trim_end().len()..])),
            _ => (span.end, ""),
        };
        let (first, rest) = new.split_at(new.find('\n').unwrap_or(new.len()));
        Ok(Edit::replace(from..end, format!("{first}{comment}{rest}")))
    }
}

impl Syntax for Yaml<'_> {
    fn replace(&self, slot: Slot<'_>, value: &Value) -> Result<Vec<Edit>, Refusal> {
        let (old, is_scalar) = (self.0.written(slot.node.span), !matches!(value, Value::List(_) | Value::Map(_)));
        match () {
            () if old.starts_with(['[', '{']) && !is_scalar => self.brackets().replace(slot.node, value),
            () if self.is_block(slot.holder) => Ok(vec![self.replace_in_block(slot, value)?]),
            () => {
                let new =
                    if is_scalar { scalar(value, old, Context::Flow) } else { self.brackets().spell(value, None)? };
                Ok(vec![Edit::replace(slot.node.span, if old.is_empty() { format!(" {new}") } else { new })])
            }
        }
    }

    fn extend(&self, holder: &Node, parts: &[Part<'_>]) -> Result<Option<Vec<Edit>>, Refusal> {
        if self.is_borrowed(holder.span) {
            return Ok(None);
        }
        if !self.is_block(holder) {
            return self.brackets().extend(holder, brackets::last_end(holder), parts).map(Some);
        }
        let slots = Slot::all(holder);
        // What a `<<` brings stands at its alias, which is no guide to the indentation.
        let margin = match slots.iter().find(|slot| slot.key.is_none_or(|(_, key)| !self.is_borrowed(key))) {
            Some(&slot) => self.margin(slot),
            None => " ".repeat(self.0.before(holder.span.start).len()),
        };
        let end = self.end_of_kept_lines(holder);
        let prefers_block = slots.last().is_some_and(|slot| slot.key.is_none() && self.is_block(slot.node));
        let room = Room { margin: &margin, takes_literal: self.can_end_literal(end, &margin), prefers_block };
        Ok(Some(vec![self.0.add_below(end, &self.block(parts, room)?)]))
    }

    fn remove(&self, slot: Slot<'_>) -> Option<Vec<Edit>> {
        let start = self.is_block(slot.holder).then(|| self.marker(slot))?;
        self.0.indent_at(start)?;
        Some(vec![self.0.remove(Span { start, end: slot.node.span.end })?])
    }

    fn is_borrowed(&self, span: Span) -> bool {
        self.0.written(span).starts_with('*')
    }

    fn append(&self, rows: &[Node], row: &Value) -> Result<Vec<Edit>, Refusal> {
        let is_document = |row: &Node| self.is_block(row) && self.0.indent_at(row.span.start) == Some("");
        if rows.last().is_some_and(is_document) {
            let room = Room { margin: "", takes_literal: self.0.0.ends_with('\n'), prefers_block: false };
            return Ok(vec![self.0.add_last(&format!("---\n{}", self.block(&nested::parts(row), room)?))]);
        }
        nested::add_row(self, &super::Yaml.tree(self.0.0).map_err(|fault| fault.message)?, row)
    }
}

/// A whole file that holds the value.
pub fn document(value: &Value) -> Result<String, Refusal> {
    let yaml = Yaml(Lines(""));
    match nested::parts(value).as_slice() {
        [] => yaml.brackets().spell(value, None),
        parts => yaml.block(parts, Room { margin: "", takes_literal: true, prefers_block: true }),
    }
}

fn scalar(value: &Value, old: &str, context: Context) -> String {
    match value {
        Value::Number(number) => match number.amount {
            Amount::Float(float) if float.is_nan() => ".nan".to_owned(),
            Amount::Float(float) if float.is_infinite() => if float < 0.0 { "-.inf" } else { ".inf" }.to_owned(),
            amount => amount.to_string(),
        },
        // Output has no type, so where a bare `4` stood, a bare `5` is enough.
        Value::Printed(bytes) if is_number(old) && std::str::from_utf8(bytes).is_ok_and(is_number) => {
            value.to_plain().into_owned()
        }
        _ => value.as_text().map_or_else(|| json::compact(value), |text| string(&text, old, context)),
    }
}

fn is_number(text: &str) -> bool {
    text.trim() == text && Untyped::new(text.to_owned(), Spelling::Yaml).as_amount().is_some()
}

/// The text in the quotes of `old`, or with none if that had none and no reader could take it for anything else.
fn string(text: &str, old: &str, context: Context) -> String {
    let is_visible = !text.contains(|c: char| text::is_unprintable(c) || (c.is_whitespace() && c != ' '));
    let starts_clearly = text.starts_with(|c: char| c.is_alphabetic() || "/_($<".contains(c));
    let has_syntax = text.ends_with([' ', ':'])
        || text.contains(": ")
        || text.contains(" #")
        || (context == Context::Flow && text.contains([',', '[', ']', '{', '}', ':', '?']));
    let has_type = KEYWORDS.iter().any(|word| text.eq_ignore_ascii_case(word)) || is_number(text);
    match old.chars().next() {
        Some('\'') if is_visible => format!("'{}'", text.replace('\'', "''")),
        Some('"' | '\'') => json::quoted(text),
        _ if is_visible && starts_clearly && !has_syntax && !has_type => text.to_owned(),
        _ => json::quoted(text),
    }
}

/// The text under a `|`, if it has several lines or `old` was so written, and that keeps it as it is.
fn literal(text: &str, old: &str, margin: &str) -> Option<String> {
    let body = text.strip_suffix('\n').unwrap_or(text);
    let is_wanted = old.starts_with(['|', '>']) || (body.contains('\n') && !old.starts_with(['"', '\'']));
    let is_safe = body.starts_with(|c: char| !c.is_whitespace())
        && !body.ends_with(char::is_whitespace)
        && !body.contains(|c| text::is_unprintable(c) && !matches!(c, '\n' | '\t'));
    // The old block's own indentation is kept.
    let line = old.lines().skip(1).find(|line| !line.trim().is_empty()).filter(|_| old.starts_with(['|', '>']));
    let margin = line.map_or(margin, |line| &line[..line.len() - line.trim_start_matches(' ').len()]);
    let lines =
        body.split('\n').map(|line| if line.is_empty() { "\n".to_owned() } else { format!("\n{margin}{line}") });
    (is_wanted && is_safe).then(|| format!(" |{}{}", if body == text { "-" } else { "" }, lines.collect::<String>()))
}
