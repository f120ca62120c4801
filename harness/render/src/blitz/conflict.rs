//! Decides among the actions that apply to one element. Whatever loses is never looked at again.

use std::collections::{BTreeMap, HashSet};

use super::Setting;
use super::action::{Action, Content, Edit, Function, Repeat, Side};
use super::page::{Decoded, Element};
use super::scopes::Scope;
use crate::Result;

/// Part of a rule, with the scope that its variables are read from.
pub type Scoped<'r, T> = (Scope, &'r T);

pub enum Replacement<'r> {
    Content(Scoped<'r, Content>),
    Transformed(Edited<'r>),
}

/// Text after all that could be done to it at compile time.
pub struct Edited<'r> {
    pub text: Option<String>,
    /// What remains to be called at each render, in order.
    pub functions: Vec<Scoped<'r, Function>>,
}

pub enum Attribute<'r> {
    Untouched(&'r Decoded<'r>),
    Set(Scoped<'r, Setting>),
    Edited(Edited<'r>),
}

pub fn repeats<'r>(actions: &[Scoped<'r, Action>], side: Side) -> impl Iterator<Item = Scoped<'r, Repeat>> {
    actions.iter().filter_map(move |&(scope, action)| match action {
        Action::Repeat(repeated, repeat) if *repeated == side => Some((scope, repeat)),
        _ => None,
    })
}

pub fn replacement<'r>(
    element: &Element,
    actions: &[Scoped<'r, Action>],
    side: Side,
) -> Result<Option<Replacement<'r>>> {
    let contents = actions.iter().filter_map(|&(scope, action)| match action {
        Action::Replace(replaced, content) if *replaced == side => Some((scope, content)),
        _ => None,
    });
    let best = contents.min_by_key(|(_, content)| match content {
        Content::Text(text) => (0, text.chars().count()),
        Content::Variable(_) => (1, 0),
        Content::Template(_) => (2, 0),
        Content::Markup(_) => (3, 0),
    });
    if let Some(content) = best {
        return Ok(Some(Replacement::Content(content)));
    }
    let mut edited = None;
    for &(scope, action) in actions.iter().rev() {
        let Action::Transform(transformed, function) = action else { continue };
        if *transformed == side {
            edited.get_or_insert_with(|| Edited::new(Some(element.text()))).transform(scope, function)?;
        }
    }
    Ok(edited.map(Replacement::Transformed))
}

pub fn attributes<'r>(
    element: &'r Element,
    actions: &[Scoped<'r, Action>],
) -> Result<BTreeMap<&'r str, Attribute<'r>>> {
    let mut attributes = BTreeMap::new();
    if let Some((scope, settings)) = whole_set(actions) {
        set(&mut attributes, scope, settings);
        return Ok(attributes);
    }
    attributes.extend(element.attributes.iter().map(|(name, value)| (&**name, Attribute::Untouched(value))));
    let mut removed = HashSet::new();
    for &(scope, action) in actions {
        match action {
            Action::Set(settings) => set(&mut attributes, scope, settings),
            Action::Unset(names) => removed.extend(names.iter().map(String::as_str)),
            _ => {}
        }
    }
    attributes.retain(|name, _| !removed.contains(name));
    for &(scope, action) in actions.iter().rev() {
        let Action::Edit(name, edit) = action else { continue };
        if !removed.contains(&**name) {
            let attribute = attributes.entry(name).or_insert(Attribute::Edited(Edited::new(None)));
            if let Attribute::Untouched(value) = attribute {
                *attribute = Attribute::Edited(Edited::new(Some(value.text.to_string())));
            }
            if let Attribute::Edited(edited) = attribute {
                edited.edit(scope, edit)?;
            }
        }
    }
    Ok(attributes)
}

/// The action that decides all attributes: the first with no variables, or else the smallest.
fn whole_set<'r>(actions: &[Scoped<'r, Action>]) -> Option<Scoped<'r, [(String, Setting)]>> {
    let sets = actions.iter().filter_map(|&(scope, action)| match action {
        Action::ReplaceAll(settings) => Some((scope, &settings[..])),
        _ => None,
    });
    sets.min_by_key(|(_, settings)| {
        settings.iter().any(|(_, setting)| matches!(setting, Setting::Var(_))).then_some(settings.len())
    })
}

fn set<'r>(attributes: &mut BTreeMap<&'r str, Attribute<'r>>, scope: Scope, settings: &'r [(String, Setting)]) {
    let rank = |setting: &Setting| match setting {
        Setting::Text(text) => text.chars().count(),
        Setting::Var(_) => usize::MAX,
    };
    for (name, setting) in settings {
        if !matches!(attributes.get(&**name), Some(Attribute::Set((_, earlier))) if rank(earlier) <= rank(setting)) {
            attributes.insert(name, Attribute::Set((scope, setting)));
        }
    }
}

impl<'r> Edited<'r> {
    fn new(text: Option<String>) -> Self {
        Self { text, functions: Vec::new() }
    }

    fn transform(&mut self, scope: Scope, function: &'r Function) -> Result<()> {
        match function {
            Function::AtCompile(transform) => self.text = transform.apply(self.text.as_deref())?,
            _ => self.functions.push((scope, function)),
        }
        Ok(())
    }

    fn edit(&mut self, scope: Scope, edit: &'r Edit) -> Result<()> {
        let old = self.text.as_deref().unwrap_or_default().split_ascii_whitespace();
        let words: Vec<&str> = match edit {
            Edit::Transform(function) => return self.transform(scope, function),
            Edit::AddWords(added) => {
                let mut seen = HashSet::new();
                old.chain(added.iter().map(String::as_str)).filter(|word| seen.insert(*word)).collect()
            }
            Edit::RemoveWords(removed) => old.filter(|word| !removed.iter().any(|it| it == word)).collect(),
        };
        self.text = (!words.is_empty()).then(|| words.join(" "));
        Ok(())
    }
}
