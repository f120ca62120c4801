//! YAML.
//!
//! A value's span leaves out its anchor and tag. That of a block scalar starts at its `|` or `>` and ends with its last
//! line of text; that of a missing value is empty, just after the colon. All that an alias brings stands at the alias.

use std::collections::{HashMap, HashSet};

use granit_parser::{ErrorKind, Event, Options, Parser, ScalarStyle, ScanError, StructureStyle, Tag};

use crate::limits::Limit;
use crate::source::{Fault, Span};
use crate::value::node::{Entry, Node, NodeKind, Repeats};
use crate::value::{Number, Spelling, Untyped, Value};

/// Each document that holds something.
pub fn parse(text: &str, repeats: Repeats) -> Result<Vec<Node>, Fault> {
    let mut options = Options::default();
    options.strict_indentation = true;
    (options.flow_nesting_limit, options.block_nesting_limit) = (Limit::Nesting.get(), Limit::Nesting.get());
    let mut builder =
        Builder { text, repeats, open: Vec::new(), anchors: HashMap::new(), copied: 0, documents: Vec::new() };
    for event in Parser::new_from_str_with_options(text, options) {
        let (event, place) = event.map_err(|error| syntax_fault(&error))?;
        builder.take(event, place)?;
    }
    Ok(builder.documents)
}

fn syntax_fault(error: &ScanError) -> Fault {
    let span = Span::at(error.marker().byte_offset().unwrap_or_default());
    match error.kind() {
        ErrorKind::RecursionLimitExceeded => too_deep(span),
        _ => span.fault(format!(
            "bad YAML: {}; indent with spaces, and quote text that holds `: ` or starts with punctuation",
            error.info()
        )),
    }
}

fn too_deep(span: Span) -> Fault {
    span.fault(Limit::Nesting.exceeded("this nests deeper than"))
}

struct Builder<'a> {
    text: &'a str,
    repeats: Repeats,
    /// The lists and maps that have not ended, outermost first.
    open: Vec<Collection>,
    anchors: HashMap<usize, Built>,
    /// Bytes that anchors and aliases have copied.
    copied: usize,
    documents: Vec<Node>,
}

/// A node, and what a copy of it costs.
#[derive(Clone)]
struct Built {
    node: Node,
    bytes: usize,
    depth: usize,
}

struct Collection {
    start: usize,
    is_map: bool,
    is_flow: bool,
    anchor: usize,
    /// In a map, keys and values by turns.
    parts: Vec<Node>,
    bytes: usize,
    depth: usize,
}

