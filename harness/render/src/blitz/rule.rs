//! Rules, as Rust builds them.

use serde::Serialize;

use super::Transform;
use super::action::{Action, Content, Edit, Function, Repeat, Side};
use super::selector::Selector;
use crate::{Result, Template};

/// A CSS selector, and what to do to each element that it matches.
///
/// *Inner* actions work on an element's content, and *outer* ones on the whole element. A `variable` is a key of the
/// data or, in a loop's rules, of the row. Mistakes are reported when the rule is compiled.
#[derive(Clone, Debug, Serialize)]
#[must_use]
pub struct Rule {
    pub(super) target: Target,
    pub(super) actions: Vec<Action>,
}

#[derive(Clone, Debug, Serialize)]
pub enum Target {
    Matching(String, #[serde(skip)] Result<Selector>),
    Itself,
}

/// An attribute's new value.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub enum Setting {
    /// This text.
    Text(String),
    /// The value of this variable.
    Var(String),
}

impl Rule {
    /// A rule with no actions yet.
    pub fn new(selector: &str) -> Self {
        Self { target: Target::Matching(selector.to_owned(), Selector::parse(selector)), actions: Vec::new() }
    }

    /// Among the rules of [`repeat_outer`](Self::repeat_outer), one for the repeated element itself.
    pub fn itself() -> Self {
        Self { target: Target::Itself, actions: Vec::new() }
    }

    /// Drops the element.
    pub fn remove(self) -> Self {
        self.replace_outer_text("")
    }

    /// Empties the element.
    pub fn remove_inner(self) -> Self {
        self.replace_inner_text("")
    }

    /// Drops the element when the variable is true.
    pub fn remove_if(self, variable: impl Into<String>) -> Self {
        self.with(Action::RemoveIf(variable.into()))
    }

    /// Replaces the content with text.
    pub fn replace_inner_text(self, text: impl Into<String>) -> Self {
        self.with(Action::Replace(Side::Inner, Content::Text(text.into())))
    }

    /// Replaces the element with text.
    pub fn replace_outer_text(self, text: impl Into<String>) -> Self {
        self.with(Action::Replace(Side::Outer, Content::Text(text.into())))
    }

    /// Replaces the content with a variable's text.
    pub fn replace_inner_var(self, variable: impl Into<String>) -> Self {
        self.with(Action::Replace(Side::Inner, Content::Variable(variable.into())))
    }

    /// Replaces the element with a variable's text.
    pub fn replace_outer_var(self, variable: impl Into<String>) -> Self {
        self.with(Action::Replace(Side::Outer, Content::Variable(variable.into())))
    }

    /// Replaces the content with a template of any dialect, whose data is the innermost row there, or else all data.
    pub fn replace_inner_template(self, template: &Template) -> Self {
        self.with(Action::Replace(Side::Inner, Content::Template(template.clone())))
    }

    /// Replaces the element with a template, as [`replace_inner_template`](Self::replace_inner_template) does content.
    pub fn replace_outer_template(self, template: &Template) -> Self {
        self.with(Action::Replace(Side::Outer, Content::Template(template.clone())))
    }

    /// Replaces the content with the [`Markup`](super::Markup) in a variable, or a list of them. A string is escaped.
    #[doc(alias = "replace_inner_dyn_builder")]
    pub fn replace_inner_markup(self, variable: impl Into<String>) -> Self {
        self.with(Action::Replace(Side::Inner, Content::Markup(variable.into())))
    }

    /// Replaces the element with the [`Markup`](super::Markup) in a variable, or a list of them. A string is escaped.
    #[doc(alias = "replace_outer_dyn_builder")]
    pub fn replace_outer_markup(self, variable: impl Into<String>) -> Self {
        self.with(Action::Replace(Side::Outer, Content::Markup(variable.into())))
    }

    /// Replaces the content with what the closure makes of all the text in it, once, when the page is compiled.
    #[doc(alias = "transform_inner_sub")]
    pub fn transform_inner(self, change: impl Fn(&str) -> Result<String> + Send + Sync + 'static) -> Self {
        self.with(Action::Transform(Side::Inner, Function::AtCompile(Transform::text(change))))
    }

    /// Replaces the element with what the closure makes of all the text in it, once, when the page is compiled.
    #[doc(alias = "transform_outer_sub")]
    pub fn transform_outer(self, change: impl Fn(&str) -> Result<String> + Send + Sync + 'static) -> Self {
        self.with(Action::Transform(Side::Outer, Function::AtCompile(Transform::text(change))))
    }

    /// Changes an attribute once, when the page is compiled. `None` is no attribute, both before and after.
    #[doc(alias = "transform_attribute_sub")]
    pub fn transform_attribute(
        self,
        name: &str,
        change: impl Fn(Option<&str>) -> Result<Option<String>> + Send + Sync + 'static,
    ) -> Self {
        self.edit(name, Edit::Transform(Function::AtCompile(Transform::attribute(change))))
    }

