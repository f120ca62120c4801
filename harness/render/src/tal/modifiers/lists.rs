//! The modifiers that give lists.

use super::scalar::{integer_of, text_of};
use crate::tal::bad_data;
use crate::{Map, Result, Value};

pub fn sorted(list: &Value) -> Result<Value> {
    let mut keyed = items(list)?.iter().map(|item| Ok((text_of(item)?, item))).collect::<Result<Vec<_>>>()?;
    keyed.sort_by(|(left, _), (right, _)| left.cmp(right));
    Ok(keyed.into_iter().map(|(_, item)| item.clone()).collect())
}

pub fn first_items(list: &Value, count: &Value) -> Result<Value> {
    let (items, count) = items_and_count(list, count)?;
    Ok(items.iter().take(count).cloned().collect())
}

pub fn random_items(list: &Value, count: &Value) -> Result<Value> {
    let (items, count) = items_and_count(list, count)?;
    let mut shuffled: Vec<&Value> = items.iter().collect();
    fastrand::shuffle(&mut shuffled);
    Ok(shuffled.into_iter().take(count).cloned().collect())
}

pub fn keys(value: &Value) -> Result<Value> {
    Ok(map(value)?.keys().map(Value::from).collect())
}

pub fn entries(value: &Value) -> Result<Value> {
    let entry = |(key, value): (&str, &Value)| Value::from_iter([("key", key.into()), ("val", value.clone())]);
    Ok(map(value)?.iter().map(entry).collect())
}

fn items_and_count<'v>(list: &'v Value, count: &Value) -> Result<(&'v [Value], usize)> {
    let items = if list.is_null() { &[] } else { items(list)? };
    Ok((items, usize::try_from(integer_of(count)?.max(0)).unwrap_or(usize::MAX)))
}

fn items(value: &Value) -> Result<&[Value]> {
    value.as_list().ok_or_else(|| bad_data(format!("needs a list, not {}", value.describe())))
}

fn map(value: &Value) -> Result<&Map> {
    value.as_map().ok_or_else(|| bad_data(format!("needs a map, not {}", value.describe())))
}
