//! Reads rules that are spelled as data, and renders the page by them.

use std::collections::HashSet;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::changes::{Changes, Edit, Setting};
use super::fields::Group;
use super::outline::{Element, Outline};
use crate::fields::{Fields, structured};
use crate::filling::{bad_rule, check_attribute_name, entries, expected, values};
use crate::program::{Operation, Variable};
use crate::run::Run;
use crate::{ErrorKind, Map, Result, Value};

/// The whole of a compiled page. Sloppy elements overlap in any way, so they cannot be blocks.
#[derive(Debug, Serialize, Deserialize)]
pub struct Rules(pub(super) Arc<Outline>);

impl Operation for Rules {
    fn run<'a>(&'a self, run: &mut Run<'a>, out: &mut String) -> Result<()> {
        let mut reader = Reader { outline: &self.0, changes: Changes::default() };
        for (key, value) in entries(run.variable(Variable::DATA))?.iter() {
            reader.rule(key, value)?;
        }
        reader.changes.write(&self.0, out, |page| run.check_size(page))
    }
}

struct Reader<'o> {
    outline: &'o Outline,
    changes: Changes,
}

impl Reader<'_> {
    fn rule(&mut self, key: &str, value: &Value) -> Result<()> {
        let outline = self.outline;
        match key {
            "title" => self.apply(key, || Ok(vec![content(outline, outline.title()?, value)?])),
            "form" => self.form(key, named(key, outline.only_form())?, value),
            "forms" => named(key, map(value))?.iter().try_for_each(|(name, value)| {
                let rule = format!("forms.{name}");
                self.form(&rule, named(&rule, outline.form(name))?, value)
            }),
            _ => self.apply(key, || {
                let reserved = [("title", outline.title.is_some()), ("form", !outline.forms.is_empty())];
                let others: Vec<&str> = reserved.iter().filter(|(_, present)| *present).map(|(it, _)| *it).collect();
                element(outline, outline.by_id(key.strip_prefix('#').unwrap_or(key), &others)?, value)
            }),
        }
    }

    fn form(&mut self, rule: &str, form: &Arc<Element>, value: &Value) -> Result<()> {
        let outline = self.outline;
        let [action, method, fields] = named(rule, keys(value, ["action", "method", "fields"]))?;
        self.apply(rule, || Ok(vec![Edit::nothing(form)]))?;
        for (name, value) in [("action", action), ("method", method)].iter().filter(|(_, value)| !value.is_null()) {
            let edit = || Ok(vec![Edit::attribute(form, name, Setting::Text(text(value)?))]);
            self.apply(&format!("{rule}.{name}"), edit)?;
        }
        for (name, value) in named(&format!("{rule}.fields"), map(&fields))?.iter() {
            self.apply(&format!("{rule}.fields.{name}"), || match value {
                Value::Null => Ok(outline.fields_named(form, name)?.iter().map(Edit::nothing).collect()),
                Value::Bool(on) => Group::find(outline, form, name)?.tick_all(*on),
                _ => Group::find(outline, form, name)?.fill(values(value, text)?),
            })?;
        }
        Ok(())
    }

    fn apply(&mut self, rule: &str, edits: impl FnOnce() -> Result<Vec<Edit>>) -> Result<()> {
        let shared_name = rule.into();
        for edit in named(rule, edits())? {
            let offset = edit.offset();
            if let Some((what, other)) = self.changes.add(&shared_name, edit) {
                let message = format!("the rules `{other}` and `{rule}` both change {what}; drop one");
                return Err(bad_rule(message).at(&self.outline.file, offset));
            }
        }
        Ok(())
    }
}

/// Drops from the merged data and rules an id that the data spells one way, and the rules the other: `x` and `#x`.
pub fn without_overruled(merged: &Value, rules: &Value) -> Result<Value> {
    let rules = entries(rules)?;
    let ruled: HashSet<&str> = rules.keys().filter_map(id_of).collect();
    let stays = |key: &str| rules.get(key).is_some() || id_of(key).is_none_or(|id| !ruled.contains(id));
    Ok(entries(merged)?.iter().filter(|(key, _)| stays(key)).map(|(key, rule)| (key, rule.clone())).collect())
}

/// None for a reserved word.
fn id_of(key: &str) -> Option<&str> {
    (!matches!(key, "title" | "form" | "forms")).then(|| key.strip_prefix('#').unwrap_or(key))
}

fn named<T>(rule: &str, result: Result<T>) -> Result<T> {
    result.map_err(|error| error.within(&format!("rule `{rule}`")))
}

fn element(outline: &Outline, element: &Arc<Element>, value: &Value) -> Result<Vec<Edit>> {
    if value.as_map().is_none() {
        return Ok(vec![content(outline, element, value)?]);
    }
    let [new_text, attributes] = keys(value, ["text", "attrs"])?;
    let mut edits = vec![content(outline, element, &new_text)?];
    for (name, value) in map(&attributes)?.iter() {
        check_attribute_name(name)?;
        match value {
            Value::Null => {}
            Value::Bool(on) => edits.push(Edit::attribute(element, name, (*on).into())),
            _ => edits.push(Edit::attribute(element, name, Setting::Text(text(value)?))),
        }
    }
    Ok(edits)
}

fn content(outline: &Outline, element: &Arc<Element>, value: &Value) -> Result<Edit> {
    if value.is_null() { Ok(Edit::nothing(element)) } else { Edit::content(outline, element, text(value)?) }
}

fn text(value: &Value) -> Result<String> {
    let text = value.to_text().filter(|_| !matches!(value, Value::Bool(_)));
    text.map(String::from).ok_or_else(|| expected("text or a number", value))
}

fn map(value: &Value) -> Result<Map> {
    entries(&structured(value))
}

/// The values of a map that may have only these keys.
fn keys<const N: usize>(value: &Value, names: [&'static str; N]) -> Result<[Value; N]> {
    let mut fields = Fields::new(ErrorKind::Rules, "key", value)?;
    let values = names.map(|name| fields.value(name).unwrap_or_default());
    fields.finish().map(|()| values)
}
