//! Values as JSON text.

mod read;

use std::borrow::Cow;
use std::fmt::Write;

pub use read::{parse_data, parse_node};

use super::{Amount, Number, Value};
use crate::source::{Fault, Span};
use crate::text;

/// The one value that the text holds.
pub fn parse(text: &str) -> Result<Value, Fault> {
    Ok(parse_node(text, Span::from(0..text.len()))?.into_value())
}

/// On one line. JSON has no NaN or infinity, so those are written as strings.
pub fn compact(value: &Value) -> String {
    let mut out = String::new();
    push_value(&mut out, value, None);
    out
}

/// One item a line.
pub fn pretty(value: &Value) -> String {
    let mut out = String::new();
    push_value(&mut out, value, Some(0));
    out
}

/// The number with every digit that it was written with, where JSON can spell it so.
pub fn numeral(number: &Number) -> Cow<'_, str> {
    let is_digits = |text: &str| !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit());
    let is_json = |written: &&str| {
        let unsigned = written.strip_prefix('-').unwrap_or(written);
        let (digits, exponent) = unsigned.split_once(['e', 'E']).unwrap_or((unsigned, "0"));
        let (whole, fraction) = digits.split_once('.').unwrap_or((digits, "0"));
        [whole, fraction, exponent.trim_start_matches(['+', '-'])].into_iter().all(is_digits)
            && (whole == "0" || !whole.starts_with('0'))
    };
    number.spelling.as_deref().filter(is_json).map_or_else(|| number.amount.to_string().into(), Cow::Borrowed)
}

/// As [`compact`], but each number keeps every digit that it was written with.
pub fn verbatim(value: &Value) -> String {
    let mut out = String::new();
    match value {
        Value::Number(number) if number.spelling.is_some() && number.amount.to_f64().is_finite() => {
            out.push_str(&numeral(number))
        }
        Value::List(items) => push_items(&mut out, ['[', ']'], items, None, |out, item| out.push_str(&verbatim(item))),
        Value::Map(entries) => push_items(&mut out, ['{', '}'], entries, None, |out, (key, value)| {
            out.extend([&quoted(key), ": ", &verbatim(value)])
        }),
        _ => push_value(&mut out, value, None),
    }
    out
}

/// The text as a JSON string that holds nothing unprintable.
pub fn quoted(text: &str) -> String {
    let mut out = String::with_capacity(text.len() + 2);
    push_quoted(&mut out, text);
    out
}

/// Appends what [`quoted`] gives.
pub fn push_quoted(out: &mut String, text: &str) {
    out.push('"');
    for c in text.chars() {
        match c {
            '"' | '\\' => out.extend(['\\', c]),
            ' '..='~' => out.push(c),
            '\n' | '\r' | '\t' => text::push_escape(out, c),
            _ if text::is_unprintable(c) => drop(write!(out, "\\u{:04x}", c as u32)),
            _ => out.push(c),
        }
    }
    out.push('"');
}

fn push_value(out: &mut String, value: &Value, depth: Option<usize>) {
    let inner = depth.map(|depth| depth + 1);
    match value {
        Value::Null => out.push_str("null"),
        Value::Bool(flag) => drop(write!(out, "{flag}")),
        Value::Number(number) => match number.amount {
            Amount::Float(float) if !float.is_finite() => drop(write!(out, "\"{float}\"")),
            amount => drop(write!(out, "{amount}")),
        },
        Value::Text(text) => push_quoted(out, text),
        Value::Some(inner) => push_value(out, inner, depth),
        Value::Printed(bytes) => push_quoted(out, &text::from_bytes(bytes)),
        Value::Untyped(untyped) => match untyped.resolved() {
            Some(resolved) => push_value(out, &resolved, depth),
            None => push_quoted(out, &untyped.text),
        },
        Value::List(items) => push_items(out, ['[', ']'], items, depth, |out, item| push_value(out, item, inner)),
        Value::Map(entries) => push_items(out, ['{', '}'], entries, depth, |out, (key, value)| {
            push_quoted(out, key);
            out.push_str(": ");
            push_value(out, value, inner);
        }),
    }
}

fn push_items<T>(
    out: &mut String,
    [open, close]: [char; 2],
    items: &[T],
    depth: Option<usize>,
    push_item: impl Fn(&mut String, &T),
) {
    let break_line =
        |out: &mut String, depth: usize| out.extend(std::iter::once("\n").chain(std::iter::repeat_n("  ", depth)));
    out.push(open);
    for (index, item) in items.iter().enumerate() {
        if index > 0 {
            out.push_str(if depth.is_some() { "," } else { ", " });
        }
        if let Some(depth) = depth {
            break_line(out, depth + 1);
        }
        push_item(out, item);
    }
    if let Some(depth) = depth.filter(|_| !items.is_empty()) {
        break_line(out, depth);
    }
    out.push(close);
}
