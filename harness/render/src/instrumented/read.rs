//! Reads controls that are spelled as data.

use std::collections::BTreeMap;

use super::field::Kind;
use super::{Change, Choice, Control, Field, Form, Loop};
use crate::fields::{Fields, structured};
use crate::filling::{bad_rule, entries, expected, values};
use crate::value::Truth;
use crate::{ErrorKind, Result, Value};

pub fn keyed_control(key: &str, value: &Value) -> Result<Control> {
    control(value).map_err(|error| error.within(&format!("control `{key}`")))
}

fn control(value: &Value) -> Result<Control> {
    if let Some(control) = value.downcast_ref::<Control>() {
        return Ok(control.clone());
    }
    match value {
        Value::Null => Ok(Control::default()),
        Value::Map(_) => Keys::read(value, |keys| {
            // Once one of these is found no other key is asked for, so any other is refused.
            if let Some(rows) = keys.read_key("loop", repeat)? {
                return Ok(rows.into());
            }
            if let Some(form) = keys.read_key("form", form)? {
                return Ok(form.into());
            }
            keys.read_key("element", field)?.map_or_else(|| change(keys).map(Into::into), |field| Ok(field.into()))
        }),
        Value::List(_) => Err(bad_rule("a list is not a control; to repeat, give `loop` with `headers` and `data`")),
        _ => text(value).map(Into::into),
    }
}

/// A map, any unread key of which is refused.
struct Keys(Fields);

impl Keys {
    fn read<T>(value: &Value, read: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let mut keys = Self(Fields::new(ErrorKind::Rules, "key", value)?);
        let result = read(&mut keys)?;
        keys.0.finish().map(|()| result)
    }

    fn read_key<T>(&mut self, key: &'static str, read: impl FnOnce(&Value) -> Result<T>) -> Result<Option<T>> {
        self.0.value(key).map(|value| read(&value).map_err(|error| error.within(&format!("`{key}`")))).transpose()
    }

    fn flag(&mut self, key: &'static str) -> bool {
        self.0.value(key).is_some_and(|value| Truth::Perl.holds(&value))
    }
}

fn text(value: &Value) -> Result<String> {
    value.to_text().map(String::from).ok_or_else(|| expected("text or a number", value))
}

fn texts(value: &Value) -> Result<Vec<String>> {
    values(value, |item| if item.is_null() { Ok(String::new()) } else { text(item) })
}

/// None for a value that removes the attribute.
fn attribute(value: &Value) -> Result<Option<String>> {
    if matches!(value, Value::Null | Value::Bool(false)) { Ok(None) } else { text(value).map(Some) }
}

fn list<T>(value: &Value, noun: &str, read: impl Fn(&Value) -> Result<T>) -> Result<Vec<T>> {
    let value = structured(value);
    let items = value.as_list().ok_or_else(|| expected(&format!("a list of {noun}s"), &value))?;
    let numbered = |(item, number)| read(item).map_err(|error| error.within(&format!("{noun} {number}")));
    items.iter().zip(1_usize..).map(numbered).collect()
}

fn map<T>(value: &Value, read: impl Fn(&Value) -> Result<T>) -> Result<BTreeMap<String, T>> {
    let named = |(key, value): (&str, &Value)| match read(value) {
        Ok(read) => Ok((key.to_owned(), read)),
        Err(error) => Err(error.within(&format!("`{key}`"))),
    };
    entries(&structured(value))?.iter().map(named).collect()
}

fn change(keys: &mut Keys) -> Result<Change> {
    let change = match (keys.read_key("text", text)?, keys.read_key("raw", text)?) {
        (Some(_), Some(_)) => return Err(bad_rule("give `text` or `raw`, not both")),
        (Some(text), None) => Change::new().text(text),
        (None, Some(markup)) => Change::new().raw(markup),
        (None, None) => Change::new(),
    };
    let args = keys.read_key("args", |args| map(args, attribute))?.unwrap_or_default();
    Ok(Change { args, ..change }.remove(keys.flag("remove")).remove_tag(keys.flag("remove_tag")))
}

fn repeat(value: &Value) -> Result<Loop> {
    Keys::read(value, |keys| {
        let headers = keys.read_key("headers", |headers| list(headers, "header", text))?;
        let rows = keys.read_key("data", |rows| list(rows, "row", |row| list(row, "cell", control)))?;
        if headers.is_none() && rows.is_some() {
            return Err(bad_rule("`data` needs `headers`, to name the key of each cell"));
        }
        let mut repeat = Loop::new(headers.unwrap_or_default()).inclusive(keys.flag("inclusive"));
        repeat.rows = rows.unwrap_or_default();
        Ok(match keys.0.value("default").filter(|default| Truth::Perl.holds(default)) {
            Some(each @ Value::List(_)) => repeat.defaults(list(&each, "default", attribute)?),
            Some(one) => repeat.default(text(&one).map_err(|error| error.within("`default`"))?),
            None => repeat,
        })
    })
}

fn form(value: &Value) -> Result<Form> {
    let given = |value: &Value| {
        let all = map(value, |value| (!value.is_null()).then(|| texts(value)).transpose())?;
        Ok(all.into_iter().filter_map(|(name, values)| Some((name, values?))).collect())
    };
    Keys::read(value, |keys| {
        let fields = keys.read_key("elements", |fields| list(fields, "field", field))?;
        let mut form = Form::new().with_fields(fields.unwrap_or_default())?;
        for (key, attribute) in [("action", &mut form.action), ("method", &mut form.method), ("name", &mut form.name)] {
            *attribute = keys.read_key(key, text)?.unwrap_or_default();
        }
        form.params = keys.read_key("params", given)?.unwrap_or_default();
        form.defaults = keys.read_key("defaults", given)?.unwrap_or_default();
        form.check().map(|()| form)
    })
}

fn field(value: &Value) -> Result<Field> {
    Keys::read(value, |keys| {
        let kind = match keys.read_key("type", text)?.as_deref() {
            Some("textarea") => Kind::Textarea,
            Some("radio") => Kind::Radio,
            Some("submit") => Kind::Submit,
            Some("hidden") => Kind::Hidden,
            Some("select") => Kind::Select,
            Some("checkbox" | "multiselect") => Kind::Multiple,
            _ => Kind::Text,
        };
        Ok(Field {
            kind,
            name: keys.read_key("name", text)?.ok_or_else(|| bad_rule("a field needs a `name`"))?,
            value: keys.read_key("value", texts)?,
            default: keys.read_key("default", texts)?,
            ticked: keys.read_key("values", texts)?,
            choices: keys.read_key("data", |choices| list(choices, "option", choice))?,
            onclick: keys.read_key("onclick", text)?,
            required: keys.flag("required"),
            optional: keys.flag("optional"),
            remove: keys.flag("remove"),
        })
    })
}

fn choice(value: &Value) -> Result<Choice> {
    if value.as_map().is_none() {
        return text(value).map(Choice::from);
    }
    let given = map(value, attribute)?.into_iter().filter_map(|(name, value)| Some((name, value?)));
    let mut attributes: BTreeMap<String, String> = given.collect();
    let [text, value, selected, disabled] = ["text", "value", "selected", "disabled"].map(|it| attributes.remove(it));
    let is_on = |flag: Option<String>| flag.is_some_and(|flag| super::control::is_true(&flag));
    Ok(Choice {
        value: value.clone().or_else(|| text.clone()).unwrap_or_default(),
        text: text.or(value).unwrap_or_default(),
        selected: is_on(selected),
        disabled: is_on(disabled),
        attributes,
    })
}
