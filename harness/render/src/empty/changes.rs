//! The changes to a page, and the page that comes of them.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::outline::{Content, Element, Outline};
use super::scan::text_of;
use super::start_tag;
use crate::Result;
use crate::escape::Escape;
use crate::filling::check_attribute_name;

/// One thing that a rule does to one element.
pub struct Edit {
    element: Arc<Element>,
    action: Action,
}

enum Action {
    Nothing,
    Content(String),
    Attribute(String, Setting),
}

#[derive(Clone, Debug)]
pub enum Setting {
    Text(String),
    On,
    Off,
}

impl From<bool> for Setting {
    fn from(on: bool) -> Self {
        if on { Self::On } else { Self::Off }
    }
}

impl Edit {
    /// Changes nothing, but the element must outlast the other rules.
    pub fn nothing(element: &Arc<Element>) -> Self {
        Self { element: element.clone(), action: Action::Nothing }
    }

    pub fn content(outline: &Outline, element: &Arc<Element>, text: String) -> Result<Self> {
        let name = &*element.name;
        let problem = match element.content {
            _ if matches!(name, "script" | "style") => "holds code, for which no text can be escaped",
            Content::Void => "has no content; set an attribute, or give it an end tag",
            Content::Unended => "has no end tag; add one",
            Content::Until(_) => return Ok(Self { element: element.clone(), action: Action::Content(text) }),
        };
        Err(outline.refuse(element, format!("this `<{name}>` takes no text: it {problem}")))
    }

    /// For a name that is known to be sound.
    pub fn attribute(element: &Arc<Element>, name: &str, setting: Setting) -> Self {
        Self { element: element.clone(), action: Action::Attribute(name.to_owned(), setting) }
    }

    pub fn any_attribute(element: &Arc<Element>, name: &str, setting: Setting) -> Result<Self> {
        check_attribute_name(name).map(|()| Self::attribute(element, name, setting))
    }

    pub fn offset(&self) -> usize {
        self.element.span.start
    }
}

/// By the offset of each element.
#[derive(Clone, Debug, Default)]
pub struct Changes(BTreeMap<usize, Changed>);

#[derive(Clone, Debug)]
struct Changed {
    element: Arc<Element>,
    /// The first that reached the element.
    rule: Arc<str>,
    content: Option<(String, Arc<str>)>,
    /// By name in lower case.
    attributes: BTreeMap<String, NewAttribute>,
}

#[derive(Clone, Debug)]
pub struct NewAttribute {
    /// As the rule spells it.
    pub name: String,
    pub setting: Setting,
    rule: Arc<str>,
}

impl Changes {
    /// If this undoes an earlier edit, it gives what was changed twice, and the earlier rule.
    pub fn add(&mut self, rule: &Arc<str>, Edit { element, action }: Edit) -> Option<(String, Arc<str>)> {
        let unchanged = |element| Changed { element, rule: rule.clone(), content: None, attributes: BTreeMap::new() };
        let changed = self.0.entry(element.span.start).or_insert_with(|| unchanged(element));
        match action {
            Action::Nothing => None,
            Action::Content(text) => {
                changed.content.replace((text, rule.clone())).map(|(_, earlier)| ("the content".to_owned(), earlier))
            }
            Action::Attribute(name, setting) => {
                let key = name.to_ascii_lowercase();
                let earlier = changed.attributes.insert(key, NewAttribute { name, setting, rule: rule.clone() })?;
                Some((format!("the attribute `{}`", earlier.name), earlier.rule))
            }
        }
    }

    /// An attribute as it now is. The name is in lower case.
    pub fn attribute<'c>(&'c self, element: &'c Element, name: &str) -> Option<&'c str> {
        let Some(new) = self.0.get(&element.span.start).and_then(|changed| changed.attributes.get(name)) else {
            return element.attribute(name);
        };
        match &new.setting {
            Setting::Text(text) => Some(text),
            Setting::On => element.attribute(name).or(Some(&new.name)),
            Setting::Off => None,
        }
    }

    /// An element's text as it now is.
    pub fn text(&self, outline: &Outline, element: &Element) -> String {
        match (self.0.get(&element.span.start).and_then(|changed| changed.content.as_ref()), &element.content) {
            (Some((text, _)), _) => text.clone(),
            (None, Content::Until(end)) => {
                let content = outline.source(element.span.end..*end);
                let shown = ["\r\n", "\n", "\r"].iter().find_map(|newline| content.strip_prefix(newline));
                text_of(&element.name, shown.filter(|_| drops_first_newline(element)).unwrap_or(content))
            }
            (None, Content::Void | Content::Unended) => String::new(),
        }
    }

    /// Writes the page. `check` is given it after each element.
    pub fn write(&self, outline: &Outline, out: &mut String, check: impl Fn(&str) -> Result<()>) -> Result<()> {
        let (mut copied, mut replaced) = (0, None);
        for Changed { element, rule, content, attributes } in self.0.values() {
            if let Some((offset, other)) = replaced.filter(|_| element.span.start < copied) {
                let message = format!("rule `{rule}`: its target is in the content that `{other}` replaces; drop one");
                return Err(outline.refuse(element, message).also_at("that element opens here", &outline.file, offset));
            }
            out.push_str(outline.source(copied..element.span.start));
            start_tag::write(outline, element, attributes, out);
            copied = element.span.end;
            if let (Some((text, rule)), Content::Until(end)) = (content, &element.content) {
                if drops_first_newline(element) && text.starts_with(['\n', '\r']) {
                    out.push('\n');
                }
                Escape::Angles.write(text, out);
                (copied, replaced) = (*end, Some((element.span.start, rule)));
            }
            check(out)?;
        }
        out.push_str(outline.source(copied..outline.file.text.len()));
        Ok(())
    }
}

/// Whether browsers drop a newline at the start of its content.
fn drops_first_newline(element: &Element) -> bool {
    matches!(&*element.name, "textarea" | "pre")
}
