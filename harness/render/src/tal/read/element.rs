//! A start tag, sorted by namespace into directives and ordinary attributes.

use std::collections::HashMap;

use super::tree::{self, local_name};
use crate::markup::{Span, Tag};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Directive {
    UseMacro,
    DefineMacro,
    DefineSlot,
    FillSlot,
    OnError,
    Define,
    Condition,
    Repeat,
    Replace,
    OmitTag,
    Attributes,
    Content,
}

type Spellings = [(Directive, &'static [&'static str])];

/// Of several spellings on one tag, the first here counts.
const TAL: &Spellings = &[
    (Directive::OnError, &["on-error"]),
    (Directive::Define, &["set", "def", "define"]),
    (Directive::Condition, &["if", "condition"]),
    (Directive::Repeat, &["for", "foreach", "loop", "repeat"]),
    (Directive::Replace, &["replace", "outer"]),
    (Directive::OmitTag, &["omit-tag"]),
    (Directive::Attributes, &["att", "attr", "atts", "attributes"]),
    (Directive::Content, &["content", "contents", "inner"]),
];

const METAL: &Spellings = &[
    (Directive::UseMacro, &["use-macro"]),
    (Directive::DefineMacro, &["define-macro"]),
    (Directive::DefineSlot, &["define-slot"]),
    (Directive::FillSlot, &["fill-slot"]),
];

/// The one prefix that each namespace has at some place in a file.
#[derive(Clone, Copy)]
pub struct Prefixes<'t> {
    tal: &'t str,
    metal: &'t str,
    include: &'t str,
}

impl<'t> Prefixes<'t> {
    pub const DEFAULT: Self = Self { tal: "petal", metal: "metal", include: "xi" };

    /// Takes note of an attribute that declares one of the namespaces, and says whether it does.
    fn declare(&mut self, name: &'t str, value: &str) -> bool {
        let Some(prefix) = local_name(name, "xmlns") else { return false };
        match value {
            "http://purl.org/petal/1.0/" => self.tal = prefix,
            "http://xml.zope.org/namespaces/metal" => self.metal = prefix,
            "http://www.w3.org/2001/XInclude" => self.include = prefix,
            _ => return false,
        }
        true
    }
}

pub struct Element {
    pub name: Span,
    /// The index of the first node that is not inside it.
    pub end: usize,
    pub is_include: bool,
    pub tal_prefix: String,
    /// The names and values of those that are written.
    pub attributes: Vec<(Span, Span)>,
    directives: Vec<(Directive, Span)>,
}

impl Element {
    /// `prefixes` become those of the element and its content.
    pub fn new<'t>(tag: &Tag, end: usize, text: &'t str, prefixes: &mut Prefixes<'t>) -> Self {
        let slice = |span: &Span| &text[span.clone()];
        let mut attributes: Vec<(Span, Span)> = Vec::new();
        let mut positions = HashMap::new();
        for (name, value) in tree::attributes(tag) {
            let position = *positions.entry(slice(&name)).or_insert(attributes.len());
            match attributes.get_mut(position) {
                Some(earlier) => earlier.1 = value,
                None => attributes.push((name, value)),
            }
        }
        attributes.retain(|(name, value)| !prefixes.declare(slice(name), slice(value)));

        let mut directives = Vec::new();
        for (prefix, spellings) in [(prefixes.tal, TAL), (prefixes.metal, METAL)] {
            for &(directive, names) in spellings {
                for &spelling in names {
                    let is_spelled = |(name, _): &(Span, Span)| local_name(slice(name), prefix) == Some(spelling);
                    let values =
                        attributes.iter().filter(|it| is_spelled(it)).map(|(_, value)| (directive, value.clone()));
                    directives.extend(values.filter(|(_, value)| !value.is_empty() || directive == Directive::OmitTag));
                    attributes.retain(|it| !is_spelled(it));
                }
            }
        }
        attributes.retain(|(name, _)| local_name(slice(name), prefixes.tal).is_none());

        let is_include = local_name(slice(&tag.name), prefixes.include) == Some("include");
        Self { name: tag.name.clone(), end, is_include, tal_prefix: prefixes.tal.to_owned(), attributes, directives }
    }

    /// The span of a directive's value.
    pub fn directive(&self, wanted: Directive) -> Option<&Span> {
        self.directives.iter().find(|(directive, _)| *directive == wanted).map(|(_, value)| value)
    }
}
