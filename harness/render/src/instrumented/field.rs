//! The fields of a form.

use std::collections::BTreeMap;
use std::fmt::Display;

use super::Change;
use crate::Result;
use crate::value::Host;

pub type Custom = dyn Fn(&str, &[String]) -> Result<Change> + Send + Sync;

/// A field of a [`Form`](super::Form), or a control on its own, as in a loop's cell.
///
/// Its *current value* is the first given of the form's params, its own value, the form's defaults and its own default.
#[derive(Clone, Debug)]
pub struct Field {
    pub(super) kind: Kind,
    pub(super) name: String,
    pub(super) value: Option<Vec<String>>,
    pub(super) default: Option<Vec<String>>,
    pub(super) ticked: Option<Vec<String>>,
    pub(super) choices: Option<Vec<Choice>>,
    pub(super) onclick: Option<String>,
    pub(super) required: bool,
    pub(super) optional: bool,
    pub(super) remove: bool,
}

#[derive(Clone, Debug)]
pub enum Kind {
    Text,
    Textarea,
    Radio,
    Submit,
    Hidden,
    Select,
    Multiple,
    Custom(Host<Custom>),
}

macro_rules! constructors {
    ($($(#[$doc:meta])* $constructor:ident = $kind:ident,)*) => {$(
        $(#[$doc])*
        pub fn $constructor(name: impl Into<String>) -> Self {
            Self::new(Kind::$kind, name.into())
        }
    )*};
}

impl Field {
    pub(super) fn new(kind: Kind, name: String) -> Self {
        let (required, optional, remove) = Default::default();
        Self {
            kind,
            name,
            value: None,
            default: None,
            ticked: None,
            choices: None,
            onclick: None,
            required,
            optional,
            remove,
        }
    }

    constructors! {
        /// Sets `value`. It suits any input that takes text, such as a password.
        text = Text,
        /// Sets the content.
        textarea = Textarea,
        /// Ticks the button that has the current value.
        radio = Radio,
        /// Sets only the name.
        submit = Submit,
        /// Fills its element, or adds one to the form if there is none.
        hidden = Hidden,
        /// Selects the option that has the current value.
        select = Select,
        /// Selects each option that has one of the current values.
        multiselect = Multiple,
        /// Ticks each box whose value is [`ticked`](Self::ticked), or in the form's params, or else its defaults.
        checkbox = Multiple,
    }

    /// A field of your own kind. `fill` gets the element's tag name and the current values, and says what to change.
    pub fn custom(
        name: impl Into<String>,
        fill: impl Fn(&str, &[String]) -> Result<Change> + Send + Sync + 'static,
    ) -> Self {
        Self::new(Kind::Custom(Host::new(Box::new(fill))), name.into())
    }

    /// Gives it a value.
    pub fn value(self, value: impl Display) -> Self {
        self.values([value])
    }

    /// Gives a hidden field or a multiselect several values.
    pub fn values(mut self, values: impl IntoIterator<Item = impl Display>) -> Self {
        self.set_values(values);
        self
    }

    /// Gives it a value to fall back on.
    pub fn default(self, value: impl Display) -> Self {
        Self { default: Some(texts([value])), ..self }
    }

    /// The original's `values`: the boxes that are ticked whatever was submitted.
    pub fn ticked(self, values: impl IntoIterator<Item = impl Display>) -> Self {
        Self { ticked: Some(texts(values)), ..self }
    }

    /// The original's `data`: a select's options, in place of the template's.
    pub fn options(mut self, options: impl IntoIterator<Item = impl Into<Choice>>) -> Self {
        self.set_options(options);
        self
    }

    /// A select's `onclick` attribute.
    pub fn onclick(self, script: impl Into<String>) -> Self {
        Self { onclick: Some(script.into()), ..self }
    }

    /// Makes its label red. A hidden field must then have a value.
    pub fn required(self, required: bool) -> Self {
        Self { required, ..self }
    }

    /// Spares a hidden field the warning that it has no value.
    pub fn optional(self, optional: bool) -> Self {
        Self { optional, ..self }
    }

    /// Drops its element, unless it is a select or a checkbox.
    pub fn remove(self, remove: bool) -> Self {
        Self { remove, ..self }
    }

    /// Its name.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The options that it was given.
    pub fn choices(&self) -> &[Choice] {
        self.choices.as_deref().unwrap_or_default()
    }

    /// Replaces its value or values.
    pub fn set_values(&mut self, values: impl IntoIterator<Item = impl Display>) {
        self.value = Some(texts(values));
    }

    /// Replaces a select's options.
    pub fn set_options(&mut self, options: impl IntoIterator<Item = impl Into<Choice>>) {
        self.choices = Some(options.into_iter().map(Into::into).collect());
    }
}

pub fn texts(values: impl IntoIterator<Item = impl Display>) -> Vec<String> {
    values.into_iter().map(|value| value.to_string()).collect()
}

/// An option of a select. Text converts to one whose value is that text.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Choice {
    pub(super) value: String,
    pub(super) text: String,
    pub(super) selected: bool,
    pub(super) disabled: bool,
    pub(super) attributes: BTreeMap<String, String>,
}

impl Choice {
    /// An option that submits `value` and shows `text`.
    pub fn new(value: impl Display, text: impl Display) -> Self {
        let (value, text) = (value.to_string(), text.to_string());
        Self { value, text, selected: false, disabled: false, attributes: BTreeMap::new() }
    }

    /// Selects it while the field has no current value.
    pub fn selected(self, selected: bool) -> Self {
        Self { selected, ..self }
    }

    /// Disables it.
    pub fn disabled(self, disabled: bool) -> Self {
        Self { disabled, ..self }
    }

    /// Sets another attribute.
    pub fn attribute(mut self, name: impl Into<String>, value: impl Display) -> Self {
        self.attributes.insert(name.into(), value.to_string());
        self
    }

    /// What it submits.
    pub fn value(&self) -> &str {
        &self.value
    }

    /// What it shows.
    pub fn text(&self) -> &str {
        &self.text
    }
}

impl From<&str> for Choice {
    fn from(text: &str) -> Self {
        Self::new(text, text)
    }
}

impl From<String> for Choice {
    fn from(text: String) -> Self {
        text.as_str().into()
    }
}
