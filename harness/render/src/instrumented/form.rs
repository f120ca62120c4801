//! The control of a form.

use std::collections::{BTreeMap, HashMap};
use std::fmt::Display;

use super::Field;
use super::field::{Kind, texts};
use crate::Result;
use crate::filling::bad_rule;

/// Fills the form whose `name` is this control's key.
///
/// ```
/// use playtable_render::instrumented::{self, Controls, Field, Form};
///
/// let mut form = Form::new().action("/find").with_fields([Field::text("q").default("tea")])?;
/// form.add_params([("q", "coffee")]);
/// let template = instrumented::compile(r#"<form name="f"><input name="q"/></form>"#)?;
/// assert_eq!(
///     template.render(&Controls::new().with("f", form))?,
///     r#"<form action="/find" method="post" name="f"><input name="q" value="coffee"/></form>"#,
/// );
/// # Ok::<(), playtable_render::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Form {
    pub(super) action: String,
    pub(super) method: String,
    pub(super) name: String,
    pub(super) fields: Vec<Field>,
    positions: HashMap<String, usize>,
    pub(super) params: BTreeMap<String, Vec<String>>,
    pub(super) defaults: BTreeMap<String, Vec<String>>,
}

impl Form {
    /// A form with no fields.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets the `action`.
    pub fn action(self, action: impl Into<String>) -> Self {
        Self { action: action.into(), ..self }
    }

    /// Sets the `method`. Default: the template's, or else `post`.
    pub fn method(self, method: impl Into<String>) -> Self {
        Self { method: method.into(), ..self }
    }

    /// Writes another `name` than the one that the form is found by.
    pub fn name(self, name: impl Into<String>) -> Self {
        Self { name: name.into(), ..self }
    }

    /// The same form, with these fields [added](Self::add_field).
    pub fn with_fields(mut self, fields: impl IntoIterator<Item = Field>) -> Result<Self> {
        fields.into_iter().try_for_each(|field| self.add_field(field)).map(|()| self)
    }

    /// Adds a field. A name that the form has already is an error.
    pub fn add_field(&mut self, field: Field) -> Result<()> {
        if self.positions.contains_key(&field.name) {
            return Err(bad_rule(format!("the form has two fields named `{}`; keep one", field.name)));
        }
        self.positions.insert(field.name.clone(), self.fields.len());
        self.fields.push(field);
        Ok(())
    }

    /// The field of this name.
    pub fn field(&self, name: &str) -> Option<&Field> {
        self.fields.get(self.position(name)?)
    }

    /// The field of this name, to change. One that is put in its place must have the same name.
    pub fn field_mut(&mut self, name: &str) -> Option<&mut Field> {
        self.position(name).and_then(|position| self.fields.get_mut(position))
    }

    /// Takes a field out.
    pub fn remove_field(&mut self, name: &str) -> Option<Field> {
        let removed = self.positions.remove(name)?;
        self.positions.values_mut().filter(|position| **position > removed).for_each(|position| *position -= 1);
        Some(self.fields.remove(removed))
    }

    /// The fields, in the order they were added.
    pub fn fields(&self) -> &[Field] {
        &self.fields
    }

    /// Adds what was submitted, as names and values. A name may come many times; it loses any values from before.
    pub fn add_params(&mut self, params: impl IntoIterator<Item = (impl Into<String>, impl Display)>) {
        self.params.extend(grouped(params));
    }

    /// Adds values to fall back on, in the manner of [`add_params`](Self::add_params).
    pub fn add_defaults(&mut self, defaults: impl IntoIterator<Item = (impl Into<String>, impl Display)>) {
        self.defaults.extend(grouped(defaults));
    }

    /// The current values of the field of this name, if there is one and it has any.
    pub fn current(&self, name: &str) -> Option<&[String]> {
        Valued { field: self.field(name)?, form: Some(self) }.current()
    }

    pub(super) fn position(&self, name: &str) -> Option<usize> {
        self.positions.get(name).copied()
    }

    /// Refuses several values for a field that takes one, whether or not the page shows it.
    pub(super) fn check(&self) -> Result<()> {
        let single = |field: &&Field| !matches!(field.kind, Kind::Hidden | Kind::Multiple | Kind::Custom(_));
        self.fields.iter().filter(single).try_for_each(|field| Valued { field, form: Some(self) }.single().map(drop))
    }
}

fn grouped(pairs: impl IntoIterator<Item = (impl Into<String>, impl Display)>) -> BTreeMap<String, Vec<String>> {
    let mut grouped = BTreeMap::<_, Vec<_>>::new();
    for (name, value) in pairs {
        grouped.entry(name.into()).or_default().extend(texts([value]));
    }
    grouped
}

/// A field, with the form that may have values for it.
#[derive(Clone, Copy)]
pub struct Valued<'f> {
    pub field: &'f Field,
    pub form: Option<&'f Form>,
}

impl<'f> Valued<'f> {
    fn param(self) -> Option<&'f [String]> {
        self.form?.params.get(&self.field.name).map(Vec::as_slice)
    }

    fn fallback(self) -> Option<&'f [String]> {
        let of_form = self.form.and_then(|form| form.defaults.get(&self.field.name));
        of_form.or(self.field.default.as_ref()).map(Vec::as_slice)
    }

    pub fn current(self) -> Option<&'f [String]> {
        self.param().or(self.field.value.as_deref()).or_else(|| self.fallback())
    }

    /// What ticks boxes, which the field's own value does not.
    pub fn submitted(self) -> Option<&'f [String]> {
        self.param().or_else(|| self.fallback())
    }

    pub fn single(self) -> Result<Option<&'f str>> {
        match self.current() {
            None => Ok(None),
            Some([]) => Ok(Some("")),
            Some([value]) => Ok(Some(value)),
            Some(many) => {
                Err(bad_rule(format!("the field `{}` takes one value, but has {}", self.field.name, many.len())))
            }
        }
    }
}
