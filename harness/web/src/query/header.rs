//! A header's value of the form `main; name=value; name="value"`.

use super::form::split_at_first;

pub fn main_value(header: &[u8]) -> &[u8] {
    split_at_first(b';', header).0.trim_ascii()
}

/// The first parameter of that name, in any letter case.
pub fn parameter<'a>(header: &'a [u8], wanted: &str) -> Option<&'a [u8]> {
    let mut rest = header;
    loop {
        let end = memchr::memchr2(b';', b'=', rest)?;
        let (name, has_value) = (rest[..end].trim_ascii(), rest[end] == b'=');
        rest = &rest[end + 1..];
        if has_value {
            let value;
            (value, rest) = split_value(rest);
            if name.eq_ignore_ascii_case(wanted.as_bytes()) {
                return Some(value);
            }
        }
    }
}

fn split_value(text: &[u8]) -> (&[u8], &[u8]) {
    match text.trim_ascii_start().strip_prefix(b"\"") {
        Some(quoted) => split_quoted(quoted),
        None => {
            let (bare, rest) = split_at_first(b';', text);
            (bare.trim_ascii(), rest)
        }
    }
}

/// Splits at the closing quote. Backslashes are kept, as in CGI.pm.
///
/// Some clients write a quote as `\"`, but browsers send a backslash bare, as in `filename="C:\notes\"`. So `\"`
/// closes the value only where the parameter could end.
fn split_quoted(text: &[u8]) -> (&[u8], &[u8]) {
    let mut splits = memchr::memchr_iter(b'"', text).map(|index| (&text[..index], &text[index + 1..]));
    let could_end = |rest: &[u8]| matches!(rest.trim_ascii_start(), [] | [b';', ..]);
    splits.find(|(value, rest)| !value.ends_with(b"\\") || could_end(rest)).unwrap_or((text, &[]))
}
