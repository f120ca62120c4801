//! The fields of a form that share one name.

use std::collections::HashSet;
use std::sync::Arc;

use super::changes::{Changes, Edit, Setting};
use super::outline::{Element, Outline, missing};
use super::scan::text_of;
use crate::filling::{Selection, TICKED, option_value};
use crate::{Error, Result};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    /// A textarea, or an input or button that takes a `value`.
    Text,
    Radio,
    Checkbox,
    Select,
    File,
}

impl Kind {
    fn of(field: &Element) -> Self {
        let types = [("radio", Self::Radio), ("checkbox", Self::Checkbox), ("file", Self::File)];
        match &*field.name {
            "select" => Self::Select,
            _ => types.into_iter().find(|(name, _)| is_input(field, name)).map_or(Self::Text, |(_, kind)| kind),
        }
    }
}

fn is_input(field: &Element, of_type: &str) -> bool {
    field.name == "input" && field.attribute("type").is_some_and(|found| found.eq_ignore_ascii_case(of_type))
}

pub struct Group<'o> {
    outline: &'o Outline,
    kind: Kind,
    /// Never empty.
    fields: Vec<&'o Arc<Element>>,
}

impl<'o> Group<'o> {
    pub fn find(outline: &'o Outline, form: &Element, name: &str) -> Result<Self> {
        let all = outline.fields_named(form, name)?;
        let has_boxes = all.iter().any(|field| matches!(Kind::of(field), Kind::Radio | Kind::Checkbox));
        let fields: Vec<_> = all.iter().filter(|field| !(has_boxes && is_input(field, "hidden"))).collect();
        let kind = Kind::of(fields[0]);
        match fields.iter().find(|field| Kind::of(field) != kind) {
            Some(other) => {
                let error = outline.refuse(other, format!("different kinds of field are named `{name}`; rename one"));
                Err(error.also_at("the first is here", &outline.file, fields[0].span.start))
            }
            None => Ok(Self { outline, kind, fields }),
        }
    }

    pub fn fill(&self, values: Vec<String>) -> Result<Vec<Edit>> {
        let (given, wanted) = (values.len(), self.fields.len());
        match self.kind {
            Kind::File => Err(self.refuse("a file input cannot be given a value".to_owned())),
            Kind::Radio | Kind::Checkbox | Kind::Select => self.choose(&values),
            Kind::Text if given != wanted => {
                Err(self.refuse(format!("expected one value for each field of this name: {wanted}, not {given}")))
            }
            Kind::Text => {
                let set = |(field, text): (&Arc<Element>, String)| match &*field.name {
                    "textarea" => Edit::content(self.outline, field, text),
                    _ => Ok(Edit::attribute(field, "value", Setting::Text(text))),
                };
                self.fields.iter().copied().zip(values).map(set).collect()
            }
        }
    }

    pub fn tick_all(&self, on: bool) -> Result<Vec<Edit>> {
        if self.kind != Kind::Checkbox {
            return Err(self.refuse(format!("only checkboxes take `{on}`; give text")));
        }
        Ok(self.fields.iter().map(|field| Edit::attribute(field, "checked", on.into())).collect())
    }

    /// The values as they now are. Of boxes, buttons and options: those that are turned on.
    pub fn values(&self, changes: &Changes) -> Vec<String> {
        let text = |field: &Arc<Element>| match &*field.name {
            "textarea" => changes.text(self.outline, field),
            _ => changes.attribute(field, "value").unwrap_or_default().to_owned(),
        };
        match self.kind {
            Kind::Text | Kind::File => self.fields.iter().copied().map(text).collect(),
            Kind::Radio | Kind::Checkbox | Kind::Select => (self.sets().into_iter())
                .flat_map(|set| set.choices)
                .filter(|(choice, _)| changes.attribute(choice, self.mark()).is_some())
                .map(|(_, value)| value)
                .collect(),
        }
    }

    fn choose(&self, values: &[String]) -> Result<Vec<Edit>> {
        let sets = self.sets();
        if values.len() > 1 && sets.iter().any(|set| !set.takes_many) {
            return Err(self.refuse(format!("this field takes at most one value, not {}", values.len())));
        }
        let offered = || sets.iter().flat_map(|set| &set.choices).map(|(_, value)| value.as_str());
        let known: HashSet<&str> = offered().collect();
        if let Some(value) = values.iter().find(|value| !known.contains(value.as_str())) {
            let error = missing("the field does not offer the value", value, offered());
            return Err(error.at(&self.outline.file, self.fields[0].span.start));
        }
        let mut edits: Vec<Edit> = self.fields.iter().map(|field| Edit::nothing(field)).collect();
        for Set { takes_many, choices } in sets {
            let mut selection = Selection::of(values);
            edits.extend(choices.into_iter().map(|(choice, value)| {
                let on = if takes_many { selection.has(&value) } else { selection.take(&value) };
                Edit::attribute(choice, self.mark(), on.into())
            }));
        }
        Ok(edits)
    }

    fn mark(&self) -> &'static str {
        if self.kind == Kind::Select { "selected" } else { "checked" }
    }

    fn sets(&self) -> Vec<Set<'o>> {
        if self.kind != Kind::Select {
            let valued = |&field: &&'o Arc<Element>| (field, field.attribute("value").unwrap_or(TICKED).to_owned());
            let choices = self.fields.iter().map(valued).collect();
            return vec![Set { takes_many: self.kind == Kind::Checkbox, choices }];
        }
        let mut unclaimed = &self.outline.options[..];
        let set = |select: &&Arc<Element>| {
            // Selects that lack end tags reach the same options, which the first one takes.
            let options = select.reaches(unclaimed);
            unclaimed = &unclaimed[unclaimed.partition_point(|option| option.span.start < select.reach)..];
            let choices = options.iter().map(|option| (option, self.value_of(option))).collect();
            Set { takes_many: select.attribute("multiple").is_some(), choices }
        };
        self.fields.iter().map(set).collect()
    }

    fn value_of(&self, option: &Element) -> String {
        let text = || option_value(&text_of("option", self.outline.source(option.span.end..option.reach)));
        option.attribute("value").map_or_else(text, String::from)
    }

    fn refuse(&self, message: String) -> Error {
        self.outline.refuse(self.fields[0], message)
    }
}

/// The boxes or buttons of one name, or the options of one select, each with its value.
struct Set<'o> {
    takes_many: bool,
    choices: Vec<(&'o Arc<Element>, String)>,
}
