//! Elements and their directives.

use std::collections::HashMap;
use std::rc::Rc;

use super::Lowering;
use super::blocks::{Owner, Pending};
use super::text::Site;
use crate::Result;
use crate::markup::Span;
use crate::program::{Op, Place, Variable};
use crate::tal::expression::words::{first_word, list};
use crate::tal::read::references::{Setting, decode, reveal, shield};
use crate::tal::read::tree::{is_name_character, local_name};
use crate::tal::read::{Directive, Document, Element, Node};
use crate::tal::{Format, syntax};

/// With HTML output, these have no end tag.
const VOID: [&str; 13] =
    ["area", "base", "basefont", "br", "col", "frame", "hr", "img", "input", "isindex", "link", "meta", "param"];

/// What is left to do at the end of an element.
struct Ending<'d> {
    element: &'d Element,
    /// How many blocks its directives opened.
    blocks: usize,
    tags: Tags,
    shows_children: bool,
}

#[derive(Clone, Copy)]
enum Tags {
    Written,
    Omitted,
    OmittedIf(Variable),
}

impl Lowering<'_> {
    pub(super) fn nodes(&mut self, document: &Rc<Document>, mut nodes: Span) -> Result<()> {
        let mut enclosing = Vec::new();
        while let Some(index) = nodes.next() {
            match &document.nodes[index] {
                Node::Text(span) => self.text(document, span, Site::Text)?,
                Node::Verbatim(span) => self.builder().text(document.slice(span)),
                Node::Comment(span) => {
                    self.builder().text("<!--");
                    self.text(document, span, Site::Comment)?;
                    self.builder().text("-->");
                }
                Node::Element(element) => {
                    let ending = self.begin_element(document, index, element)?;
                    if !ending.shows_children {
                        nodes.start = element.end;
                    }
                    enclosing.push(ending);
                }
            }
            while let Some(ending) = enclosing.last().filter(|ending| ending.element.end == nodes.start) {
                self.end_element(document, ending)?;
                enclosing.pop();
            }
        }
        Ok(())
    }

    fn begin_element<'d>(&mut self, document: &Rc<Document>, index: usize, element: &'d Element) -> Result<Ending<'d>> {
        let mut ending = Ending { element, blocks: 0, tags: Tags::Omitted, shows_children: false };
        if let Some((path, at)) = self.value(document, element, Directive::UseMacro) {
            let fills = self.fills(document, index + 1..element.end);
            return self.include(document, &reveal(&path), fills, at).map(|()| ending);
        }
        let depth = self.open.len();
        self.enclosing_directives(document, element)?;
        ending.blocks = self.open.len() - depth;
        if element.is_include {
            return self.include_element(document, element).map(|()| ending);
        }
        if self.print_list(document, element, Directive::Replace) {
            return Ok(ending);
        }
        ending.tags = self.tags(document, element);
        self.tag(ending.tags, start_of(document, element), |this| this.start_tag(document, element))?;
        ending.shows_children = !self.print_list(document, element, Directive::Content);
        Ok(ending)
    }

    fn end_element(&mut self, document: &Document, ending: &Ending) -> Result<()> {
        let name = document.slice(&ending.element.name);
        if !self.is_void(name) {
            let at = start_of(document, ending.element);
            self.tag(ending.tags, at, |this| {
                this.builder().text(&format!("</{name}>"));
                Ok(())
            })?;
        }
        self.end_directives(ending.blocks)
    }

    /// Those that act around the element, from `on-error` to `repeat`.
    fn enclosing_directives(&mut self, document: &Document, element: &Element) -> Result<()> {
        if let Some((message, at)) = self.value(document, element, Directive::OnError) {
            self.begin(Pending::Try { message: Some(reveal(&message)) }, Owner::Directive, at)?;
        }
        if let Some((definitions, at)) = self.value(document, element, Directive::Define) {
            for definition in list(&definitions) {
                let (variable, value) = self.parser.assignment(definition);
                self.builder().push(at, Op::Set { variable, value });
            }
        }
        // As in the original, the element that defines a macro is no slot.
        let slot = self.name_in(document, element, Directive::DefineSlot);
        if let Some(name) = slot.filter(|_| element.directive(Directive::DefineMacro).is_none()) {
            self.begin(Pending::Slot(name), Owner::Directive, start_of(document, element))?;
        }
        if let Some((tests, at)) = self.value(document, element, Directive::Condition) {
            list(&tests).into_iter().try_for_each(|test| self.begin_if(test, Owner::Directive, at))?;
        }
        if let Some((loops, at)) = self.value(document, element, Directive::Repeat) {
            list(&loops).into_iter().try_for_each(|text| self.begin_loop(text, Owner::Directive, at))?;
        }
        Ok(())
    }

    fn include_element(&mut self, document: &Rc<Document>, element: &Element) -> Result<()> {
        let at = start_of(document, element);
        let href = element.attributes.iter().find(|(name, value)| document.slice(name) == "href" && !value.is_empty());
        let (_, path) = href.ok_or_else(|| self.builder().locate(syntax("an include needs `href=\"...\"`"), at))?;
        self.include(document, &decode(document.slice(path), self.entities, Setting::Content), Vec::new(), at)
    }

    /// Carries out `replace` or `content`, and says whether the element has it.
    fn print_list(&mut self, document: &Document, element: &Element, directive: Directive) -> bool {
        let Some((expressions, at)) = self.value(document, element, directive) else { return false };
        list(&expressions).into_iter().for_each(|expression| self.print(expression, Site::Text, at));
        true
    }

    fn tags(&mut self, document: &Document, element: &Element) -> Tags {
        match self.value(document, element, Directive::OmitTag) {
            None => Tags::Written,
            Some((test, _)) if test.is_empty() => Tags::Omitted,
            // It is evaluated once, so that the content cannot part the end tag from the start tag.
            Some((test, at)) => {
                let (variable, value) = (self.builder().local("omit-tag"), self.parser.body(&test));
                self.builder().push(at, Op::Set { variable, value });
                Tags::OmittedIf(variable)
            }
        }
    }

    fn tag(&mut self, tags: Tags, at: Place, write: impl FnOnce(&mut Self) -> Result<()>) -> Result<()> {
        match tags {
            Tags::Written => write(self),
            Tags::Omitted => Ok(()),
            Tags::OmittedIf(variable) => {
                self.begin(Pending::Unless(variable), Owner::Directive, at)?;
                write(self)?;
                self.end_directives(1)
            }
        }
    }

    fn start_tag(&mut self, document: &Rc<Document>, element: &Element) -> Result<()> {
        let name = document.slice(&element.name);
        let (listed, at) = self
            .value(document, element, Directive::Attributes)
            .unwrap_or((String::new(), start_of(document, element)));
        let is_written = |name: &str| {
            !name.starts_with(|first: char| first.is_ascii_digit() || ".-".contains(first))
                && name.chars().all(is_name_character)
                && local_name(name, &element.tal_prefix).is_none()
        };
        let pieces = list(&listed).into_iter().map(first_word);
        let pieces: Vec<_> = pieces.filter(|(name, expression)| is_written(name) && !expression.is_empty()).collect();
        let mut computed: HashMap<&str, &str> = pieces.iter().copied().collect();

        self.builder().text(&format!("<{name}"));
        let in_source = element.attributes.iter().map(|(name, value)| (document.slice(name), Some(value)));
        for (name, value) in in_source.chain(pieces.iter().map(|&(name, _)| (name, None))) {
            if let Some(expression) = computed.remove(name) {
                self.builder().text(" ");
                self.attribute(name, expression, at);
            } else if let Some(value) = value {
                self.builder().text(&format!(" {name}=\""));
                self.text(document, value, Site::Attribute)?;
                self.builder().text("\"");
            }
        }
        let ending = if self.is_void(name) { " />" } else { ">" };
        self.builder().text(ending);
        Ok(())
    }

    fn is_void(&self, name: &str) -> bool {
        self.options.output == Format::Html && VOID.iter().any(|void| void.eq_ignore_ascii_case(name))
    }

    /// A directive's value, shielded, and its place.
    fn value(&self, document: &Document, element: &Element, directive: Directive) -> Option<(String, Place)> {
        let span = element.directive(directive)?;
        Some((shield(document.slice(span), self.entities, Setting::Content), document.place(span.start)))
    }

    /// The name of a macro or slot.
    pub(super) fn name_in(&self, document: &Document, element: &Element, directive: Directive) -> Option<String> {
        self.value(document, element, directive).map(|(name, _)| reveal(name.trim_ascii()))
    }
}

fn start_of(document: &Document, element: &Element) -> Place {
    document.place(element.name.start - 1)
}
