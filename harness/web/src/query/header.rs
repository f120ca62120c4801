//! A header's value of the form `main; name=value; name="value"`.

use super::form::split_at_first;

pub fn main_value(header: &[u8]) -> &[u8] {
    split_at_first(b';', header).0.trim_ascii()
}

/// The first parameter of that name, in any letter case.
///
/// A backslash escapes nothing: browsers send it bare, as in `filename="C:\notes\"`.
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
        Some(quoted) => split_at_first(b'"', quoted),
        None => {
            let (bare, rest) = split_at_first(b';', text);
            (bare.trim_ascii(), rest)
        }
    }
}
