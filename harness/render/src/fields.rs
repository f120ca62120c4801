//! Reads options and rules from a [`Value`], and refuses keys that nobody asked for.

use crate::error::shorten;
use crate::{Error, ErrorKind, Map, Result, Value};

/// A map being read key by key. Null, like an empty cell for anything but text, counts as not given.
#[doc(hidden)]
pub struct Fields {
    kind: ErrorKind,
    /// What messages call a key, such as `option`.
    noun: &'static str,
    map: Map,
    known: Vec<&'static str>,
}

#[doc(hidden)]
impl Fields {
    pub fn options(value: &Value) -> Result<Self> {
        Self::new(ErrorKind::Options, "option", value)
    }

    pub fn new(kind: ErrorKind, noun: &'static str, value: &Value) -> Result<Self> {
        let map = match structured(value) {
            Value::Null => Map::new(),
            Value::Map(map) => map,
            other => return Err(Error::new(kind, format!("expected a map of {noun}s, not {}", other.describe()))),
        };
        Ok(Self { kind, noun, map, known: Vec::new() })
    }

    /// Accepts keys that have no effect.
    pub fn ignore(&mut self, keys: &[&'static str]) {
        self.known.extend(keys);
    }

    pub fn value(&mut self, key: &'static str) -> Option<Value> {
        self.known.push(key);
        self.map.get(key).filter(|value| !value.is_null()).cloned()
    }

    /// Reads a key with `read`, which gives none for a value that is not what `expected` says.
    pub fn read<T>(
        &mut self,
        key: &'static str,
        expected: &str,
        read: impl FnOnce(&Value) -> Option<T>,
    ) -> Result<Option<T>> {
        let Some(value) = self.value(key) else { return Ok(None) };
        match read(&value) {
            None if value.as_str() != Some("") => {
                let message = format!("{} `{key}` must be {expected}, not {}", self.noun, value.describe());
                Err(Error::new(self.kind, message))
            }
            found => Ok(found),
        }
    }

    pub fn flag(&mut self, key: &'static str) -> Result<Option<bool>> {
        self.read(key, "true or false", |value| match value.to_text()?.trim().to_ascii_lowercase().as_str() {
            "1" | "true" => Some(true),
            "0" | "false" => Some(false),
            _ => None,
        })
    }

    pub fn count(&mut self, key: &'static str) -> Result<Option<usize>> {
        self.read(key, "a whole number, 0 or more", |value| match value {
            Value::Bool(_) => None,
            _ => value.to_text()?.trim().parse().ok(),
        })
    }

    pub fn text(&mut self, key: &'static str) -> Result<Option<String>> {
        self.read(key, "text", owned_text)
    }

    /// One text, or a list of them.
    pub fn texts(&mut self, key: &'static str) -> Result<Option<Vec<String>>> {
        self.read(key, "text or a list of texts", |value| match structured(value) {
            Value::Null => None,
            Value::List(items) => items.iter().map(owned_text).collect(),
            one => Some(vec![owned_text(&one)?]),
        })
    }

    /// Refuses any key that was not asked for.
    pub fn finish(self) -> Result<()> {
        match self.map.keys().find(|key| !self.known.contains(key)) {
            Some(key) => Err(unknown(self.kind, self.noun, key, self.known.iter().copied())),
            None => Ok(()),
        }
    }
}

fn owned_text(value: &Value) -> Option<String> {
    value.to_text().map(String::from)
}

/// Where a list or map is wanted: text that spells one in JSON is read, and empty text is null.
pub fn structured(value: &Value) -> Value {
    match value.as_str().map(str::trim) {
        Some("") => Value::Null,
        Some(text) if text.starts_with(['[', '{']) => serde_json::from_str(text).unwrap_or_else(|_| value.clone()),
        _ => value.clone(),
    }
}

/// The error for a name that is none of the known ones.
pub fn unknown<'a>(kind: ErrorKind, noun: &str, name: &str, known: impl IntoIterator<Item = &'a str>) -> Error {
    Error::new(kind, format!("unknown {noun} `{}`{}", shorten(name, 80), suggestion(name, known)))
}

/// The end of a message: the nearest known name, or else a few of them, or else nothing.
pub fn suggestion<'a>(name: &str, known: impl IntoIterator<Item = &'a str>) -> String {
    const MOST_LISTED: usize = 12;
    let known: Vec<&str> = known.into_iter().collect();
    if let Some(nearest) = nearest(name, known.iter().copied()) {
        return format!("; did you mean `{nearest}`?");
    }
    if known.is_empty() {
        return String::new();
    }
    let listed: Vec<String> = known.iter().take(MOST_LISTED).map(|name| format!("`{name}`")).collect();
    format!("; expected one of {}{}", listed.join(", "), if known.len() > MOST_LISTED { ", ..." } else { "" })
}

/// The known name that is a likely slip away from this one.
pub fn nearest<'a>(name: &str, known: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    // Comparing is quadratic, and slips in long names show in their start.
    let comparable = |name: &str| shorten(name, 80).to_lowercase();
    let name = comparable(name);
    let slips = (name.chars().count() / 3).max(1);
    known
        .into_iter()
        .map(|candidate| (strsim::osa_distance(&name, &comparable(candidate)), candidate))
        .filter(|&(distance, _)| distance <= slips)
        .min_by_key(|&(distance, _)| distance)
        .map(|(_, candidate)| candidate)
}
