//! The strict parser: it adds no tag and repairs nothing.

use std::borrow::Cow;
use std::collections::{BTreeMap, HashMap};
use std::mem;

use super::Surroundings;
use super::syntax::{Holds, check_attribute_name, check_comment};
use crate::error::shorten;
use crate::limits::Limit;
use crate::markup::reference::{Entities, decode_with};
use crate::markup::{Span, Syntax, Tag, Token, TokenKind, Tokenizer, find_closer};
use crate::source::SourceFile;
use crate::{Error, ErrorKind, Limits, Result};

pub enum Node<'s> {
    Text(Decoded<'s>),
    Comment(&'s str),
    Doctype,
    Element(Element<'s>),
}

pub struct Decoded<'s> {
    pub text: Cow<'s, str>,
    pub span: Span,
}

/// Its name and those of its attributes are in lower case.
pub struct Element<'s> {
    pub name: String,
    pub attributes: BTreeMap<String, Decoded<'s>>,
    pub children: Vec<Node<'s>>,
    pub holds: Holds,
    pub self_closed: bool,
    pub around: Surroundings,
    /// Among the sibling elements, from 1.
    pub position: usize,
    pub position_in_type: usize,
    pub offset: usize,
}

impl Element<'_> {
    /// Those of its content.
    pub fn surroundings(&self) -> Surroundings {
        self.around.inside(&self.name)
    }

    /// The text of all its descendants.
    pub fn text(&self) -> String {
        let parts = self.children.iter().map(|child| match child {
            Node::Text(decoded) => Cow::Borrowed(&*decoded.text),
            Node::Element(element) => Cow::Owned(element.text()),
            Node::Comment(_) | Node::Doctype => Cow::Borrowed(""),
        });
        parts.collect()
    }
}

/// The file with LF for each line end.
pub fn normalize(file: &SourceFile) -> SourceFile {
    if !file.text.contains('\r') {
        return file.clone();
    }
    SourceFile::new(&file.name, file.text.replace("\r\n", "\n").replace('\r', "\n"))
}

pub fn parse<'s>(file: &'s SourceFile, limits: &Limits) -> Result<Vec<Node<'s>>> {
    let tokens = Tokenizer::new(&file.text, Syntax::Html);
    let mut parser =
        Parser { file, limits, tokens, siblings: Siblings::default(), open: Vec::new(), has_frameset: false };
    if let Some((offset, character)) = file.text.char_indices().find(|&(_, character)| is_forbidden(character)) {
        return Err(parser.error(format!("HTML does not allow U+{:04X}; remove it", u32::from(character)), offset));
    }
    while let Some(token) = parser.tokens.next() {
        parser.token(token)?;
    }
    match parser.innermost() {
        Some(element) => Err(parser.unclosed(element, "the page ends", file.text.trim_end().len())),
        None => Ok(parser.siblings.nodes),
    }
}

fn is_forbidden(character: char) -> bool {
    let is_non_character = matches!(character, '\u{FDD0}'..='\u{FDEF}') || u32::from(character) & 0xFFFE == 0xFFFE;
    is_non_character || character.is_control() && !character.is_ascii_whitespace()
}

struct Parser<'s, 'l> {
    file: &'s SourceFile,
    limits: &'l Limits,
    tokens: Tokenizer<'s>,
    siblings: Siblings<'s>,
    /// The elements not yet closed, each with the siblings before it.
    open: Vec<(Element<'s>, Siblings<'s>)>,
    has_frameset: bool,
}

#[derive(Default)]
struct Siblings<'s> {
    nodes: Vec<Node<'s>>,
    elements: usize,
    by_name: HashMap<String, usize>,
}