impl Builder<'_> {
    fn take(&mut self, event: Event<'_>, place: granit_parser::Span) -> Result<(), Fault> {
        let span = Span::from(place.byte_range().unwrap_or_default());
        let is_map = matches!(event, Event::MappingStart { .. });
        match event {
            Event::Scalar { value, style, anchor_id, tag, .. } => {
                let span = self.scalar_span(style, &place, span);
                let bytes = size_of::<Entry>() + value.len();
                let node = Node::scalar(scalar(value.into_owned(), style, tag.as_deref(), span)?, span);
                self.add(Built { node, bytes, depth: 0 }, anchor_id)
            }
            Event::SequenceStart { style, anchor_id, tag, .. } | Event::MappingStart { style, anchor_id, tag, .. } => {
                if let Some(tag) = tag.filter(|tag| !matches!(tag.core_suffix(), Some("map" | "seq"))) {
                    return Err(unknown_tag(&tag, span));
                }
                if self.open.len() >= Limit::Nesting.get() {
                    return Err(too_deep(span));
                }
                let (is_flow, parts, bytes) = (style == StructureStyle::Flow, Vec::new(), size_of::<Entry>());
                let start = if is_map || is_flow { span.start } else { self.first_dash(span.start) };
                self.open.push(Collection { start, is_map, is_flow, anchor: anchor_id, parts, bytes, depth: 0 });
                Ok(())
            }
            Event::SequenceEnd { .. } | Event::MappingEnd { .. } => self.close(span),
            Event::Alias { anchor_id, .. } => self.alias(anchor_id, span),
            _ => Ok(()),
        }
    }

    fn scalar_span(&self, style: ScalarStyle, place: &granit_parser::Span, span: Span) -> Span {
        if let Some(header) = style.block_syntax().and_then(|syntax| syntax.header_byte_range(place)) {
            let ink_end = span.start + self.text[span.start..span.end].trim_end_matches([' ', '\r', '\n']).len();
            let spaces = self.text[ink_end..].bytes().take_while(|&byte| byte == b' ').count();
            return Span {
                start: header.start,
                end: if ink_end == span.start { header.end } else { ink_end + spaces },
            };
        }
        if !style.is_omitted() {
            return span;
        }
        let awaits_value = self.open.last().filter(|open| open.is_map && open.parts.len() % 2 == 1);
        let Some(key_end) = awaits_value.and_then(|map| map.parts.last()).map(|key| key.span.end) else {
            return Span::at(span.end);
        };
        let rest = self.text[key_end..].trim_start_matches([' ', '\t']);
        Span::at(if rest.starts_with(':') { self.text.len() - rest.len() + 1 } else { key_end })
    }

    /// The parser starts a list that is not indented under its key after the first dash.
    fn first_dash(&self, start: usize) -> usize {
        let is_under_key = self.open.last().is_some_and(|open| open.is_map && open.parts.len() % 2 == 1);
        let before = self.text[..start].trim_ascii_end().strip_suffix('-');
        before
            .filter(|before| is_under_key && before.trim_end_matches(' ').ends_with(['\n', '\r']))
            .map_or(start, str::len)
    }

    fn close(&mut self, closing: Span) -> Result<(), Fault> {
        let Some(Collection { start, is_map, is_flow, anchor, parts, bytes, depth }) = self.open.pop() else {
            return Ok(());
        };
        // The parser ends a block where the next thing starts, which is past any comments.
        let has_bracket = is_flow && matches!(&self.text[closing.start..closing.end], "]" | "}");
        let end = parts.last().filter(|_| !has_bracket).map_or(closing.end, |last| last.span.end);
        let span = Span { start: start.min(end), end };
        let node = if is_map { map(parts, span, self.repeats)? } else { Node { span, kind: NodeKind::List(parts) } };
        self.add(Built { node, bytes, depth: depth + 1 }, anchor)
    }

    fn alias(&mut self, anchor: usize, span: Span) -> Result<(), Fault> {
        let circle = || span.fault("this alias stands inside the value that it names; write the value out");
        let (bytes, depth) = self.anchors.get(&anchor).map(|built| (built.bytes, built.depth)).ok_or_else(circle)?;
        if self.open.len() + depth > Limit::Nesting.get() {
            return Err(too_deep(span));
        }
        self.charge(bytes, span)?;
        let node = Node::from_value(self.anchors[&anchor].node.clone().into_value(), span);
        self.add(Built { node, bytes, depth }, 0)
    }

    fn charge(&mut self, bytes: usize, span: Span) -> Result<(), Fault> {
        self.copied = self.copied.saturating_add(bytes);
        if self.copied > Limit::AliasSize.get() {
            return Err(span.fault(Limit::AliasSize.exceeded("the aliases expand to more than")));
        }
        Ok(())
    }

    /// Hands a finished node to what holds it. The parser numbers anchors from 1.
    fn add(&mut self, built: Built, anchor: usize) -> Result<(), Fault> {
        if anchor != 0 {
            self.charge(built.bytes, built.node.span)?;
            self.anchors.insert(anchor, built.clone());
        }
        match self.open.last_mut() {
            Some(holder) => {
                holder.bytes += built.bytes;
                holder.depth = holder.depth.max(built.depth);
                holder.parts.push(built.node);
            }
            None if matches!(built.node.kind, NodeKind::Scalar(Value::Null)) => {}
            None => self.documents.push(built.node),
        }
        Ok(())
    }
}

fn map(parts: Vec<Node>, span: Span, repeats: Repeats) -> Result<Node, Fault> {
    let (mut entries, mut merged) = (Vec::with_capacity(parts.len() / 2), Vec::new());
    let mut parts = parts.into_iter();
    while let (Some(key), Some(value)) = (parts.next(), parts.next()) {
        let key_span = key.span;
        match key.kind {
            NodeKind::Scalar(Value::Untyped(key)) if key.text == "<<" => merged.push((entries.len(), value)),
            NodeKind::Scalar(Value::Untyped(Untyped { text: key, .. }) | Value::Text(key)) => {
                entries.push(Entry { key, key_span, value });
            }
            NodeKind::Scalar(key) => entries.push(Entry { key: key.to_plain().into_owned(), key_span, value }),
            _ => return Err(key_span.fault("a key is text, not a list or a map; quote text that starts with `{{`")),
        }
    }
    repeats.map(if merged.is_empty() { entries } else { merge(entries, merged)? }, span)
}

