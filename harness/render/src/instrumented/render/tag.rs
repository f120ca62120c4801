//! Writing tags.

use std::borrow::Cow;
use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::scope::Cursor;
use crate::Result;
use crate::escape::Escape;
use crate::filling::check_attribute_name;
use crate::instrumented::Change;
use crate::instrumented::tree::Text;

/// An element's tags, as the template has them.
#[derive(Debug, Serialize, Deserialize)]
pub struct Tag {
    pub name: String,
    pub attributes: BTreeMap<String, Text>,
    /// Whether only the content is written.
    pub omitted: bool,
}

/// The attributes that one render sets or, with none, removes.
#[derive(Default)]
pub struct Edits<'e>(BTreeMap<&'e str, Option<Cow<'e, str>>>);

impl<'e> Edits<'e> {
    pub fn set(&mut self, name: &'e str, value: impl Into<Cow<'e, str>>) {
        self.0.insert(name, Some(value.into()));
    }

    /// Writes `name="name"`, or removes the attribute.
    pub fn switch(&mut self, name: &'e str, on: bool) {
        self.0.insert(name, on.then_some(name.into()));
    }

    pub fn set_args(&mut self, change: &'e Change) {
        self.0.extend(change.args.iter().map(|(name, value)| (name.as_str(), value.as_deref().map(Cow::from))));
    }
}

impl Tag {
    pub fn named(name: &str) -> Self {
        Self { name: name.to_owned(), attributes: BTreeMap::new(), omitted: false }
    }

    /// The template's value.
    pub fn attribute(&self, name: &str) -> Option<&str> {
        self.attributes.get(name).map(|value| &*value.plain)
    }

    pub fn edited<'t>(&'t self, name: &str, edits: &'t Edits) -> Option<&'t str> {
        edits.0.get(name).map_or_else(|| self.attribute(name), Option::as_deref)
    }

    /// Writes the start tag, with the attributes in order of name.
    pub fn start(&self, edits: &Edits, cursor: Option<&Cursor>, has_content: bool, out: &mut String) -> Result<()> {
        if self.omitted {
            return Ok(());
        }
        out.push('<');
        out.push_str(&self.name);
        let mut own = self.attributes.iter().peekable();
        for (&name, value) in &edits.0 {
            check_attribute_name(name)?;
            while let Some((earlier, value)) = own.next_if(|(own, _)| own.as_str() <= name) {
                if earlier != name {
                    attribute(earlier, &value.written, Escape::None, cursor, out);
                }
            }
            if let Some(value) = value {
                attribute(name, value, Escape::Attribute, cursor, out);
            }
        }
        own.for_each(|(name, value)| attribute(name, &value.written, Escape::None, cursor, out));
        out.push_str(if self.has_end(has_content) { ">" } else { "/>" });
        Ok(())
    }

    pub fn end(&self, has_content: bool, out: &mut String) {
        if !self.omitted && self.has_end(has_content) {
            out.extend(["</", &self.name, ">"]);
        }
    }

    fn has_end(&self, has_content: bool) -> bool {
        has_content || matches!(&*self.name, "a" | "div" | "textarea")
    }
}

fn attribute(name: &str, value: &str, escape: Escape, cursor: Option<&Cursor>, out: &mut String) {
    out.extend([" ", name, "=\""]);
    escape.write(value, out);
    if let Some(cursor) = cursor.filter(|_| matches!(name, "id" | "for") && !value.is_empty()) {
        out.push('.');
        cursor.write_number(out);
    }
    out.push('"');
}
