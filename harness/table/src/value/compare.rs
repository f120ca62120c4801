//! Holding an expected value against an actual one.

use std::borrow::Cow;
use std::collections::{BTreeMap, HashMap, HashSet};

use super::some::SOME;
use super::{Amount, Content, Nearness, Untyped, Value, json};

/// How alike two values must be.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Likeness {
    /// In every part.
    Exact,
    /// Numbers may differ by this much.
    Near(Nearness),
    /// The outermost lists may have their items in any order.
    Unordered,
    /// The actual value's maps may have more keys.
    Subset,
}

/// Whether the two are as alike as they must be.
pub fn holds(expected: &Value, actual: &Value, likeness: Likeness) -> bool {
    match (expected, actual) {
        (Value::Some(expected), Value::Some(actual)) => holds(expected, actual, likeness),
        (Value::Some(expected), _) => !matches!(actual, Value::Null) && holds(expected, actual, likeness),
        (_, Value::Some(actual)) => {
            holds(expected, actual, likeness)
                || inside_some(expected).is_some_and(|inner| holds(inner, actual, likeness))
        }
        (_, Value::Printed(bytes)) => match read_printed(expected, bytes, likeness) {
            Some(actual) => holds(expected, &actual, likeness),
            None => match expected {
                Value::Text(_) | Value::Untyped(_) | Value::Printed(_) => expected.as_bytes().as_deref() == Some(bytes),
                _ => false,
            },
        },
        (Value::Untyped(untyped), Value::Text(actual)) => untyped.bytes() == actual.as_bytes(),
        (Value::Untyped(untyped), _) => {
            read_untyped(untyped, actual).is_some_and(|expected| holds(&expected, actual, likeness))
        }
        (Value::Printed(_), _) => holds(actual, expected, likeness),
        (Value::Null, Value::Null) => true,
        (Value::Bool(expected), Value::Bool(actual)) => expected == actual,
        (Value::Text(expected), Value::Text(actual)) => expected == actual,
        (Value::Number(expected), Value::Number(actual)) => match likeness {
            Likeness::Near(nearness) => expected.amount.is_near(actual.amount, nearness),
            _ => expected.amount.equals(actual.amount),
        },
        (Value::List(expected), Value::List(actual)) if likeness == Likeness::Unordered => {
            expected.len() == actual.len() && partners(expected, actual).all(|partner| partner.is_some())
        }
        (Value::List(expected), Value::List(actual)) => {
            expected.len() == actual.len() && expected.iter().zip(actual).all(|(a, b)| holds(a, b, likeness))
        }
        (Value::Map(expected), Value::Map(actual)) => {
            let by_key = index(actual);
            // Redacting can make two keys one.
            let repeats_hold = || {
                let wanted = index(expected);
                actual.iter().all(|(key, b)| wanted.get(key.as_str()).is_none_or(|a| holds(a, b, likeness)))
            };
            (likeness == Likeness::Subset || expected.len() == actual.len())
                && (by_key.len() == actual.len() || repeats_hold())
                && expected.iter().all(|(key, a)| by_key.get(key.as_str()).is_some_and(|b| holds(a, b, likeness)))
        }
        _ => false,
    }
}

/// Whether the expected value, which holds, would also hold for `None` where the actual one has `Some`.
pub fn is_unclear(expected: &Value, actual: &Value) -> bool {
    // Most results are such, and this spares trying to read the expected cell as JSON.
    if matches!(actual, Value::Number(_) | Value::Text(_) | Value::Bool(_)) {
        return false;
    }
    match (expected.structure(), actual) {
        (Value::Some(_), _) => false,
        (_, Value::Some(inner)) => match inside_some(expected) {
            Some(inside) => !holds(inside, inner, Likeness::Exact) || is_unclear(inside, inner),
            None => holds(expected, &Value::Null, Likeness::Exact),
        },
        (Value::List(expected), Value::List(actual)) => expected.iter().zip(actual).any(|(a, b)| is_unclear(a, b)),
        (Value::Map(expected), Value::Map(parts)) if actual.has_some() => {
            let by_key = index(parts);
            expected.iter().any(|(key, a)| by_key.get(key.as_str()).is_some_and(|b| is_unclear(a, b)))
        }
        _ => false,
    }
}

