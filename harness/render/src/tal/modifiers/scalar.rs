//! Values as Perl takes them for text and for numbers.

use std::borrow::Cow;

use crate::tal::bad_data;
use crate::{Result, Value};

/// Null is empty. The message of an error lacks its subject.
pub fn text_of(value: &Value) -> Result<Cow<'_, str>> {
    let text = value.to_text().or(value.is_null().then_some(Cow::Borrowed("")));
    text.ok_or_else(|| bad_data(format!("needs text or a number, not {}", value.describe())))
}

pub fn number_of(value: &Value) -> Result<f64> {
    match value {
        Value::Float(number) => Ok(*number),
        _ => Ok(leading_number(&text_of(value)?).parse().unwrap_or(0.0)),
    }
}

/// Less any fraction.
pub fn integer_of(value: &Value) -> Result<i128> {
    match value {
        Value::Float(number) => Ok(*number as i128),
        _ => Ok(leading_integer(&text_of(value)?)),
    }
}

pub fn leading_integer(text: &str) -> i128 {
    let number = leading_number(text);
    number.parse().unwrap_or_else(|_| number.parse::<f64>().map_or(0, |number| number as i128))
}

/// The start of the text that looks like a decimal number.
fn leading_number(text: &str) -> &str {
    let text = text.trim_ascii_start();
    let after_one = |from: usize, marks: &[char]| from + usize::from(text[from..].starts_with(marks));
    let after_digits = |from: usize| from + text[from..].bytes().take_while(u8::is_ascii_digit).count();
    let mantissa = after_digits(after_one(after_digits(after_one(0, &['+', '-'])), &['.']));
    if !text[mantissa..].starts_with(['e', 'E']) {
        return &text[..mantissa];
    }
    let exponent = after_one(mantissa + 1, &['+', '-']);
    &text[..Some(after_digits(exponent)).filter(|&end| end > exponent).unwrap_or(mantissa)]
}

pub fn equal(left: &Value, right: &Value) -> bool {
    let (Ok(left), Ok(right)) = (text_of(left), text_of(right)) else { return left == right };
    equal_texts(&left, &right)
}

pub fn equal_texts(left: &str, right: &str) -> bool {
    let is_digits = |text: &str| !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit());
    left == right
        || is_digits(left) && is_digits(right) && left.trim_start_matches('0') == right.trim_start_matches('0')
}
