//! The dialect's options, from `--option KEY=VALUE`.

use playtable::Error;
use playtable_render::{Map, Value};

pub fn gather(options: &[(String, String)]) -> Result<Map, Error> {
    options.iter().try_fold(Map::new(), |map, (key, value)| with_option(map, key, value))
}

/// The folders that an option names: one, a list, or a list as JSON.
pub fn folders(options: &Map, key: &str) -> Vec<String> {
    let Some(value) = options.get(key) else { return Vec::new() };
    let spelled = value.as_str().and_then(|text| serde_json::from_str(text).ok());
    let listed = value.as_list().unwrap_or(std::slice::from_ref(value));
    spelled.unwrap_or_else(|| listed.iter().filter_map(Value::as_str).map(String::from).collect())
}

pub fn key_and_value(option: &str) -> Result<(String, String), String> {
    let (key, value) = option.split_once('=').ok_or_else(|| format!("write `--option {option}=VALUE`"))?;
    Ok((key.to_owned(), value.to_owned()))
}

fn with_option(mut options: Map, key: &str, value: &str) -> Result<Map, Error> {
    let (outer, inner) = key.split_once('.').map_or((key, None), |(outer, inner)| (outer, Some(inner)));
    let nested = |map: &Map, inner: &str| match inner.contains('.') {
        true => Err(Error::usage(format!("the option `{key}` has more than one dot; give its value as JSON"))),
        false => with_option(map.clone(), inner, value).map(Value::from),
    };
    let value = match (options.get(outer), inner) {
        (None, None) => value.into(),
        (None, Some(inner)) => nested(&Map::new(), inner)?,
        (Some(Value::Map(map)), Some(inner)) => nested(map, inner)?,
        (Some(Value::List(earlier)), None) => earlier.iter().cloned().chain([value.into()]).collect(),
        (Some(earlier @ Value::Text(_)), None) => vec![earlier.clone(), value.into()].into(),
        _ => return Err(Error::usage(format!("the option `{outer}` is given both whole and in parts"))),
    };
    options.insert(outer, value);
    Ok(options)
}