/// Puts the entries that each `<<` brings in its place, but for keys that the map has already.
fn merge(own: Vec<Entry>, merged: Vec<(usize, Node)>) -> Result<Vec<Entry>, Fault> {
    let mut taken: HashSet<String> = own.iter().map(|entry| entry.key.clone()).collect();
    let (mut entries, mut own, mut placed) = (Vec::new(), own.into_iter(), 0);
    for (place, node) in merged {
        entries.extend(own.by_ref().take(place - placed));
        placed = place;
        let maps = match node.kind {
            NodeKind::List(maps) => maps,
            _ => vec![node],
        };
        for map in maps {
            entries.extend(map.entries("<<")?.into_iter().filter(|entry| taken.insert(entry.key.clone())));
        }
    }
    entries.extend(own);
    Ok(entries)
}

fn scalar(text: String, style: ScalarStyle, tag: Option<&Tag>, span: Span) -> Result<Value, Fault> {
    let Some(tag) = tag else {
        return Ok(match style {
            _ if style.is_omitted() => Value::Null,
            _ if style.is_plain() => Value::Untyped(Untyped::new(text, Spelling::Yaml)),
            _ => Value::Text(text),
        });
    };
    let bare = Untyped::new(text, Spelling::Yaml);
    let value = match tag.core_suffix() {
        Some("str") => return Ok(Value::Text(bare.text)),
        Some("null") => bare.is_null().then_some(Value::Null),
        Some("bool") => bare.as_bool().map(Value::Bool),
        Some("int" | "float") => bare.as_amount().map(|amount| Value::Number(Number::spelled(amount, &bare.text))),
        _ => return Err(unknown_tag(tag, span)),
    };
    value.ok_or_else(|| span.fault(format!("this is not what its tag `{}` says; remove the tag", tag.original())))
}

fn unknown_tag(tag: &Tag, span: Span) -> Fault {
    span.fault(format!("the tag `{}` has no meaning here; quote text that starts with `!`", tag.original()))
}

#[cfg(test)]
mod tests {
    use rstest::rstest;

    use super::*;

    #[rstest]
    #[case("é: x\na: b c  # d\n", "é: x\na: «b c»  # d\n")]
    #[case("a: b\n  c\n\nz: 1", "a: «b\n  c»\n\nz: 1")]
    #[case("a: 'it''s' # d", "a: «'it''s'» # d")]
    #[case("a: &n !!str \"é\"\r\n", "a: &n !!str «\"é\"»\r\n")]
    #[case("a: |+ # d\r\n  é\r\n   f \r\n\r\n# g\r\nz: 1", "a: «|+ # d\r\n  é\r\n   f »\r\n\r\n# g\r\nz: 1")]
    #[case("a: >-\nz: 1", "a: «>-»\nz: 1")]
    #[case("a:   # d\nz: 1", "a:«»   # d\nz: 1")]
    #[case("{a: , z: 1}", "{a:«» , z: 1}")]
    #[case("a: [1, {b: 2} ] # d", "a: «[1, {b: 2} ]» # d")]
    #[case("a:\n  - 1\n  - b: 2 # d\n\n# e\nz: 1", "a:\n  «- 1\n  - b: 2» # d\n\n# e\nz: 1")]
    #[case("a:\n- 1\n- 2\nz: 1", "a:\n«- 1\n- 2»\nz: 1")]
    #[case("a:\n  b: 1\n  c:\nz: 1", "a:\n  «b: 1\n  c:»\nz: 1")]
    #[case("z: &n [1]\na: *n # d", "z: &n [1]\na: «*n» # d")]
    #[case("z: &n {a: 1}\n<<: *n", "z: &n {a: 1}\n<<: «*n»")]
    fn a_span_is_exactly_the_value(#[case] text: &str, #[case] marked: &str) {
        let entries = parse(text, Repeats::Refused).unwrap().remove(0).entries("").unwrap();
        let Span { start, end } = entries.iter().find(|entry| entry.key == "a").unwrap().value.span;
        assert_eq!(format!("{}«{}»{}", &text[..start], &text[start..end], &text[end..]), marked);
    }
}
