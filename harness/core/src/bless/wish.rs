//! What would have to be written for a row to pass.

use super::Refusal;
use crate::case::{Key, Matcher, MatcherKey, Setting, Target};
use crate::check::{self, Status};
use crate::snapshot::{self, Draft};
use crate::source::Origin;
use crate::suite::Row;
use crate::table::node::NodeKind;
use crate::value::compare::{self, Likeness};
use crate::value::{Value, json};

pub struct Wish {
    /// The exact values for the table.
    pub values: Vec<(Target, Value)>,
    pub snapshots: Vec<Draft>,
}

/// Where in a row an exact value is written.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Spot {
    pub key: Key,
    /// `equals` or `json`, if the key holds a map of matchers.
    pub matcher: Option<MatcherKey>,
}

impl Wish {
    /// For a failing or open row. All that is wrong with it must be mended, or nothing is.
    pub fn of(row: &Row) -> Result<Self, Refusal> {
        if row.outcome.as_ref().is_some_and(|outcome| check::disagreement(outcome).is_some()) {
            return Err("the reference disagrees, so either may be wrong".to_owned());
        }
        let outcome = row.outcome.as_ref().filter(|outcome| check::ended_as_expected(&row.case, Some(outcome)));
        let outcome =
            outcome.ok_or("the row did not end as it expects; mend that, or set `error`, `panic` or `exit`")?;
        let mut wish = Self { values: Vec::new(), snapshots: Vec::new() };
        if row.status == Status::Open {
            wish.values.extend(outcome.result().map(|result| (Target::Result, result.clone())));
        }
        for index in row.problems.iter().filter_map(|problem| problem.check) {
            let target = row.case.checks[index].target;
            let actual = check::actual(outcome, target).ok_or_else(|| format!("there is no {target} to write"))?;
            match &row.case.checks[index].matcher {
                Matcher::Snapshot(_) => wish.snapshots.extend(snapshot::draft(row, index)),
                Matcher::Like(..) if matches!(target, Target::Error | Target::Panic) => {
                    return Err(format!("only a snapshot of `{target}` is ever replaced; change the check by hand"));
                }
                // Aligned, a map keeps its written order, and printed JSON stays data where data was expected.
                Matcher::Like(old, Likeness::Exact) => {
                    wish.values.retain(|(earlier, _)| *earlier != target);
                    wish.values.push((target, compare::aligned(old, &actual, Likeness::Exact)));
                }
                _ => {
                    return Err(format!("a loose check of `{target}` fails, and is never replaced; change it by hand"));
                }
            }
        }
        let is_binary = |value: &Value| matches!(value, Value::Printed(bytes) if str::from_utf8(bytes).is_err());
        match wish.values.iter().find(|(_, value)| is_binary(value)) {
            Some((target, _)) => Err(format!("the {target} is not UTF-8, so no table can hold it; use `snapshot`")),
            None => Ok(wish),
        }
    }

    /// The values as the row's table spells them, on lines to follow a refusal.
    pub fn to_paste(&self, row: &Row) -> String {
        let spell = |value: &Value| match value.as_text() {
            Some(text) if row.rows.sheet.source.origin == Origin::Rust => format!("{text:?}"),
            Some(text) if row.rows.columns.is_some() && !text.contains(crate::text::is_unprintable) => {
                text.into_owned()
            }
            _ => json::compact(value),
        };
        let line = |(target, value): &(Target, Value)| format!("\nthe {target} to paste:\n{}", spell(value));
        self.values.iter().map(line).collect()
    }
}

impl Spot {
    pub fn of(key: Key) -> Self {
        Self { key, matcher: None }
    }

    /// The spots among a row's own keys that hold an exact value for `target`.
    pub fn all(own: &[Setting], target: Target) -> Vec<Self> {
        let mut spots = Vec::new();
        for setting in own.iter().filter(|setting| target_of(setting.key) == Some(target)) {
            let key = setting.key;
            let matchers = crate::case::is_matcher_cell(&setting.node).then(|| setting.node.clone().opened());
            match &matchers.as_ref().unwrap_or(&setting.node).kind {
                NodeKind::Map(entries) if key != Key::Expected => {
                    let matchers = entries.iter().filter_map(|entry| exact_matcher(&entry.key));
                    spots.extend(matchers.map(|matcher| Self { key, matcher: Some(matcher) }));
                }
                _ => spots.push(Self::of(key)),
            }
        }
        spots
    }

    /// What stands at the spot when it holds `value`.
    pub fn holding(self, value: &Value) -> Value {
        match (self.matcher, value) {
            (Some(MatcherKey::Json), _) => Value::Text(json::compact(value)),
            // A bare map would be read as matchers.
            (None, Value::Map(_)) if self.key == Key::Result => matching(MatcherKey::Equals, value.clone()),
            _ => value.clone(),
        }
    }
}

/// A map of one matcher.
pub fn matching(matcher: MatcherKey, value: Value) -> Value {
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

fn exact_matcher(word: &str) -> Option<MatcherKey> {
    [MatcherKey::Equals, MatcherKey::Json].into_iter().find(|matcher| matcher.to_string() == word)
}
