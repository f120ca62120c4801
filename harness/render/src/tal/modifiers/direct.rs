//! The modifiers that make text, for when it is printed at once and so needs no `Value`.

use super::{Modifier, printf, text};
use crate::escape::Escape;
use crate::program::Expr;
use crate::run::Run;

/// None for any other modifier, for an argument that must be worked out, and for an error.
pub fn text(modifier: Modifier, arguments: &[Expr], run: &Run, out: &mut String) -> Option<()> {
    let (first, rest) = arguments.split_first()?;
    let subject = || run.peek_text(first);
    match (modifier, rest) {
        (Modifier::UpperCase, []) => match subject()? {
            ascii if ascii.is_ascii() => append(ascii, out).make_ascii_uppercase(),
            other => out.push_str(&other.to_uppercase()),
        },
        (Modifier::LowerCase, []) => match subject()? {
            ascii if ascii.is_ascii() => append(ascii, out).make_ascii_lowercase(),
            other => out.extend(other.chars().flat_map(char::to_lowercase)),
        },
        (Modifier::UpperFirst, []) => match subject()? {
            ascii if ascii.get(..1).is_some() => append(ascii, out)[..1].make_ascii_uppercase(),
            other => out.push_str(&text::upper_first(other)),
        },
        // Empty text gives null.
        (Modifier::UriEscape, []) => Escape::Uri.write(subject().filter(|text| !text.is_empty())?, out),
        (Modifier::Printf, [value]) => {
            printf::write(subject()?, std::slice::from_ref(&*run.peek_value(value)?), run.limits(), out).ok()?;
        }
        _ => return None,
    }
    Some(())
}

fn append<'o>(text: &str, out: &'o mut String) -> &'o mut str {
    let start = out.len();
    out.push_str(text);
    &mut out[start..]
}
