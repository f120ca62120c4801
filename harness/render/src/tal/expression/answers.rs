//! Calls that data answers: a key such as `greet()` stands in for a method or a modifier.

use crate::error::shorten;
use crate::fields::suggestion;
use crate::tal::bad_data;
use crate::{ErrorKind, Map, Result, Value};

/// What ends the key of a method.
pub const MARK: &str = "()";

/// The key of the answer to all arguments that have none of their own.
const OTHERS: &str = "*";

/// Whether any map in the data has a method.
pub fn has_methods(data: &Value) -> bool {
    let mut unseen = vec![data];
    while let Some(value) = unseen.pop() {
        match value {
            Value::List(items) => unseen.extend(items.iter()),
            Value::Map(map) if map.keys().any(|key| key.ends_with(MARK)) => return true,
            Value::Map(map) => unseen.extend(map.iter().map(|(_, value)| value)),
            _ => {}
        }
    }
    false
}

/// The answers of a map's method. With no arguments, a plain key of its name comes first.
pub fn method<'m>(map: &'m Map, name: &str, arguments: &[Value]) -> Option<&'m Value> {
    let is_plain = arguments.is_empty() && map.get(name).is_some_and(|value| !value.is_null());
    if is_plain { None } else { map.get(&format!("{name}{MARK}")) }
}

/// The answer to one call. A map is a table of answers, unless the call has no arguments and it has no entry for that.
pub fn answer<'v>(name: &str, answers: &'v Value, arguments: &[Value]) -> Result<&'v Value> {
    let Value::Map(table) = answers else { return Ok(answers) };
    let key = key_of(arguments);
    match (key.as_deref().and_then(|key| table.get(key)).or(table.get(OTHERS)), key) {
        (Some(answer), _) => Ok(answer),
        (None, _) if arguments.is_empty() => Ok(answers),
        (None, Some(key)) => {
            let (shown, hint) = (shorten(&key, 80), suggestion(&key, table.keys()));
            Err(bad_data(format!("`{name}{MARK}` has no answer for {shown:?}, nor a \"{OTHERS}\" for others{hint}")))
        }
        (None, None) => {
            Err(bad_data(format!("`{name}{MARK}` is given a list or a map, which only a \"{OTHERS}\" can answer")))
        }
    }
}

/// A site's modifier may read its words as they stand, as in `plugin: Shop::Cart`, so they are a key too. It comes
/// after the key that their values make.
pub fn of_modifier<'v>(
    name: &str,
    answers: &'v Value,
    written: &str,
    arguments: Result<Vec<Value>>,
) -> Result<&'v Value> {
    let entry = |key: &str| answers.as_map()?.get(key);
    match arguments {
        Err(error) if error.kind() == ErrorKind::Limit => Err(error),
        Err(error) => entry(written).or(entry(OTHERS)).ok_or_else(|| {
            error.within(&format!(
                "`{name}{MARK}` has no answer for {:?}, and as arguments these fail",
                shorten(written, 80)
            ))
        }),
        Ok(arguments) => {
            let is_set = !arguments.iter().any(Value::is_null);
            let by_value = key_of(&arguments).filter(|_| is_set).and_then(|key| entry(&key));
            by_value.or(entry(written)).map_or_else(|| answer(name, answers, &arguments), Ok)
        }
    }
}

/// Null is empty. None if an argument is a list or a map.
fn key_of(arguments: &[Value]) -> Option<String> {
    let word = |argument: &Value| argument.to_text().map(String::from).or(argument.is_null().then(String::new));
    arguments.iter().map(word).collect::<Option<Vec<_>>>().map(|words| words.join(" "))
}
