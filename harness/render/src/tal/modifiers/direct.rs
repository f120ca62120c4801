//! The usual uses of modifiers, whose arguments need no work, and whose results need no allocation.

use super::{Modifier, printf, scalar, text};
use crate::escape::Escape;
use crate::program::Expr;
use crate::run::Run;
use crate::value::Truth;

/// None for a modifier that gives no flag, and for an argument that must be worked out.
pub fn flag(modifier: Modifier, arguments: &[Expr], run: &Run) -> Option<bool> {
    let [first, second] = arguments else { return None };
    let holds = |argument| run.peek_truth(argument, Truth::Perl);
    match modifier {
        Modifier::And => Some(holds(first)? & holds(second)?),
        Modifier::Or => Some(holds(first)? | holds(second)?),
        Modifier::Equal => Some(scalar::equal_texts(run.peek_text(first)?, run.peek_text(second)?)),
        _ => None,
    }
}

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
