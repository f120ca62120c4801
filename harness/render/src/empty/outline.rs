//! All in a page that a rule can reach. It is found once, when the page is compiled.

use std::collections::BTreeMap;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::error::shorten;
use crate::escape::Escape;
use crate::fields::nearest;
use crate::filling::bad_rule;
use crate::markup::Span;
use crate::source::SourceFile;
use crate::{Error, Result};

/// Every list is in page order.
#[derive(Debug, Serialize, Deserialize)]
pub struct Outline {
    pub file: SourceFile,
    pub title: Option<Arc<Element>>,
    pub ids: BTreeMap<String, Vec<Arc<Element>>>,
    pub forms: Vec<Arc<Element>>,
    /// By name, whichever form they are in.
    pub fields: BTreeMap<String, Vec<Arc<Element>>>,
    pub options: Vec<Arc<Element>>,
}

#[derive(Debug, Serialize, Deserialize)]
pub struct Element {
    /// In lower case.
    pub name: String,
    /// Of the start tag.
    pub span: Span,
    pub name_end: usize,
    /// Repeats included.
    pub attributes: Vec<Attribute>,
    pub content: Content,
    /// Where a form's fields, a select's options or an option's text end.
    pub reach: usize,
}

#[derive(Debug, Serialize, Deserialize)]
pub enum Content {
    Void,
    Unended,
    Until(usize),
}

#[derive(Debug, Serialize, Deserialize)]
pub struct Attribute {
    /// In lower case.
    pub name: String,
    /// Decoded.
    pub value: String,
    pub span: Span,
    pub name_end: usize,
    pub spelling: Spelling,
}

#[derive(Debug, Serialize, Deserialize)]
pub enum Spelling {
    NameOnly,
    Bare,
    /// Where the value starts, and how to escape for its quotes.
    Quoted(usize, Escape),
}

impl Element {
    pub fn attribute(&self, name: &str) -> Option<&str> {
        self.attributes.iter().find(|attribute| attribute.name == name).map(|attribute| &*attribute.value)
    }

    /// Those of these elements that are within this one's reach.
    pub fn reaches<'e>(&self, elements: &'e [Arc<Self>]) -> &'e [Arc<Self>] {
        let from = |offset| elements.partition_point(|element| element.span.start < offset);
        elements.get(from(self.span.end)..from(self.reach)).unwrap_or_default()
    }
}

impl Outline {
    /// A saved outline may hold any numbers.
    pub fn source(&self, span: Span) -> &str {
        self.file.text.get(span).unwrap_or_default()
    }

    pub fn refuse(&self, element: &Element, message: impl Into<String>) -> Error {
        bad_rule(message).at(&self.file, element.span.start)
    }

    pub fn title(&self) -> Result<&Arc<Element>> {
        self.title.as_ref().ok_or_else(|| bad_rule("the page has no `<title>`; add one"))
    }

    /// `others` are further names to suggest.
    pub fn by_id(&self, id: &str, others: &[&str]) -> Result<&Arc<Element>> {
        let found = self.ids.get(id).into_iter().flatten();
        self.only(found, &format!("elements have the id `{id}`"))?.ok_or_else(|| {
            missing(
                "the page has no element with the id",
                id,
                self.ids.keys().map(String::as_str).chain(others.iter().copied()),
            )
        })
    }

    pub fn only_form(&self) -> Result<&Arc<Element>> {
        match &self.forms[..] {
            [] => Err(bad_rule("the page has no form")),
            [form] => Ok(form),
            [_, second, ..] => Err(self.refuse(second, "the page has several forms; name one by its id or name")),
        }
    }

    pub fn form(&self, key: &str) -> Result<&Arc<Element>> {
        for attribute in ["id", "name"] {
            let found = self.forms.iter().filter(|form| form.attribute(attribute) == Some(key));
            if let Some(form) = self.only(found, &format!("forms have the {attribute} `{key}`"))? {
                return Ok(form);
            }
        }
        let known = self.forms.iter().flat_map(|form| [form.attribute("id"), form.attribute("name")]).flatten();
        Err(missing("the page has no form with the id or name", key, known))
    }

    pub fn fields_named(&self, form: &Element, name: &str) -> Result<&[Arc<Element>]> {
        match form.reaches(self.fields.get(name).map_or(&[], Vec::as_slice)) {
            [] => Err(missing("the form has no field", name, self.field_names(form)).at(&self.file, form.span.start)),
            fields => Ok(fields),
        }
    }

    pub fn field_names(&self, form: &Element) -> Vec<&str> {
        in_page_order(self.fields.iter().map(|(name, fields)| (name, form.reaches(fields))))
    }

    pub fn id_names(&self) -> Vec<&str> {
        in_page_order(self.ids.iter().map(|(id, elements)| (id, &elements[..])))
    }

    fn only<'e>(
        &self,
        mut found: impl Iterator<Item = &'e Arc<Element>>,
        what: &str,
    ) -> Result<Option<&'e Arc<Element>>> {
        match (found.next(), found.next()) {
            (Some(first), Some(second)) => {
                let error = self.refuse(second, format!("several {what}; give each its own"));
                Err(error.also_at("the first is here", &self.file, first.span.start))
            }
            (only, _) => Ok(only),
        }
    }
}

fn in_page_order<'o>(named: impl Iterator<Item = (&'o String, &'o [Arc<Element>])>) -> Vec<&'o str> {
    let by_offset = named.filter_map(|(name, elements)| Some((elements.first()?.span.start, name.as_str())));
    by_offset.collect::<BTreeMap<_, _>>().into_values().collect()
}

/// The error for a name that the page lacks. It gives the nearest one, however far that is.
pub fn missing<'k>(problem: &str, name: &str, known: impl IntoIterator<Item = &'k str>) -> Error {
    let (name, known) = (shorten(name, 80), Vec::from_iter(known));
    let least_far = || known.iter().min_by_key(|other| strsim::osa_distance(&name, &shorten(other, 80)));
    bad_rule(match nearest(&name, known.iter().copied()) {
        Some(slip) => format!("{problem} `{name}`; did you mean `{slip}`?"),
        None => match least_far() {
            Some(other) => format!("{problem} `{name}`; the nearest is `{other}`"),
            None => format!("{problem} `{name}`, nor any other"),
        },
    })
}
