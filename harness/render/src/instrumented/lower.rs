//! Turns the tree into a program. Ids and class words are read here, and an element that nothing can change is text.

use std::sync::Arc;

use super::id::{Flags, key_of};
use super::parse::{Document, check};
use super::render::{Condition, Controlled, Edits, Marker, NamedForm, NextRow, Part, Start, Tag, Target};
use super::tree::{Element, Node, elements, walk};
use crate::Result;
use crate::escape::Escape;
use crate::filling::option_value;
use crate::limits::Limit;
use crate::program::{BlockId, Builder, Op, Place, SourceId};
use crate::source::SourceFile;
use crate::value::{Key, Truth};

pub fn lower(document: &Document, content_tag: &str, builder: &mut Builder) -> Result<()> {
    // The tree may have been edited since it was parsed.
    check(&document.nodes)?;
    let depth = walk(&document.nodes).filter_map(|(node, depth)| node.element().map(|_| depth)).max();
    builder.limits().check(Limit::TemplateDepth, depth.unwrap_or_default())?;

    let mut lowering = Lowering { builder, sources: Vec::new() };
    for file in &document.files {
        lowering.source(file)?;
    }
    let at = lowering.sources[0].1.at(0);
    lowering.builder.push(at, Start);
    let content = elements(&document.nodes).find(|element| element.name == content_tag);
    let around = Around { at, in_form: false, in_controlled: false };
    lowering.nodes(content.map_or(&document.nodes, |element| &element.children), around)
}

struct Lowering<'a> {
    builder: &'a mut Builder,
    sources: Vec<(Arc<str>, SourceId)>,
}

/// What a node is inside.
#[derive(Clone, Copy)]
struct Around {
    /// The nearest element that has a place.
    at: Place,
    in_form: bool,
    /// In an element that a control may make a loop, a form or a select.
    in_controlled: bool,
}

impl Lowering<'_> {
    /// An element that was copied from another page brings a file of its own.
    fn source(&mut self, file: &SourceFile) -> Result<SourceId> {
        if let Some(&(_, id)) = self.sources.iter().find(|(text, _)| Arc::ptr_eq(text, &file.text)) {
            return Ok(id);
        }
        let id = self.builder.source(file, None)?;
        self.sources.push((file.text.clone(), id));
        Ok(id)
    }

    fn nodes(&mut self, nodes: &[Node], around: Around) -> Result<()> {
        for node in nodes {
            match node {
                Node::Element(element) => self.element(element, around)?,
                Node::Text(text) => self.builder.text(&text.written),
                Node::Copied(text) => self.builder.text(text),
                Node::Marker(written) => {
                    let key = Key::new(key_of(written.trim_matches('@')));
                    self.builder.push(around.at, Marker { key, unfilled: format!("-- {written} --") });
                }
            }
        }
        Ok(())
    }

    fn block(&mut self, nodes: &[Node], around: Around) -> Result<BlockId> {
        self.builder.open(around.at)?;
        self.nodes(nodes, around)?;
        Ok(self.builder.close())
    }

    fn element(&mut self, element: &Element, mut around: Around) -> Result<()> {
        if let Some((file, offset)) = &element.origin {
            around.at = self.source(file)?.at(*offset);
        }
        let flags = Flags::of(element.id().unwrap_or_default());
        let mut target = target(element, around);
        let conditions = conditions(element, &flags, &mut target);
        for _ in &conditions {
            self.builder.open(around.at)?;
        }
        match (&flags.stand_in, element.name == "form", element.attribute("name")) {
            (Some(text), ..) => self.builder.escaped(text, Escape::Text),
            (None, true, Some(name)) => self.form(element, name, &flags, around)?,
            (None, is_form, _) => self.shown(element, target.filter(|_| !is_form), &flags, around)?,
        }
        for condition in conditions {
            self.close_condition(condition, element, around.at)?;
        }
        if element.has_class(":data") {
            self.builder.push(around.at, NextRow);
        }
        Ok(())
    }

    fn close_condition(&mut self, condition: Condition, element: &Element, at: Place) -> Result<()> {
        let then = Some(self.builder.close());
        self.builder.open(at)?;
        self.builder.text(&format!("<!-- {} -->", element.name));
        let otherwise = Some(self.builder.close());
        self.builder.push(at, Op::If { test: condition.into(), truth: Truth::Perl, then, otherwise });
        Ok(())
    }

    fn shown(&mut self, element: &Element, target: Option<Target>, flags: &Flags, around: Around) -> Result<()> {
        let (tag, is_option) = (tag(element, flags), element.name == "option");
        let is_numbered = element.id().is_some() || element.attribute("for").is_some();
        if target.is_none() && !(around.in_controlled && (is_numbered || is_option)) {
            return self.fixed(&tag, &element.children, around);
        }
        let mut content = Vec::new();
        for nodes in element.children.chunk_by(|one, next| one.element().is_some() == next.element().is_some()) {
            let block = self.block(nodes, Around { in_controlled: true, ..around })?;
            content.push(Part { block, is_elements: nodes[0].element().is_some() });
        }
        let option_text = is_option.then(|| option_value(&element.text()));
        self.builder.push(around.at, Controlled { tag, target, inclusive: flags.inclusive, option_text, content });
        Ok(())
    }

    fn fixed(&mut self, tag: &Tag, children: &[Node], around: Around) -> Result<()> {
        let (mut start, mut end) = (String::new(), String::new());
        tag.start(&Edits::default(), None, !children.is_empty(), &mut start)?;
        tag.end(!children.is_empty(), &mut end);
        self.builder.text(&start);
        self.nodes(children, around)?;
        self.builder.text(&end);
        Ok(())
    }

    fn form(&mut self, form: &Element, name: &str, flags: &Flags, around: Around) -> Result<()> {
        let inside = Around { in_form: true, in_controlled: true, ..around };
        let content = (!form.children.is_empty()).then(|| self.block(&form.children, inside)).transpose()?;
        let keyed = |element: &Element| Some((key_of(element.id()?).to_owned(), element.attribute("name")?.to_owned()));
        let names_by_key = elements(&form.children).filter_map(keyed).collect();
        let (tag, name, at) = (tag(form, flags), Key::new(name), around.at);
        self.builder.push(at, NamedForm { tag, name, names_by_key, content, at });
        Ok(())
    }
}

fn tag(element: &Element, flags: &Flags) -> Tag {
    Tag { name: element.name.clone(), attributes: element.attributes.clone(), omitted: flags.without_tags }
}

/// None if no control or field can reach the element.
fn target(element: &Element, around: Around) -> Option<Target> {
    let key = element.id().map(|id| Key::new(key_of(id)));
    let name = element.attribute("name").filter(|_| around.in_form).map(String::from);
    (key.is_some() || name.is_some()).then_some(Target { key, name })
}

/// All that must hold for the element to be shown, innermost first. A test takes the target: it is then not applied.
fn conditions(element: &Element, flags: &Flags, target: &mut Option<Target>) -> Vec<Condition> {
    let test = match &flags.one_of {
        _ if flags.tested => target.take().map(Condition::If),
        Some(texts) => target.take().map(|it| Condition::OneOf(it, texts.iter().map(|&text| text.into()).collect())),
        None => None,
    };
    let parities = [(":odd", Condition::Odd), (":even", Condition::Even)];
    test.into_iter()
        .chain(parities.into_iter().filter_map(|(word, it)| element.has_class(word).then_some(it)))
        .collect()
}
