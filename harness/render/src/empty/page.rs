//! A page that is filled in from Rust.

use std::fmt::Display;
use std::path::Path;
use std::sync::Arc;

use super::changes::{Changes, Edit, Setting};
use super::outline::Outline;
use super::{Form, FormMut, compile_from};
use crate::program::{DialectOp, Op};
use crate::{Error, ErrorKind, Loader, Result, Source, Template};

/// A page, and what has been set in it. Load it once, and fill a clone for each use: clones share the scanned page.
///
/// A setter reports an unknown target at once, and then changes nothing. Setting a thing again replaces its value.
#[derive(Clone, Debug)]
pub struct Page {
    template: Template,
    pub(super) outline: Arc<Outline>,
    pub(super) changes: Changes,
}

impl Page {
    /// Scans a page.
    pub fn new(page: &str) -> Result<Self> {
        Self::load(&Loader::new(), Source::Inline(page))
    }

    /// Reads and scans a file.
    pub fn from_file(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        // The caller named this very file, so a link may lead anywhere.
        let real = path.canonicalize();
        let real =
            real.map_err(|error| Error::new(ErrorKind::Io, format!("cannot read `{}`: {error}", path.display())))?;
        let name = real.file_name().unwrap_or_default().to_string_lossy();
        Self::load(&Loader::new().root(real.parent().unwrap_or(&real)), Source::File(&name))
    }

    /// Scans a page with a loader's files, limits and caches.
    pub fn load(loader: &Loader, source: Source) -> Result<Self> {
        compile_from(loader, source)?.try_into()
    }

    /// The page as it was loaded, with nothing set. Save this, and make a page of it again with `try_from`.
    pub fn template(&self) -> &Template {
        &self.template
    }

    /// The page with all that has been set. It is an error if one target lies in content that another replaces.
    pub fn render(&self) -> Result<String> {
        let mut page = String::with_capacity(self.outline.file.text.len());
        self.changes.write(&self.outline, &mut page, |_| Ok(())).map(|()| page)
    }

    /// The text of the first `title` outside `svg`.
    pub fn title(&self) -> Result<String> {
        Ok(self.changes.text(&self.outline, self.outline.title()?))
    }

    /// Sets the title.
    pub fn set_title(&mut self, text: impl Display) -> Result<&mut Self> {
        let edit = Edit::content(&self.outline, self.outline.title()?, text.to_string())?;
        Ok(self.apply("title", [edit]))
    }

    /// Each id once, in page order.
    pub fn ids(&self) -> Vec<&str> {
        self.outline.id_names()
    }

    /// What the element with this id was set to, or else its text in the page: decoded, and without tags.
    pub fn text(&self, id: &str) -> Result<String> {
        Ok(self.changes.text(&self.outline, self.outline.by_id(id, &[])?))
    }

    /// Replaces the content of the element with this id. The text is escaped.
    pub fn set_text(&mut self, id: &str, text: impl Display) -> Result<&mut Self> {
        let edit = Edit::content(&self.outline, self.outline.by_id(id, &[])?, text.to_string())?;
        Ok(self.apply(&format!("#{id}"), [edit]))
    }

    /// An attribute of the element with this id, decoded.
    pub fn attribute(&self, id: &str, name: &str) -> Result<Option<&str>> {
        Ok(self.changes.attribute(self.outline.by_id(id, &[])?, &name.to_ascii_lowercase()))
    }

    /// Sets an attribute of the element with this id.
    pub fn set_attribute(&mut self, id: &str, name: &str, value: impl Display) -> Result<&mut Self> {
        self.change_attribute(id, name, Setting::Text(value.to_string()))
    }

    /// Adds an attribute such as `disabled` unless it is there, or removes it.
    pub fn switch_attribute(&mut self, id: &str, name: &str, on: bool) -> Result<&mut Self> {
        self.change_attribute(id, name, on.into())
    }

    /// The forms, in page order.
    pub fn forms(&self) -> impl Iterator<Item = Form<'_>> {
        self.outline.forms.iter().map(|element| Form { page: self, element })
    }

    /// The only form.
    pub fn form(&self) -> Result<Form<'_>> {
        Ok(Form { page: self, element: self.outline.only_form()? })
    }

    /// The form with this id, or else this name.
    pub fn form_named(&self, key: &str) -> Result<Form<'_>> {
        Ok(Form { page: self, element: self.outline.form(key)? })
    }

    /// The only form, to fill in.
    pub fn form_mut(&mut self) -> Result<FormMut<'_>> {
        Ok(FormMut { element: self.outline.only_form()?.clone(), rule: "form".to_owned(), page: self })
    }

    /// The form with this id, or else this name, to fill in.
    pub fn form_named_mut(&mut self, key: &str) -> Result<FormMut<'_>> {
        Ok(FormMut { element: self.outline.form(key)?.clone(), rule: format!("forms.{key}"), page: self })
    }

    fn change_attribute(&mut self, id: &str, name: &str, setting: Setting) -> Result<&mut Self> {
        let edit = Edit::any_attribute(self.outline.by_id(id, &[])?, name, setting)?;
        Ok(self.apply(&format!("#{id}"), [edit]))
    }

    pub(super) fn apply(&mut self, rule: &str, edits: impl IntoIterator<Item = Edit>) -> &mut Self {
        let rule = rule.into();
        for edit in edits {
            self.changes.add(&rule, edit);
        }
        self
    }
}

impl TryFrom<Template> for Page {
    type Error = Error;

    /// Takes a template of this dialect, such as one that was saved, with no new scan.
    fn try_from(template: Template) -> Result<Self> {
        match template.program.blocks.first().and_then(|main| main.steps.first()).map(|step| &step.op) {
            Some(Op::Dialect(DialectOp::Empty(rules))) => {
                Ok(Self { outline: rules.0.clone(), changes: Changes::default(), template })
            }
            _ => Err(Error::new(ErrorKind::Saved, "this template is of another dialect than `empty`")),
        }
    }
}
