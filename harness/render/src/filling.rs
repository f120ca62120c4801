//! What the dialects that fill in a page and its forms share.

use std::collections::HashSet;

use crate::error::shorten;
use crate::{Error, ErrorKind, Map, Request, Result, Value};

/// What a browser submits for a ticked box that has no `value`.
pub const TICKED: &str = "on";

/// The values that are chosen among a field's boxes, buttons or options. They are compared as whole strings.
#[derive(Clone, Debug, Default)]
pub struct Selection(HashSet<String>);

impl Selection {
    pub fn of(values: &[String]) -> Self {
        Self(values.iter().cloned().collect())
    }

    pub fn has(&self, value: &str) -> bool {
        self.0.contains(value)
    }

    /// As `has`, but only for the first that asks.
    pub fn take(&mut self, value: &str) -> bool {
        self.0.remove(value)
    }
}

/// What a browser submits for an option that has this text and no `value`.
pub fn option_value(text: &str) -> String {
    text.split_ascii_whitespace().collect::<Vec<_>>().join(" ")
}

/// Refuses a name that a browser would read as something else, or as more than one.
pub fn check_attribute_name(name: &str) -> Result<()> {
    if name.is_empty() || name.contains(|it: char| it.is_whitespace() || it.is_control() || "\"'<>/=".contains(it)) {
        let name = shorten(name, 80);
        return Err(bad_rule(format!("{name:?} cannot name an attribute: it must be one word, with no `\"'<>/=`")));
    }
    Ok(())
}

/// A field's value, which is one item or a list of them, with each item read by `text`.
pub fn values(value: &Value, text: impl Fn(&Value) -> Result<String>) -> Result<Vec<String>> {
    value.as_list().unwrap_or(std::slice::from_ref(value)).iter().map(text).collect()
}

/// The request's data and rules as one map, in which the rules win.
pub fn rules_over_data(request: &Request) -> Result<Value> {
    let mut merged = entries(&request.data).map_err(|error| error.within("the data"))?;
    let rules = entries(&request.rules).map_err(|error| error.within("the rules"))?;
    merged.extend(rules.iter().map(|(key, rule)| (key, rule.clone())));
    Ok(merged.into())
}

/// A map. Null has no entries.
pub fn entries(value: &Value) -> Result<Map> {
    match value {
        Value::Null => Ok(Map::new()),
        Value::Map(map) => Ok(map.clone()),
        other => Err(expected("a map", other)),
    }
}

pub fn bad_rule(message: impl Into<String>) -> Error {
    Error::new(ErrorKind::Rules, message)
}

pub fn expected(what: &str, found: &Value) -> Error {
    bad_rule(format!("expected {what}, not {}", found.describe()))
}
