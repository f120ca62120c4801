//! Wide integers, and how numbers print.

use std::fmt;

use serde::{Serialize, Serializer};

use super::Value;

/// An integer beyond the range of `i64`. Make one with `Value::from`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct BigInt(Box<Wide>);

#[derive(Clone, Debug, PartialEq, Eq)]
enum Wide {
    Negative(i128),
    Positive(u128),
}

impl From<i128> for Value {
    fn from(number: i128) -> Self {
        match (i64::try_from(number), u128::try_from(number)) {
            (Ok(small), _) => Self::Int(small),
            (_, Ok(positive)) => positive.into(),
            _ => Self::BigInt(BigInt(Box::new(Wide::Negative(number)))),
        }
    }
}

impl From<u128> for Value {
    fn from(number: u128) -> Self {
        i64::try_from(number).map_or_else(|_| Self::BigInt(BigInt(Box::new(Wide::Positive(number)))), Self::Int)
    }
}

impl fmt::Display for BigInt {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self.0 {
            Wide::Negative(number) => number.fmt(f),
            Wide::Positive(number) => number.fmt(f),
        }
    }
}

impl Serialize for BigInt {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match *self.0 {
            Wide::Negative(number) => serializer.serialize_i128(number),
            Wide::Positive(number) => match u64::try_from(number) {
                Ok(number) => serializer.serialize_u64(number),
                Err(_) => serializer.serialize_u128(number),
            },
        }
    }
}

/// The number that the text spells, exactly if it is an integer of up to 128 bits.
pub fn parse(text: &str) -> Option<Value> {
    let integer = text.parse::<i128>().map(Value::from).or_else(|_| text.parse::<u128>().map(Value::from));
    integer.ok().or_else(|| text.parse().ok().map(Value::Float))
}

/// The `f64` that is nearest to the number's shortest decimal form.
pub fn widen(number: f32) -> f64 {
    // No two decimals of six digits are the same `f32`, so one that gives the number back is its shortest form.
    let short = |scale: f64| {
        let digits = (f64::from(number) * scale + 0.5_f64.copysign(number.into())) as i64;
        Some(digits as f64 / scale)
            .filter(|&wide| (1..1_000_000).contains(&digits.unsigned_abs()) && wide as f32 == number)
    };
    [1e2, 1e4, 1.0].into_iter().find_map(short).unwrap_or_else(|| number.to_string().parse().unwrap_or(number.into()))
}

/// C's `%g` with this many significant digits, with Perl's spellings of `Inf`, `NaN` and negative zero.
pub fn general(number: f64, digits: usize) -> String {
    let mut usual = String::new();
    if digits == 15 && super::digits::general(number, &mut usual).is_some() {
        return usual;
    }
    if number == 0.0 {
        return "0".to_owned();
    }
    if !number.is_finite() {
        return number.to_string().replace("inf", "Inf");
    }
    // No `f64` has more significant digits than this.
    let decimals = digits.clamp(1, 800) - 1;
    let scientific = format!("{number:.decimals$e}");
    let (mantissa, exponent) = scientific.split_once('e').unwrap_or((&scientific, "0"));
    let exponent: isize = exponent.parse().unwrap_or(0);
    match decimals.checked_add_signed(-exponent) {
        Some(decimals) if exponent >= -4 => without_final_zeros(&format!("{number:.decimals$}")).to_owned(),
        _ => format!("{}e{exponent:+03}", without_final_zeros(mantissa)),
    }
}

fn without_final_zeros(decimal: &str) -> &str {
    if decimal.contains('.') { decimal.trim_end_matches('0').trim_end_matches('.') } else { decimal }
}
