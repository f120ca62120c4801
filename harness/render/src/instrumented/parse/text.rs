//! Text and attribute values: line ends, references and markers.

use std::borrow::Cow;

use super::grammar::{is_allowed, is_name, syntax};
use crate::Result;
use crate::escape::Escape;
use crate::instrumented::tree::{Node, Text};
use crate::markup::Span;
use crate::markup::reference::{self, Entities};
use crate::source::SourceFile;

pub struct Decoder<'s> {
    pub file: &'s SourceFile,
    /// Whether the doctype names an external DTD, which might define any entity.
    pub has_dtd: bool,
}

enum Piece<'s> {
    Literal(&'s str),
    Reference(Text),
}

impl<'s> Decoder<'s> {
    pub fn content(&self, span: Span, nodes: &mut Vec<Node>) -> Result<()> {
        self.refuse("]]>", &span, "`]]>` cannot stand in text; write `]]&gt;`")?;
        self.split(span, Escape::Text, |piece| match piece {
            Piece::Literal(text) => literal(text, nodes),
            Piece::Reference(text) => push_text(text, nodes),
        })
    }

    pub fn attribute(&self, span: Span) -> Result<Text> {
        self.refuse("<", &span, "`<` cannot stand in an attribute; write `&lt;`")?;
        let mut value = Text::default();
        self.split(span, Escape::Attribute, |piece| match piece {
            Piece::Literal(text) => {
                extend(&mut value, &Text::new(&line_ends(text).replace(['\n', '\t'], " "), Escape::Attribute));
            }
            Piece::Reference(text) => extend(&mut value, &text),
        })?;
        Ok(value)
    }

    fn refuse(&self, forbidden: &str, span: &Span, message: &str) -> Result<()> {
        let found = self.file.text[span.clone()].find(forbidden);
        found.map_or(Ok(()), |index| Err(syntax(message).at(self.file, span.start + index)))
    }

    fn split(&self, span: Span, escape: Escape, mut take: impl FnMut(Piece<'s>)) -> Result<()> {
        let mut rest = &self.file.text[span.clone()];
        while let Some(index) = rest.find('&') {
            take(Piece::Literal(&rest[..index]));
            rest = &rest[index..];
            let written = rest.find(';').map_or("&", |end| &rest[..=end]);
            let text = self.reference(written, escape).map_err(|error| error.at(self.file, span.end - rest.len()))?;
            take(Piece::Reference(text));
            rest = &rest[written.len()..];
        }
        take(Piece::Literal(rest));
        Ok(())
    }

    fn reference(&self, written: &str, escape: Escape) -> Result<Text> {
        let name = written[1..].trim_end_matches(';');
        match reference::parse(written, Entities::Xml) {
            Some((text, _)) if !name.starts_with("#X") && text.chars().all(is_allowed) => Ok(Text::new(&text, escape)),
            _ if name.starts_with('#') => Err(syntax("this is not the number of a character that XML allows")),
            _ if !is_name(name) => Err(syntax("this `&` starts no reference; write it as `&amp;`")),
            _ if self.has_dtd => {
                Ok(Text { plain: reference::decode(written, Entities::Html5).into(), written: written.to_owned() })
            }
            _ => Err(syntax(format!(
                "XML has no entity `{written}`; write the character or its number, or name a DTD in the doctype"
            ))),
        }
    }
}

/// Adds a CDATA section. One that needs its delimiters keeps them, so that a script in it stays the same script.
pub fn cdata(content: &str, nodes: &mut Vec<Node>) {
    if content.is_empty() {
        push_text(Text::default(), nodes);
    } else if content.contains(['<', '&']) {
        let plain = line_ends(content).into_owned();
        push_text(Text { written: format!("<![CDATA[{plain}]]>"), plain }, nodes);
    } else {
        literal(content, nodes);
    }
}

/// Adds text that has no references.
fn literal(text: &str, nodes: &mut Vec<Node>) {
    let text = line_ends(text);
    let mut rest = &*text;
    while !rest.is_empty() {
        let marker = find_marker(rest).unwrap_or(rest.len()..rest.len());
        if marker.start > 0 {
            push_text(Text::new(&rest[..marker.start], Escape::Text), nodes);
        }
        if !marker.is_empty() {
            nodes.push(Node::Marker(rest[marker.clone()].to_owned()));
        }
        rest = &rest[marker.end..];
    }
}

fn push_text(text: Text, nodes: &mut Vec<Node>) {
    match nodes.last_mut() {
        Some(Node::Text(before)) => extend(before, &text),
        _ => nodes.push(Node::Text(text)),
    }
}

fn extend(text: &mut Text, more: &Text) {
    text.plain.push_str(&more.plain);
    text.written.push_str(&more.written);
}

fn line_ends(text: &str) -> Cow<'_, str> {
    if text.contains('\r') { text.replace("\r\n", "\n").replace('\r', "\n").into() } else { text.into() }
}

/// The first `@@key@@` or `@@key.anything@@`.
pub fn find_marker(text: &str) -> Option<Span> {
    memchr::memchr_iter(b'@', text.as_bytes()).find_map(|start| {
        let inside = text[start..].strip_prefix("@@")?;
        let length = inside.find(['@', '\n'])?;
        let is_key = matches!(inside.as_bytes(), [first, second, ..]
            if first.is_ascii_alphabetic() && (second.is_ascii_alphanumeric() || b"_-".contains(second)));
        (is_key && inside[length..].starts_with("@@")).then_some(start..start + length + "@@@@".len())
    })
}
