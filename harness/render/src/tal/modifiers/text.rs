//! The modifiers that reshape text.

use super::scalar::integer_of;
use crate::escape::Escape;
use crate::{Result, Value};

/// Puts the first character in title case, which is not always upper case: `ß` gives `Ss`.
pub fn upper_first(text: &str) -> String {
    let mut rest = text.chars();
    let title: String = match rest.next() {
        None => String::new(),
        Some('Ǆ'..='ǆ') => "ǅ".into(),
        Some('Ǉ'..='ǉ') => "ǈ".into(),
        Some('Ǌ'..='ǌ') => "ǋ".into(),
        Some('Ǳ'..='ǳ') => "ǲ".into(),
        Some(georgian @ '\u{10D0}'..='\u{10FF}') => georgian.into(),
        Some(first) => {
            let upper = first.to_uppercase();
            upper.clone().take(1).chain(upper.skip(1).flat_map(char::to_lowercase)).collect()
        }
    };
    title + rest.as_str()
}

/// None if the part lies wholly outside the text.
pub fn substring(text: &str, start: &Value, length: &Value, dots: bool) -> Result<Option<String>> {
    let bounded = |value| integer_of(value).map(|number| number.clamp(i64::MIN.into(), i64::MAX.into()));
    let whole = text.chars().count() as i128;
    let (start, length) = (bounded(start)?, Some(bounded(length)?).filter(|&length| length != 0).unwrap_or(whole));
    let from = if start < 0 { whole + start } else { start };
    let to = if length < 0 { whole + length } else { from + length };
    let count = (to.min(whole) - from.max(0)).max(0);
    let is_inside = from <= whole && (from >= 0 || to >= 0);
    let part = is_inside.then(|| text.chars().skip(from.max(0) as usize).take(count as usize).collect::<String>());
    Ok(if dots && count >= length - start { Some(part.unwrap_or_default() + "...") } else { part })
}

pub fn uri_escape(text: &str) -> Option<String> {
    (!text.is_empty()).then(|| Escape::Uri.apply(text))
}

pub fn with_scheme(address: &str, scheme: &str) -> String {
    let is_scheme = |name: &str| {
        name.starts_with(|first: char| first.is_ascii_alphabetic())
            && name.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"+-.".contains(&byte))
    };
    match address.split_once(':') {
        Some((own, rest)) if own == scheme || is_scheme(own) && rest.starts_with("//") => address.to_owned(),
        _ if scheme.eq_ignore_ascii_case("file") => format!("{scheme}:///{address}"),
        _ => format!("{scheme}://{address}"),
    }
}
