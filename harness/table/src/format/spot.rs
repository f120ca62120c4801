//! Where in a row blessing writes.

use super::Editable;
use crate::document::columns::Shape;
use crate::key::{Key, Setting, Target};
use crate::matcher::{ExactKey, is_matcher_cell};
use crate::value::node::NodeKind;
use crate::value::{Value, json};
use crate::words::Word;

/// Where in a row an exact value is written.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Spot {
    /// The row key.
    pub key: Key,
    /// The matcher, if the key holds a map of matchers.
    pub matcher: Option<ExactKey>,
}

impl Spot {
    /// The key itself, with no matcher in it.
    pub fn of(key: Key) -> Self {
        Self { key, matcher: None }
    }

    /// The spots among a row's own keys that hold an exact value for `target`.
    pub fn all(own: &[Setting], target: Target) -> Vec<Self> {
        let mut spots = Vec::new();
        for setting in own.iter().filter(|setting| target_of(setting.key) == Some(target)) {
            let key = setting.key;
            let matchers = is_matcher_cell(&setting.node).then(|| setting.node.clone().opened());
            match &matchers.as_ref().unwrap_or(&setting.node).kind {
                NodeKind::Map(entries) if key != Key::Expected => {
                    let matchers = entries.iter().filter_map(|entry| ExactKey::from_word(&entry.key));
                    let matchers = matchers.filter(|matcher| ExactKey::LITERAL.contains(matcher));
                    spots.extend(matchers.map(|matcher| Self { key, matcher: Some(matcher) }));
                }
                _ => spots.push(Self::of(key)),
            }
        }
        spots
    }

    /// Whether a row with these keys of its own has something there.
    pub fn is_among(self, own: &[Setting]) -> bool {
        let Some(setting) = own.iter().find(|setting| setting.key == self.key) else { return false };
        self.matcher.is_none_or(|matcher| setting.node.clone().into_value().get(matcher.word()).is_some())
    }

    /// What stands at the spot when it holds `value`.
    pub fn holding(self, value: &Value) -> Value {
        match (self.matcher, value) {
            (Some(ExactKey::Json), _) => Value::Text(json::compact(value)),
            // A bare map would be read as matchers.
            (None, Value::Map(_)) if self.key == Key::Result => matching(ExactKey::Equals, value.clone()),
            _ => value.clone(),
        }
    }
}

/// A map of one matcher.
pub fn matching(matcher: ExactKey, value: Value) -> Value {
    Value::Map(vec![(matcher.to_string(), value)])
}

/// What the key checks, if it is one that blessing may change.
pub fn target_of(key: Key) -> Option<Target> {
    match key {
        Key::Expected | Key::Result => Some(Target::Result),
        Key::Stdout => Some(Target::Stdout),
        Key::Stderr => Some(Target::Stderr),
        _ => None,
    }
}

impl Editable<'_> {
    /// Whether the key can be set with no new column, as it always can in a format that nests.
    pub fn has_column(&self, key: Key) -> bool {
        self.columns.is_none_or(|columns| columns.shape(key).is_some())
    }

    /// Where a row that has no check gets its result. `None` if a column must be added first.
    pub fn result_spot(&self) -> Option<Spot> {
        if self.has_column(Key::Expected) {
            return Some(Spot::of(Key::Expected));
        }
        match self.columns?.shape(Key::Result)? {
            Shape::Column(_) => Some(Spot::of(Key::Result)),
            fields => ExactKey::LITERAL
                .iter()
                .find(|matcher| fields.field(matcher.word()).is_some())
                .map(|&matcher| Spot { key: Key::Result, matcher: Some(matcher) }),
        }
    }
}