impl<'s> Parser<'s, '_> {
    fn source(&self, span: &Span) -> &'s str {
        &self.file.text[span.clone()]
    }

    fn error(&self, message: impl Into<String>, offset: usize) -> Error {
        Error::new(ErrorKind::Syntax, message).at(self.file, offset)
    }

    fn unclosed(&self, element: &Element, event: &str, offset: usize) -> Error {
        let name = shorten(&element.name, 80);
        let error = self.error(format!("{event} while `<{name}>` is open; add `</{name}>`"), offset);
        error.also_at(&format!("`<{name}>` was opened here"), self.file, element.offset)
    }

    fn innermost(&self) -> Option<&Element<'s>> {
        self.open.last().map(|(element, _)| element)
    }

    fn surroundings(&self) -> Surroundings {
        let parent = self.innermost();
        let mut surroundings = parent.map(Element::surroundings).unwrap_or_default();
        // After either of these, browsers ignore most start tags: to the end of the page, or of the `template`.
        if self.has_frameset {
            surroundings = surroundings.inside("frameset");
        }
        if parent.is_some_and(|parent| parent.name == "template") && self.siblings.by_name.contains_key("col") {
            surroundings = surroundings.inside("col");
        }
        surroundings
    }

    fn token(&mut self, Token { kind, span, flaw }: Token) -> Result<()> {
        if let Some(flaw) = flaw {
            return Err(flaw.to_error(self.file));
        }
        let is_raw = self.innermost().is_some_and(|parent| matches!(parent.holds, Holds::Raw(_)));
        let node = match kind {
            TokenKind::Start(tag) => return self.start(&tag, span),
            TokenKind::End(tag) => return self.end(&tag, span.start),
            TokenKind::RawText if is_raw => Node::Text(self.verbatim(span)),
            TokenKind::Text | TokenKind::RawText => Node::Text(self.decoded(span)?),
            TokenKind::Cdata(content) if self.surroundings().is_foreign() => Node::Text(self.verbatim(content)),
            TokenKind::Cdata(_) => {
                return Err(self.error("CDATA is allowed only in `svg` and `math`; write escaped text", span.start));
            }
            TokenKind::Comment(content) => {
                let text = self.source(&content);
                check_comment(text, ErrorKind::Syntax).map_err(|error| error.at(self.file, span.start))?;
                Node::Comment(text)
            }
            TokenKind::Doctype(content) => match self.source(&content).split_at_checked(1) {
                Some((" " | "\t" | "\n" | "\x0C", name)) if name.trim_ascii().eq_ignore_ascii_case("html") => {
                    Node::Doctype
                }
                _ => return Err(self.error("the only doctype allowed is `<!DOCTYPE html>`", span.start)),
            },
            TokenKind::Instruction(_) | TokenKind::Declaration(_) => {
                return Err(self.error("HTML has no processing instructions; remove this one", span.start));
            }
        };
        self.siblings.nodes.push(node);
        Ok(())
    }

    fn verbatim(&self, span: Span) -> Decoded<'s> {
        Decoded { text: self.source(&span).into(), span }
    }

    fn decoded(&self, span: Span) -> Result<Decoded<'s>> {
        let message = "this `&` starts no known reference that ends in `;`; write it as `&amp;`";
        let text = decode_with(self.source(&span), Entities::Html5, |at| Err(self.error(message, span.start + at)))?;
        Ok(Decoded { text, span })
    }

    fn attributes(&self, tag: &Tag) -> Result<BTreeMap<String, Decoded<'s>>> {
        let mut attributes = BTreeMap::new();
        for attribute in &tag.attributes {
            let (name, offset) = (self.source(&attribute.name), attribute.name.start);
            check_attribute_name(name, ErrorKind::Syntax).map_err(|error| error.at(self.file, offset))?;
            let value = self.decoded(attribute.value.as_ref().map_or(offset..offset, |value| value.span.clone()))?;
            if let Some(first) = attributes.insert(name.to_ascii_lowercase(), value) {
                let error = self.error(format!("the attribute `{}` is repeated; keep one", shorten(name, 80)), offset);
                return Err(error.also_at("it was first given here", self.file, first.span.start));
            }
        }
        Ok(attributes)
    }

    fn start(&mut self, tag: &Tag, span: Span) -> Result<()> {
        let name = self.source(&tag.name).to_ascii_lowercase();
        if let Some(index) = name.find(char::is_whitespace) {
            return Err(self.error("this white space is not a plain space; replace it", tag.name.start + index));
        }
        let (holds, around) = (Holds::of(&name), self.surroundings());
        if tag.self_closing && holds != Holds::Nothing && !around.inside(&name).is_foreign() {
            let name = shorten(&name, 80);
            return Err(self.error(format!("`<{name}>` cannot end in `/>`; write `<{name}></{name}>`"), span.start));
        }
        let attributes = self.attributes(tag)?;
        self.has_frameset |= name == "frameset";
        self.siblings.elements += 1;
        let element = Element {
            position: self.siblings.elements,
            position_in_type: *self.siblings.by_name.entry(name.clone()).and_modify(|count| *count += 1).or_insert(1),
            name,
            attributes,
            children: Vec::new(),
            holds,
            self_closed: tag.self_closing,
            around,
            offset: span.start,
        };
        if tag.self_closing || holds == Holds::Nothing {
            self.siblings.nodes.push(Node::Element(element));
            return Ok(());
        }
        self.limits.check(Limit::TemplateDepth, self.open.len() + 1).map_err(|it| it.at(self.file, span.start))?;
        if holds != Holds::Markup {
            let rest = &self.file.text[span.end..];
            let length = if let Holds::Raw(raw) = holds { raw.end(rest) } else { find_closer(rest, &element.name) };
            self.tokens.raw_text_until(span.end + length.unwrap_or(rest.len()));
        }
        self.open.push((element, mem::take(&mut self.siblings)));
        Ok(())
    }

    fn end(&mut self, tag: &Tag, offset: usize) -> Result<()> {
        let name = self.source(&tag.name).to_ascii_lowercase();
        let is_innermost = self.innermost().is_some_and(|element| element.name == name);
        if let Some((element, siblings)) = is_innermost.then(|| self.open.pop()).flatten() {
            let children = mem::replace(&mut self.siblings, siblings).nodes;
            self.siblings.nodes.push(Node::Element(Element { children, ..element }));
            return Ok(());
        }
        let shown = shorten(&name, 80);
        Err(match self.innermost() {
            _ if Holds::of(&name) == Holds::Nothing => {
                self.error(format!("`<{name}>` is a void element, so it has no end tag; remove this one"), offset)
            }
            Some(element) => self.unclosed(element, &format!("`</{shown}>` comes"), offset),
            None => self.error(format!("`</{shown}>` has no start tag; remove it, or add `<{shown}>`"), offset),
        })
    }
}
