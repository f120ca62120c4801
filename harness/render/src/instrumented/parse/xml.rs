//! Builds the tree of one file, and refuses all that is ill-formed. `:remove` and `:removetag` act here.

use std::collections::BTreeMap;
use std::mem;

use super::grammar::{self, syntax};
use super::text::{self, Decoder};
use crate::escape::Escape;
use crate::instrumented::options::Filter;
use crate::instrumented::tree::{Element, Node, Text};
use crate::limits::Limit;
use crate::markup::{Quote, Span, Syntax, Tag, Token, TokenKind, Tokenizer};
use crate::source::SourceFile;
use crate::{Limits, Result};

const BYTE_ORDER_MARK: char = '\u{FEFF}';

pub fn parse(file: &SourceFile, filter: Option<&Filter>, limits: &Limits) -> Result<Vec<Node>> {
    limits.check(Limit::TemplateSize, file.text.len())?;
    if let Some((offset, character)) = file.text.char_indices().find(|&(_, it)| !grammar::is_allowed(it)) {
        let message = format!("XML does not allow the character U+{:04X}; remove it", u32::from(character));
        return Err(syntax(message).at(file, offset));
    }
    let mut parser = Parser {
        source: &file.text,
        decoder: Decoder { file, has_dtd: false },
        filter,
        limits,
        start: if file.text.starts_with(BYTE_ORDER_MARK) { BYTE_ORDER_MARK.len_utf8() } else { 0 },
        top: Vec::new(),
        open: Vec::new(),
        has_doctype: false,
        root: None,
    };
    for token in Tokenizer::new(&file.text, Syntax::Xml) {
        let offset = token.span.start;
        parser.token(token).map_err(|error| error.at(file, offset))?;
    }
    match (parser.open.last(), parser.root) {
        (Some(open), _) => {
            let error = syntax(format!("the page ends before `</{}>`; add it", open.name)).at(file, file.text.len());
            Err(open.relate(error, "the element opens here"))
        }
        (None, None) => Err(syntax("the page has no element; it needs one that holds the rest").at(file, 0)),
        (None, Some(_)) => Ok(parser.top),
    }
}

struct Parser<'a> {
    source: &'a str,
    decoder: Decoder<'a>,
    filter: Option<&'a Filter>,
    limits: &'a Limits,
    /// Where the page starts, after any byte-order mark.
    start: usize,
    top: Vec<Node>,
    /// Outermost first.
    open: Vec<Element>,
    has_doctype: bool,
    /// Where the root element starts, once it has.
    root: Option<usize>,
}

impl Parser<'_> {
    fn siblings(&mut self) -> &mut Vec<Node> {
        self.open.last_mut().map_or(&mut self.top, |parent| &mut parent.children)
    }

    fn token(&mut self, Token { kind, span, flaw }: Token) -> Result<()> {
        let (source, file) = (self.source, self.decoder.file);
        if let Some(flaw) = flaw {
            return Err(flaw.to_error(file));
        }
        let span = span.start.max(self.start)..span.end;
        match (kind, self.open.last_mut()) {
            (TokenKind::Start(tag), _) => return self.start_tag(&tag, span.start),
            (TokenKind::End(tag), _) => return self.end_tag(&source[tag.name]),
            (TokenKind::Text, Some(parent)) => return self.decoder.content(span, &mut parent.children),
            (TokenKind::Cdata(content), Some(parent)) => {
                text::cdata(&source[content], &mut parent.children);
                return Ok(());
            }
            (TokenKind::Comment(content), _) => grammar::check_comment(&source[content])?,
            (TokenKind::Instruction(content), _) => {
                grammar::check_instruction(&source[content], span.start == self.start)?;
            }
            (TokenKind::Doctype(_), _) => self.doctype(&source[span.clone()])?,
            _ => self.space_around_root(&span)?,
        }
        self.siblings().push(Node::Copied(source[span].to_owned()));
        Ok(())
    }

    fn doctype(&mut self, doctype: &str) -> Result<()> {
        if mem::replace(&mut self.has_doctype, true) || self.root.is_some() {
            return Err(syntax("a page has one doctype, before its root element; remove this one"));
        }
        self.decoder.has_dtd = grammar::read_doctype(doctype)?;
        Ok(())
    }

    fn space_around_root(&self, span: &Span) -> Result<()> {
        match self.source[span.clone()].trim_ascii_start().len() {
            0 => Ok(()),
            rest => {
                let error = syntax("this text is outside the root element; put one element around the whole page");
                Err(error.at(self.decoder.file, span.end - rest))
            }
        }
    }

    fn start_tag(&mut self, tag: &Tag, offset: usize) -> Result<()> {
        let file = self.decoder.file;
        if let Some(first) = self.root.filter(|_| self.open.is_empty()) {
            let error = syntax("this is a second root element; put one element around the whole page");
            return Err(error.also_at("the first opens here", file, first));
        }
        self.root.get_or_insert(offset);
        self.limits.check(Limit::TemplateDepth, self.open.len() + 1)?;
        let name = &self.source[tag.name.clone()];
        grammar::check_name(name)?;
        let attributes = self.filtered(name, self.attributes(tag)?);
        let element = Element { attributes, origin: Some((file.clone(), offset)), ..Element::new(name) };
        if tag.self_closing {
            self.finish(element);
        } else {
            self.open.push(element);
        }
        Ok(())
    }

    fn attributes(&self, tag: &Tag) -> Result<BTreeMap<String, Text>> {
        let mut attributes = BTreeMap::new();
        for attribute in &tag.attributes {
            let name = &self.source[attribute.name.clone()];
            let value = grammar::check_name(name).and_then(|()| match &attribute.value {
                _ if attributes.contains_key(name) => Err(syntax(format!("`{name}` is given twice; keep one"))),
                Some(value) if value.quote != Quote::Bare => self.decoder.attribute(value.span.clone()),
                _ => Err(syntax(format!("`{name}` needs a value in quotes, as in `{name}=\"...\"`"))),
            });
            let value = value.map_err(|error| error.at(self.decoder.file, attribute.span.start))?;
            attributes.insert(name.to_owned(), value);
        }
        Ok(attributes)
    }

    fn filtered(&self, tag: &str, mut attributes: BTreeMap<String, Text>) -> BTreeMap<String, Text> {
        let Some(filter) = self.filter else { return attributes };
        let mut plain = attributes.iter().map(|(name, value)| (name.clone(), value.plain.clone())).collect();
        filter(tag, &mut plain);
        let rewritten = plain.into_iter().map(|(name, value)| {
            let unchanged = attributes.remove(&name).filter(|before| before.plain == value);
            (name, unchanged.unwrap_or_else(|| Text::new(&value, Escape::Attribute)))
        });
        rewritten.collect()
    }

    fn end_tag(&mut self, name: &str) -> Result<()> {
        let element = self.open.pop().ok_or_else(|| syntax(format!("`</{name}>` closes nothing; remove it")))?;
        if element.name != name {
            let error = syntax(format!("expected `</{}>`, not `</{name}>`", element.name));
            return Err(element.relate(error, "the element opens here"));
        }
        self.finish(element);
        Ok(())
    }

    fn finish(&mut self, element: Element) {
        if element.has_class(":removetag") {
            self.siblings().extend(element.children);
        } else if !element.has_class(":remove") {
            self.siblings().push(Node::Element(element));
        }
    }
}
