//! Splits any text into tokens, in linear time. Tags are read as browsers read them, and nothing is refused.

use memchr::{memchr, memchr_iter, memmem};

use super::{Attribute, AttributeValue, Flaw, FlawKind, Quote, Span, Tag, Token, TokenKind};
use crate::error::char_start;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Syntax {
    /// A tag's name starts with an ASCII letter. A doctype, or an instruction, ends at the first `>`.
    Html,
    /// A name may also start with `_`, `:` or any other letter. A doctype may hold quotes and an internal subset.
    Xml,
}

#[derive(Clone)]
pub struct Tokenizer<'s> {
    source: &'s str,
    syntax: Syntax,
    raw_text_elements: &'s [&'s str],
    position: usize,
    /// Where the raw text that comes next ends.
    raw_text_end: Option<usize>,
    flaw: Option<Flaw>,
}

impl<'s> Tokenizer<'s> {
    pub fn new(source: &'s str, syntax: Syntax) -> Self {
        Self { source, syntax, raw_text_elements: &[], position: 0, raw_text_end: None, flaw: None }
    }

    /// These elements, in any letter case, hold no tags: each runs to its own end tag, unless it ends in `/>`.
    pub fn raw_text_elements(self, names: &'s [&'s str]) -> Self {
        Self { raw_text_elements: names, ..self }
    }

    /// Makes all up to this offset the next token, as raw text. For a caller that finds the end by its own rules.
    pub fn raw_text_until(&mut self, end: usize) {
        self.raw_text_end = Some(char_start(self.source, end));
    }

    fn rest(&self) -> &'s [u8] {
        &self.source.as_bytes()[self.position..]
    }

    fn peek(&self) -> Option<u8> {
        self.rest().first().copied()
    }

    fn note(&mut self, kind: FlawKind, offset: usize) {
        self.flaw.get_or_insert(Flaw { kind, offset });
    }

    /// Moves up to the first byte that `stop` accepts, or to the end.
    fn take_until(&mut self, stop: impl Fn(u8) -> bool) -> Span {
        let start = self.position;
        self.position += self.rest().iter().position(|&byte| stop(byte)).unwrap_or(self.rest().len());
        start..self.position
    }

    fn skip_space(&mut self) {
        self.take_until(|byte| !byte.is_ascii_whitespace());
    }

    fn starts_name(&self, skipped: usize) -> bool {
        self.source[self.position + skipped..].starts_with(|first: char| match self.syntax {
            Syntax::Html => first.is_ascii_alphabetic(),
            Syntax::Xml => first.is_alphabetic() || first == '_' || first == ':',
        })
    }

    fn markup(&mut self) -> TokenKind {
        let (start, rest) = (self.position, self.rest());
        if rest.starts_with(b"<!--") {
            TokenKind::Comment(self.delimited(4, "-->"))
        } else if rest.starts_with(b"<![CDATA[") {
            TokenKind::Cdata(self.delimited(9, "]]>"))
        } else if rest.get(..9).is_some_and(|opening| opening.eq_ignore_ascii_case(b"<!DOCTYPE")) {
            TokenKind::Doctype(self.doctype())
        } else if rest.starts_with(b"<!") {
            self.note(FlawKind::UnknownDeclaration, start);
            TokenKind::Declaration(self.delimited(2, ">"))
        } else if rest.starts_with(b"<?") {
            TokenKind::Instruction(self.instruction())
        } else if rest.starts_with(b"</") && self.starts_name(2) {
            self.end_tag()
        } else if self.starts_name(1) {
            self.start_tag()
        } else {
            self.note(FlawKind::StrayLessThan, start);
            self.position += 1;
            self.text()
        }
    }

    fn text(&mut self) -> TokenKind {
        self.position += memchr(b'<', self.rest()).unwrap_or(self.rest().len());
        TokenKind::Text
    }

    /// What lies between an opening of this length and the ending.
    fn delimited(&mut self, opening: usize, ending: &'static str) -> Span {
        let length = memmem::find(&self.rest()[opening..], ending.as_bytes());
        self.enclosed(opening, length, ending)
    }

    fn enclosed(&mut self, opening: usize, length: Option<usize>, ending: &'static str) -> Span {
        let start = self.position + opening;
        let Some(length) = length else {
            self.note(FlawKind::Unended(ending), self.position);
            self.position = self.source.len();
            return start..self.position;
        };
        self.position = start + length + ending.len();
        start..start + length
    }

    fn instruction(&mut self) -> Span {
        if self.syntax == Syntax::Xml {
            return self.delimited(2, "?>");
        }
        let content = self.delimited(2, ">");
        content.start..content.end - usize::from(self.source[content.clone()].ends_with('?'))
    }

    fn doctype(&mut self) -> Span {
        match self.syntax {
            Syntax::Html => self.delimited(9, ">"),
            Syntax::Xml => self.enclosed(9, xml_doctype_length(&self.rest()[9..]), ">"),
        }
    }

    fn start_tag(&mut self) -> TokenKind {
        let Some(tag) = self.tag(1) else { return TokenKind::Text };
        let name = &self.source[tag.name.clone()];
        if !tag.self_closing && self.raw_text_elements.iter().any(|raw| raw.eq_ignore_ascii_case(name)) {
            let content = &self.source[self.position..];
            self.raw_text_until(self.position + find_closer(content, name).unwrap_or(content.len()));
        }
        TokenKind::Start(tag)
    }

    fn end_tag(&mut self) -> TokenKind {
        let Some(tag) = self.tag(2) else { return TokenKind::Text };
        if tag.self_closing || !tag.attributes.is_empty() {
            self.note(FlawKind::JunkInEndTag, tag.name.end);
        }
        TokenKind::End(tag)
    }

    /// None if the source ends first; all of it has then been taken.
    fn tag(&mut self, opening: usize) -> Option<Tag> {
        let start = self.position;
        self.position += opening;
        let name = self.take_until(ends_name);
        let mut attributes = Vec::new();
        loop {
            self.skip_space();
            match self.rest() {
                [] => {
                    self.flaw = Some(Flaw { kind: FlawKind::UnendedTag, offset: start });
                    return None;
                }
                [b'>', ..] | [b'/', b'>', ..] => {
                    let self_closing = self.peek() == Some(b'/');
                    self.position += 1 + usize::from(self_closing);
                    return Some(Tag { name, attributes, self_closing });
                }
                [b'/', ..] => {
                    self.note(FlawKind::StraySlash, self.position);
                    self.position += 1;
                }
                _ => attributes.push(self.attribute()),
            }
        }
    }

    fn attribute(&mut self) -> Attribute {
        let start = self.position;
        self.position += usize::from(self.peek() == Some(b'='));
        let name = start..self.take_until(|byte| ends_name(byte) || byte == b'=').end;
        self.note_any(b"\"'<=", &name, FlawKind::BadAttributeName);
        self.skip_space();
        if self.peek() != Some(b'=') {
            return Attribute { span: name.clone(), name, value: None };
        }
        self.position += 1;
        self.skip_space();
        let value = self.value();
        Attribute { span: start..self.position, name, value: Some(value) }
    }

    fn value(&mut self) -> AttributeValue {
        let Some(mark @ (b'"' | b'\'')) = self.peek() else {
            let span = self.take_until(|byte| byte.is_ascii_whitespace() || byte == b'>');
            if span.is_empty() {
                self.note(FlawKind::MissingValue, span.start);
            }
            self.note_any(b"\"'<=`", &span, FlawKind::BadBareValue);
            return AttributeValue { span, quote: Quote::Bare };
        };
        self.position += 1;
        let span = self.take_until(|byte| byte == mark);
        self.position = self.source.len().min(span.end + 1);
        if self.peek().is_some_and(|next| !ends_name(next)) {
            self.note(FlawKind::MissingSpace, self.position);
        }
        AttributeValue { span, quote: if mark == b'"' { Quote::Double } else { Quote::Single } }
    }

    fn note_any(&mut self, forbidden: &[u8], span: &Span, kind: FlawKind) {
        if let Some(index) = self.source[span.clone()].bytes().position(|byte| forbidden.contains(&byte)) {
            self.note(kind, span.start + index);
        }
    }
}

