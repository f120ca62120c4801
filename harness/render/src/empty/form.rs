//! A page's form, to read or to fill in.

use std::fmt::Display;
use std::sync::Arc;

use super::Page;
use super::changes::{Edit, Setting};
use super::fields::Group;
use super::outline::Element;
use crate::Result;

/// A form of a [`Page`], as it now is.
#[derive(Clone, Copy, Debug)]
pub struct Form<'p> {
    pub(super) page: &'p Page,
    pub(super) element: &'p Element,
}

impl<'p> Form<'p> {
    /// The `id` that the page gives it.
    pub fn id(self) -> Option<&'p str> {
        self.element.attribute("id")
    }

    /// The `name` that the page gives it.
    pub fn name(self) -> Option<&'p str> {
        self.element.attribute("name")
    }

    /// Its `action`.
    pub fn action(self) -> Option<&'p str> {
        self.page.changes.attribute(self.element, "action")
    }

    /// Its `method`.
    pub fn method(self) -> Option<&'p str> {
        self.page.changes.attribute(self.element, "method")
    }

    /// The name of each field once, in page order.
    pub fn fields(self) -> Vec<&'p str> {
        self.page.outline.field_names(self.element)
    }

    /// The first of a field's [`values`](Self::values).
    pub fn value(self, field: &str) -> Result<Option<String>> {
        self.values(field).map(|values| values.into_iter().next())
    }

    /// The value of each field of this name. Of boxes, buttons and options: those that are checked or selected.
    pub fn values(self, field: &str) -> Result<Vec<String>> {
        Ok(Group::find(&self.page.outline, self.element, field)?.values(&self.page.changes))
    }
}

/// A form of a [`Page`], to fill in.
#[derive(Debug)]
pub struct FormMut<'p> {
    pub(super) page: &'p mut Page,
    pub(super) element: Arc<Element>,
    /// How messages name it.
    pub(super) rule: String,
}

impl FormMut<'_> {
    /// Sets the `action`.
    pub fn set_action(&mut self, action: impl Display) -> &mut Self {
        self.set_attribute("action", action.to_string())
    }

    /// Sets the `method`.
    pub fn set_method(&mut self, method: impl Display) -> &mut Self {
        self.set_attribute("method", method.to_string())
    }

    /// Sets a field's text, or chooses the box, button or option that has this value.
    pub fn set_value(&mut self, field: &str, value: impl Display) -> Result<&mut Self> {
        self.set_values(field, [value])
    }

    /// Gives a value to each text field of this name, or chooses these boxes or options and no others.
    pub fn set_values(&mut self, field: &str, values: impl IntoIterator<Item = impl Display>) -> Result<&mut Self> {
        self.fill(field, |group| group.fill(values.into_iter().map(|value| value.to_string()).collect()))
    }

    /// Leaves no box, button or option of this name chosen.
    pub fn clear(&mut self, field: &str) -> Result<&mut Self> {
        self.fill(field, |group| group.fill(Vec::new()))
    }

    /// Ticks all the checkboxes of this name, or none.
    pub fn set_checked(&mut self, field: &str, checked: bool) -> Result<&mut Self> {
        self.fill(field, |group| group.tick_all(checked))
    }

    fn set_attribute(&mut self, name: &str, text: String) -> &mut Self {
        self.page.apply(&format!("{}.{name}", self.rule), [Edit::attribute(&self.element, name, Setting::Text(text))]);
        self
    }

    fn fill(&mut self, field: &str, edits: impl FnOnce(&Group) -> Result<Vec<Edit>>) -> Result<&mut Self> {
        let rule = format!("{}.fields.{field}", self.rule);
        let edits = Group::find(&self.page.outline, &self.element, field).and_then(|group| edits(&group));
        self.page.apply(&rule, edits.map_err(|error| error.within(&format!("rule `{rule}`")))?);
        Ok(self)
    }
}