    /// As [`transform_inner`](Self::transform_inner), at each render. The template then cannot be saved.
    pub fn transform_inner_at_render(self, change: impl Fn(&str) -> Result<String> + Send + Sync + 'static) -> Self {
        self.with(Action::Transform(Side::Inner, Function::AtRender(Transform::text(change))))
    }

    /// As [`transform_outer`](Self::transform_outer), at each render. The template then cannot be saved.
    pub fn transform_outer_at_render(self, change: impl Fn(&str) -> Result<String> + Send + Sync + 'static) -> Self {
        self.with(Action::Transform(Side::Outer, Function::AtRender(Transform::text(change))))
    }

    /// As [`transform_attribute`](Self::transform_attribute), at each render. The template then cannot be saved.
    pub fn transform_attribute_at_render(
        self,
        name: &str,
        change: impl Fn(Option<&str>) -> Result<Option<String>> + Send + Sync + 'static,
    ) -> Self {
        self.edit(name, Edit::Transform(Function::AtRender(Transform::attribute(change))))
    }

    /// As [`transform_inner`](Self::transform_inner), at each render, with the [`Transform`] in a variable.
    pub fn transform_inner_var(self, variable: impl Into<String>) -> Self {
        self.with(Action::Transform(Side::Inner, Function::Variable(variable.into())))
    }

    /// As [`transform_outer`](Self::transform_outer), at each render, with the [`Transform`] in a variable.
    pub fn transform_outer_var(self, variable: impl Into<String>) -> Self {
        self.with(Action::Transform(Side::Outer, Function::Variable(variable.into())))
    }

    /// As [`transform_attribute`](Self::transform_attribute), at each render, with the [`Transform`] in a variable.
    pub fn transform_attribute_var(self, name: &str, variable: impl Into<String>) -> Self {
        self.edit(name, Edit::Transform(Function::Variable(variable.into())))
    }

    /// Sets an attribute to text.
    pub fn set_attribute_text(self, name: &str, text: impl Into<String>) -> Self {
        self.set_attributes([(name, Setting::Text(text.into()))])
    }

    /// Sets an attribute to a variable's text.
    pub fn set_attribute_var(self, name: &str, variable: impl Into<String>) -> Self {
        self.set_attributes([(name, Setting::Var(variable.into()))])
    }

    /// Sets several attributes.
    pub fn set_attributes(self, settings: impl IntoIterator<Item = (impl AsRef<str>, Setting)>) -> Self {
        self.with(Action::Set(lowered(settings)))
    }

    /// Sets these attributes, and drops all others.
    pub fn replace_all_attributes(self, settings: impl IntoIterator<Item = (impl AsRef<str>, Setting)>) -> Self {
        self.with(Action::ReplaceAll(lowered(settings)))
    }

    /// Drops every attribute.
    pub fn remove_all_attributes(self) -> Self {
        self.with(Action::ReplaceAll(Vec::new()))
    }

    /// Drops these attributes.
    pub fn remove_attribute(self, names: impl IntoIterator<Item = impl AsRef<str>>) -> Self {
        self.with(Action::Unset(names.into_iter().map(|name| name.as_ref().to_ascii_lowercase()).collect()))
    }

    /// Adds words to an attribute, and drops any repeats.
    pub fn add_attribute_word(self, name: &str, words: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.edit(name, Edit::AddWords(words.into_iter().map(Into::into).collect()))
    }

    /// Drops words from an attribute, and the attribute if none is left.
    pub fn remove_attribute_word(self, name: &str, words: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.edit(name, Edit::RemoveWords(words.into_iter().map(Into::into).collect()))
    }

    /// Adds words to `class`.
    pub fn add_class(self, words: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.add_attribute_word("class", words)
    }

    /// Drops words from `class`.
    pub fn remove_class(self, words: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.remove_attribute_word("class", words)
    }

    /// Writes the element once for each row of a list. The rules see its descendants and [`itself`](Self::itself).
    pub fn repeat_outer(self, variable: impl Into<String>, rules: impl IntoIterator<Item = Self>) -> Self {
        self.with(Action::Repeat(Side::Outer, Repeat { list: variable.into(), rules: rules.into_iter().collect() }))
    }

    /// Writes the content once for each row of a list. The rules see only the element's descendants.
    pub fn repeat_inner(self, variable: impl Into<String>, rules: impl IntoIterator<Item = Self>) -> Self {
        self.with(Action::Repeat(Side::Inner, Repeat { list: variable.into(), rules: rules.into_iter().collect() }))
    }

    /// In a rule of [`repeat_inner`](Self::repeat_inner): drops the element from the first row's copy.
    pub fn separator(self) -> Self {
        self.with(Action::Separator)
    }

    fn edit(self, name: &str, edit: Edit) -> Self {
        self.with(Action::Edit(name.to_ascii_lowercase(), edit))
    }

    fn with(mut self, action: Action) -> Self {
        self.actions.push(action);
        self
    }
}

fn lowered(settings: impl IntoIterator<Item = (impl AsRef<str>, Setting)>) -> Vec<(String, Setting)> {
    settings.into_iter().map(|(name, setting)| (name.as_ref().to_ascii_lowercase(), setting)).collect()
}