impl Iterator for Tokenizer<'_> {
    type Item = Token;

    fn next(&mut self) -> Option<Token> {
        let start = self.position;
        let kind = match (self.raw_text_end.take().filter(|&end| end > start), self.peek()?) {
            (Some(end), _) => {
                self.position = end;
                TokenKind::RawText
            }
            (None, b'<') => self.markup(),
            (None, _) => self.text(),
        };
        Some(Token { kind, span: start..self.position, flaw: self.flaw.take() })
    }
}

fn ends_name(byte: u8) -> bool {
    byte.is_ascii_whitespace() || byte == b'/' || byte == b'>'
}

/// Finds the `>` that is outside quotes, comments and the internal subset.
fn xml_doctype_length(content: &[u8]) -> Option<usize> {
    let (mut index, mut in_subset) = (0, false);
    loop {
        match &content[index..] {
            [] => return None,
            [b'>', ..] if !in_subset => return Some(index),
            [mark @ (b'"' | b'\''), rest @ ..] => index += memchr(*mark, rest)? + 1,
            [b'<', b'!', b'-', b'-', rest @ ..] => index += memmem::find(rest, b"-->")? + 6,
            [bracket @ (b'[' | b']'), ..] => in_subset = *bracket == b'[',
            _ => {}
        }
        index += 1;
    }
}

/// Whether the text starts with `</name`, in any letter case, and then a space, `/` or `>`.
pub fn is_closer(text: &str, name: &str) -> bool {
    let split = text.as_bytes().strip_prefix(b"</").and_then(|rest| rest.split_at_checked(name.len()));
    matches!(split, Some((found, [next, ..])) if found.eq_ignore_ascii_case(name.as_bytes()) && ends_name(*next))
}

/// The offset of the first closer of a raw-text element.
pub fn find_closer(text: &str, name: &str) -> Option<usize> {
    memchr_iter(b'<', text.as_bytes()).find(|&offset| is_closer(&text[offset..], name))
}
