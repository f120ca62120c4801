//! The parsed page.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::escape::Escape;
use crate::source::SourceFile;
use crate::{Error, ErrorKind};

/// An element of a [`Page`](super::Page), or one to add to it. Controls apply to an added one as to any other.
#[derive(Clone, Debug)]
pub struct Element {
    pub(super) name: String,
    pub(super) attributes: BTreeMap<String, Text>,
    pub(super) children: Vec<Node>,
    /// The file and offset that it was parsed from.
    pub(super) origin: Option<(SourceFile, usize)>,
}

#[derive(Clone, Debug)]
pub enum Node {
    Element(Element),
    Text(Text),
    /// With its `@@` at each end.
    Marker(String),
    /// A comment, an instruction, or anything around the root.
    Copied(String),
}

/// Text in both its forms, since an entity of an external DTD is written as it stood.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Text {
    pub plain: String,
    pub written: String,
}

impl Text {
    pub fn new(plain: &str, escape: Escape) -> Self {
        Self { plain: plain.to_owned(), written: escape.apply(plain) }
    }
}

impl Element {
    /// An element with no attributes or content. A name that XML forbids is an error when the page is rendered.
    pub fn new(name: impl Into<String>) -> Self {
        Self { name: name.into(), attributes: BTreeMap::new(), children: Vec::new(), origin: None }
    }

    /// The same element with this attribute set.
    pub fn with_attribute(mut self, name: impl Into<String>, value: &str) -> Self {
        self.set_attribute(name, value);
        self
    }

    /// The tag's name.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// An attribute's value, decoded.
    pub fn attribute(&self, name: &str) -> Option<&str> {
        self.attributes.get(name).map(|value| &*value.plain)
    }

    /// Sets an attribute.
    pub fn set_attribute(&mut self, name: impl Into<String>, value: &str) {
        self.attributes.insert(name.into(), Text::new(value, Escape::Attribute));
    }

    /// The elements directly inside this one.
    pub fn children(&self) -> impl Iterator<Item = &Element> {
        self.children.iter().filter_map(Node::element)
    }

    /// All the text inside, decoded, with markers as they are written.
    pub fn text(&self) -> String {
        let pieces = nodes(&self.children).map(|node| match node {
            Node::Text(Text { plain, .. }) | Node::Marker(plain) => plain,
            Node::Element(_) | Node::Copied(_) => "",
        });
        pieces.collect()
    }

    /// Puts an element before the content.
    pub fn prepend(&mut self, child: Element) {
        self.children.insert(0, Node::Element(child));
    }

    /// Puts an element after the content.
    pub fn append(&mut self, child: Element) {
        self.children.push(Node::Element(child));
    }

    /// Puts text before the content. It is escaped, and holds no markers.
    pub fn prepend_text(&mut self, text: &str) {
        self.children.insert(0, Node::Text(Text::new(text, Escape::Text)));
    }

    /// Puts text after the content. It is escaped, and holds no markers.
    pub fn append_text(&mut self, text: &str) {
        self.children.push(Node::Text(Text::new(text, Escape::Text)));
    }

    pub(super) fn id(&self) -> Option<&str> {
        self.attribute("id").filter(|id| !id.is_empty())
    }

    pub(super) fn class_words(&self) -> impl Iterator<Item = &str> {
        self.attribute("class").unwrap_or_default().split_ascii_whitespace()
    }

    pub(super) fn has_class(&self, word: &str) -> bool {
        self.class_words().any(|found| found == word)
    }

    pub(super) fn refuse(&self, message: impl Into<String>) -> Error {
        self.locate(Error::new(ErrorKind::Syntax, message))
    }

    pub(super) fn locate(&self, error: Error) -> Error {
        self.origin.iter().fold(error, |error, (file, offset)| error.at(file, *offset))
    }

    pub(super) fn relate(&self, error: Error, label: &str) -> Error {
        self.origin.iter().fold(error, |error, (file, offset)| error.also_at(label, file, *offset))
    }
}

impl Node {
    pub fn element(&self) -> Option<&Element> {
        if let Self::Element(element) = self { Some(element) } else { None }
    }
}

/// These nodes and all inside them, depth first, each with its depth from 1.
pub fn walk(roots: &[Node]) -> impl Iterator<Item = (&Node, usize)> {
    let mut levels = vec![roots.iter()];
    std::iter::from_fn(move || {
        loop {
            let Some(node) = levels.last_mut()?.next() else {
                levels.pop();
                continue;
            };
            let depth = levels.len();
            levels.extend(node.element().map(|element| element.children.iter()));
            return Some((node, depth));
        }
    })
}

fn nodes(roots: &[Node]) -> impl Iterator<Item = &Node> {
    walk(roots).map(|(node, _)| node)
}

pub fn elements(roots: &[Node]) -> impl Iterator<Item = &Element> {
    nodes(roots).filter_map(Node::element)
}

pub fn first_mut<'n>(roots: &'n mut [Node], name: &str) -> Option<&'n mut Element> {
    let mut pending: Vec<&mut Node> = roots.iter_mut().rev().collect();
    loop {
        if let Node::Element(element) = pending.pop()? {
            if element.name == name {
                return Some(element);
            }
            pending.extend(element.children.iter_mut().rev());
        }
    }
}
