//! From files to one tree: each is read as XML, and then given the elements that its `:replace` words ask for.

mod grammar;
mod text;
mod xml;

use std::collections::HashMap;
use std::sync::Arc;

use super::Options;
use super::tree::{Element, Node, elements, walk};
use crate::limits::Limit;
use crate::loader::Files;
use crate::source::SourceFile;
use crate::{Error, ErrorKind, Result};

#[derive(Clone, Debug)]
pub struct Document {
    pub nodes: Vec<Node>,
    /// The main file, and then all that it draws on.
    pub files: Vec<SourceFile>,
}

pub fn assemble(options: &Options, files: &Files, main: &SourceFile) -> Result<Document> {
    let mut assembly =
        Assembly { options, files, read: Vec::new(), reading: Vec::new(), donors: HashMap::new(), copied_size: 0 };
    let nodes = assembly.file(main)?;
    Ok(Document { nodes, files: assembly.read })
}

struct Assembly<'a> {
    options: &'a Options,
    files: &'a Files<'a>,
    read: Vec<SourceFile>,
    /// The files being read, outermost first.
    reading: Vec<Arc<str>>,
    /// The finished trees of the files that are drawn on.
    donors: HashMap<Arc<str>, Vec<Node>>,
    copied_size: usize,
}

impl Assembly<'_> {
    fn file(&mut self, file: &SourceFile) -> Result<Vec<Node>> {
        self.read.push(file.clone());
        self.reading.push(file.name.clone());
        let mut nodes = xml::parse(file, self.options.filter.as_deref(), self.files.limits())?;
        // There is no recursion through elements here, or its depth would multiply with that of the files.
        let mut pending: Vec<(&mut Node, usize)> = nodes.iter_mut().rev().map(|node| (node, 1)).collect();
        while let Some((node, depth)) = pending.pop() {
            let Node::Element(element) = node else { continue };
            match self.replacement(element, depth).map_err(|error| element.locate(error))? {
                Some(replacement) => *element = replacement,
                None => pending.extend(element.children.iter_mut().rev().map(|child| (child, depth + 1))),
            }
        }
        self.reading.pop();
        check(&nodes).map(|()| nodes)
    }

    /// None if the element stays.
    fn replacement(&mut self, element: &Element, depth: usize) -> Result<Option<Element>> {
        let options = self.options;
        let mut names = element.class_words().filter_map(|word| match word.strip_prefix(":replace")? {
            "" | "." => Some(&*options.replace_name),
            named => named.strip_prefix('.'),
        });
        let Some(name) = names.next() else { return Ok(None) };
        if names.next().is_some() {
            return Err(element.refuse("this class has two `:replace` words; keep one"));
        }
        let id = element.id().ok_or_else(|| element.refuse("`:replace` needs an `id`, to say which element"))?;
        let donor = options.find(self.files, name)?;
        if self.reading.last() == Some(&donor.name) {
            return Ok(None);
        }
        self.read_donor(&donor, element)?;
        let offered = || elements(&self.donors[&donor.name]);
        let Some(found) = offered().find(|candidate| candidate.id() == Some(id)) else {
            let hint = crate::fields::suggestion(id, offered().filter_map(Element::id));
            return Err(Error::new(
                ErrorKind::NotFound,
                format!("`{}` has no element with the id `{id}`{hint}", donor.name),
            ));
        };
        self.copied_size += size_of_element(found);
        for (node, below) in walk(&found.children) {
            self.copied_size += size_of_node(node);
            self.files.limits().check(Limit::TemplateDepth, depth + below - usize::from(node.element().is_none()))?;
        }
        self.files.limits().check(Limit::TemplateSize, self.copied_size)?;
        Ok(Some(found.clone()))
    }

    fn read_donor(&mut self, donor: &SourceFile, asker: &Element) -> Result<()> {
        if self.donors.contains_key(&donor.name) {
            return Ok(());
        }
        if self.reading.contains(&donor.name) {
            let message = format!("`{}` ends up drawing on itself; move what is shared to a third file", donor.name);
            return Err(Error::new(ErrorKind::Include, message));
        }
        self.files.limits().check(Limit::IncludeDepth, self.reading.len())?;
        let drawn_on =
            |error| asker.origin.iter().fold(error, |error: Error, (file, at)| error.included_from(file, *at));
        let nodes = self.file(donor).map_err(drawn_on)?;
        self.donors.insert(donor.name.clone(), nodes);
        Ok(())
    }
}

/// About the bytes that a copy takes, without its children.
fn size_of_node(node: &Node) -> usize {
    match node {
        Node::Element(element) => size_of_element(element),
        Node::Text(text) => size_of::<Node>() + text.written.len(),
        Node::Marker(text) | Node::Copied(text) => size_of::<Node>() + text.len(),
    }
}

fn size_of_element(element: &Element) -> usize {
    let attributes = element.attributes.iter().map(|(name, value)| name.len() + value.written.len());
    size_of::<Node>() + element.name.len() + attributes.sum::<usize>()
}

/// Refuses what a finished tree must not hold, whether it came from a file, a filter or an edit.
pub fn check(nodes: &[Node]) -> Result<()> {
    let mut open_form: Option<(&Element, usize)> = None;
    for (node, depth) in walk(nodes) {
        let Some(element) = node.element() else { continue };
        for name in element.attributes.keys().chain([&element.name]) {
            grammar::check_name(name).map_err(|error| element.locate(error))?;
        }
        if let Some((name, _)) = element.attributes.iter().find(|(_, value)| text::find_marker(&value.plain).is_some())
        {
            return Err(element.refuse(format!("a marker cannot stand in the attribute `{name}`; set it with `args`")));
        }
        open_form = open_form.filter(|&(_, form_depth)| form_depth < depth);
        if element.name == "form" {
            if let Some((outer, _)) = open_form {
                let error = element.refuse("a form cannot be inside another; close that one first");
                return Err(outer.relate(error, "the other form opens here"));
            }
            open_form = Some((element, depth));
        }
    }
    Ok(())
}