/// Whether the expected value says exactly what the actual one is.
pub fn is_settled(expected: &Value, actual: &Value) -> bool {
    holds(expected, actual, Likeness::Exact) && !is_unclear(expected, actual)
}

/// The value with each bare YAML scalar as the type that it spells.
pub fn resolved(value: &Value) -> Value {
    match value {
        Value::Untyped(untyped) => untyped.resolved().unwrap_or_else(|| value.clone()),
        Value::List(items) => Value::List(items.iter().map(resolved).collect()),
        Value::Map(entries) => Value::Map(entries.iter().map(|(key, item)| (key.clone(), resolved(item))).collect()),
        _ => value.clone(),
    }
}

/// The content of `{"Some": …}`.
fn inside_some(expected: &Value) -> Option<&Value> {
    match expected.structure() {
        Value::Map(entries) if entries.len() == 1 && entries[0].0 == SOME => Some(&entries[0].1),
        _ => None,
    }
}

/// The expected value with its untyped text read as the type that the actual value has in the same place.
pub fn typed_like(expected: &Value, actual: &Value) -> Value {
    match (expected, actual) {
        (Value::Untyped(untyped), _) => {
            read_untyped(untyped, actual).map_or_else(|| Value::Text(untyped.text.clone()), Cow::into_owned)
        }
        (Value::List(expected), Value::List(actual)) => {
            let typed =
                |(at, item): (usize, &Value)| actual.get(at).map_or_else(|| item.clone(), |b| typed_like(item, b));
            Value::List(expected.iter().enumerate().map(typed).collect())
        }
        (Value::Map(expected), Value::Map(actual)) => {
            let by_key = index(actual);
            let typed = |key: &str, item: &Value| by_key.get(key).map_or_else(|| item.clone(), |b| typed_like(item, b));
            Value::Map(expected.iter().map(|(key, item)| (key.clone(), typed(key, item))).collect())
        }
        _ => expected.clone(),
    }
}

/// The actual value made to look like the expected one wherever `likeness` allows, so that a diff shows only faults.
pub fn aligned(expected: &Value, actual: &Value, likeness: Likeness) -> Value {
    match (expected.structure(), actual) {
        (_, Value::Some(_)) => actual.clone(),
        (_, Value::Printed(bytes)) => match read_printed(expected, bytes, likeness) {
            Some(actual) => aligned(expected, &actual, likeness),
            None => actual.clone(),
        },
        (Value::List(expected), Value::List(actual)) if likeness == Likeness::Unordered => {
            let partners: Vec<Option<usize>> = partners(expected, actual).collect();
            let paired: HashSet<usize> = partners.iter().flatten().copied().collect();
            let mut spare = (0..actual.len()).filter(|at| !paired.contains(at));
            let mut order: Vec<usize> =
                partners.iter().filter_map(|partner| partner.or_else(|| spare.next())).collect();
            order.extend(spare);
            Value::List(order.into_iter().map(|at| actual[at].clone()).collect())
        }
        (Value::List(expected), Value::List(actual)) => {
            let align = |(at, item): (usize, &Value)| {
                expected.get(at).map_or_else(|| item.clone(), |a| aligned(a, item, likeness))
            };
            Value::List(actual.iter().enumerate().map(align).collect())
        }
        (Value::Map(expected), Value::Map(actual)) => {
            let (wanted, found) = (index(expected), index(actual));
            let shared = expected
                .iter()
                .filter_map(|(key, a)| found.get(key.as_str()).map(|item| (key.clone(), aligned(a, item, likeness))));
            let extra =
                actual.iter().filter(|(key, _)| likeness != Likeness::Subset && !wanted.contains_key(key.as_str()));
            Value::Map(shared.chain(extra.cloned()).collect())
        }
        _ if holds(expected, actual, likeness) => typed_like(expected, actual),
        _ => actual.clone(),
    }
}

/// For each expected item, the place of an equal one that no other has taken.
fn partners(expected: &[Value], actual: &[Value]) -> impl Iterator<Item = Option<usize>> {
    // Most are spelled as their partners are, which spares a search; and those pairs are the surest.
    let mut free: BTreeMap<String, Vec<usize>> = BTreeMap::new();
    for (at, item) in actual.iter().enumerate().rev() {
        free.entry(spelling(item)).or_default().push(at);
    }
    let take = |item: &Value, places: &mut Vec<usize>| {
        places.iter().rposition(|&at| holds(item, &actual[at], Likeness::Exact)).map(|found| places.remove(found))
    };
    let alike: Vec<Option<usize>> = expected.iter().map(|item| take(item, free.get_mut(&spelling(item))?)).collect();
    let mut rest: Vec<usize> = free.into_values().flatten().collect();
    expected.iter().zip(alike).map(move |(item, partner)| partner.or_else(|| take(item, &mut rest)))
}

/// The same for most values that are equal.
fn spelling(value: &Value) -> String {
    match value {
        Value::List(items) => items.iter().map(spelling).collect::<Vec<_>>().join(","),
        Value::Map(entries) => {
            let mut parts: Vec<String> =
                entries.iter().map(|(key, part)| format!("{key}:{}", spelling(part))).collect();
            parts.sort_unstable();
            parts.join(",")
        }
        Value::Number(number) => number.amount.to_integer().unwrap_or(number.amount).to_string(),
        _ => value.to_plain().into_owned(),
    }
}

fn index(entries: &[(String, Value)]) -> HashMap<&str, &Value> {
    entries.iter().map(|(key, value)| (key.as_str(), value)).collect()
}

fn read_untyped<'a>(untyped: &'a Untyped, actual: &Value) -> Option<Cow<'a, Value>> {
    if let (Some(Content::Data(data)), None) = (untyped.content(), actual.as_text()) {
        return Some(Cow::Borrowed(data));
    }
    match actual {
        Value::List(_) if untyped.holds_bytes() && actual.as_byte_list().is_some() => {
            let byte = |&byte: &u8| Value::Number(Amount::Int(byte.into()).into());
            Some(Cow::Owned(Value::List(untyped.bytes().iter().map(byte).collect())))
        }
        Value::Null => (untyped.is_null() || untyped.text.trim() == "null").then_some(Cow::Owned(Value::Null)),
        Value::Bool(_) => untyped.as_bool().map(|flag| Cow::Owned(Value::Bool(flag))),
        Value::Number(_) => untyped.as_amount().map(|amount| Cow::Owned(Value::Number(amount.into()))),
        Value::List(_) | Value::Map(_) => untyped.as_structure().map(Cow::Borrowed),
        Value::Some(inner) => untyped.as_structure().map(Cow::Borrowed).or_else(|| read_untyped(untyped, inner)),
        Value::Text(_) | Value::Untyped(_) | Value::Printed(_) => None,
    }
}

/// Printed text as JSON, where the expectation calls for more than text.
fn read_printed(expected: &Value, bytes: &[u8], likeness: Likeness) -> Option<Value> {
    match expected {
        Value::Text(_) | Value::Printed(_) => None,
        Value::Untyped(_) if likeness == Likeness::Exact => None,
        _ => json::parse(std::str::from_utf8(bytes).ok()?).ok().filter(|value| match value {
            Value::Text(_) => false,
            Value::List(_) | Value::Map(_) => true,
            // A stream may end its line. Any other white space is a difference.
            _ => likeness != Likeness::Exact || bytes.trim_ascii() == bytes.strip_suffix(b"\n").unwrap_or(bytes),
        }),
    }
}
