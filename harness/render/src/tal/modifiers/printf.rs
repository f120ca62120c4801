//! Perl's `sprintf`.

use super::scalar::{integer_of, leading_integer, number_of, text_of};
use crate::limits::Limit;
use crate::tal::bad_data;
use crate::value::{NULL, digits, number};
use crate::{Limits, Result, Value};

pub fn format(format: &str, values: &[Value], limits: &Limits) -> Result<String> {
    let mut out = String::new();
    write(format, values, limits, &mut out).map(|()| out)
}

pub fn write(format: &str, values: &[Value], limits: &Limits, out: &mut String) -> Result<()> {
    let mut reader = Reader { rest: format, values, used: 0 };
    while !reader.rest.is_empty() {
        out.push_str(reader.take(|it| it != b'%'));
        let Some(after) = reader.rest.strip_prefix('%') else { break };
        reader.rest = after;
        let used = reader.used;
        match reader.conversion()? {
            Some((conversion, value)) => {
                let most = conversion.width.max(conversion.precision.unwrap_or(0));
                limits.check(Limit::OutputSize, out.len().saturating_add(most))?;
                if conversion.write_usual(value, out).is_none() {
                    out.push_str(&conversion.apply(value)?);
                }
            }
            // What is no conversion is copied.
            None => {
                out.push('%');
                (reader.rest, reader.used) = (after, used);
            }
        }
    }
    Ok(())
}

struct Reader<'a> {
    rest: &'a str,
    values: &'a [Value],
    used: usize,
}

impl<'a> Reader<'a> {
    /// Reads what follows a `%`.
    fn conversion(&mut self) -> Result<Option<(Conversion<'a>, &'a Value)>> {
        // A price is what is most often formatted.
        if let [b'.', decimals @ b'0'..=b'9', b'f', ..] = *self.rest.as_bytes() {
            self.rest = &self.rest[3..];
            let precision = Some(usize::from(decimals - b'0'));
            return Ok(Some((
                Conversion { letter: 'f', flags: "", is_left: false, width: 0, precision },
                self.value(None),
            )));
        }
        let position = self.position();
        let flags = self.take(|it| matches!(it, b'-' | b'+' | b'0' | b'#' | b' '));
        let width = self.amount()?;
        let precision = if self.skip('.') { usize::try_from(self.amount()?).ok() } else { None };
        self.take(|it| matches!(it, b'h' | b'l' | b'q' | b'L' | b'V'));
        let Some(letter) = "sdf%ciuxXobBeEFgG".bytes().map(char::from).find(|&letter| self.skip(letter)) else {
            return Ok(None);
        };
        let is_left = flags.bytes().any(|flag| flag == b'-') || width < 0;
        let width = usize::try_from(width.unsigned_abs()).unwrap_or(usize::MAX);
        let value = if letter == '%' { &NULL } else { self.value(position) };
        Ok(Some((Conversion { letter, flags, is_left, width, precision }, value)))
    }

    fn take(&mut self, wanted: impl Fn(u8) -> bool) -> &'a str {
        let taken;
        (taken, self.rest) = self.rest.split_at(self.rest.bytes().take_while(|&it| wanted(it)).count());
        taken
    }

    /// The mark is ASCII.
    fn skip(&mut self, mark: char) -> bool {
        (self.rest.bytes().next().map(char::from) == Some(mark)).then(|| self.rest = &self.rest[1..]).is_some()
    }

    /// The `2$` of `%2$s`, counted from 0.
    fn position(&mut self) -> Option<usize> {
        let (digits, after) = self.rest.split_at(self.rest.bytes().take_while(u8::is_ascii_digit).count());
        let (after, position) = (after.strip_prefix('$')?, digits.parse::<usize>().ok()?.checked_sub(1)?);
        self.rest = after;
        Some(position)
    }

    /// A width or precision: digits, or `*` for a value.
    fn amount(&mut self) -> Result<i128> {
        if self.skip('*') {
            let position = self.position();
            return integer_of(self.value(position));
        }
        Ok(match self.take(|it| it.is_ascii_digit()).as_bytes() {
            [] => 0,
            [digit] => (digit - b'0').into(),
            digits => leading_integer(&String::from_utf8_lossy(digits)),
        })
    }

    fn value(&mut self, position: Option<usize>) -> &'a Value {
        let index = position.unwrap_or(self.used);
        self.used += usize::from(position.is_none());
        self.values.get(index).unwrap_or(&NULL)
    }
}

struct Conversion<'a> {
    letter: char,
    flags: &'a str,
    is_left: bool,
    width: usize,
    precision: Option<usize>,
}

impl Conversion<'_> {
    /// As `apply`, with no allocation. It writes nothing, and gives none, unless this is one of the most common.
    fn write_usual(&self, value: &Value, out: &mut String) -> Option<()> {
        match (self.letter, self.precision, value) {
            _ if self.width > 0 || !self.flags.is_empty() => return None,
            ('s', None, Value::Text(text)) => out.push_str(text),
            ('s' | 'd', None, Value::Int(number)) => digits::integer(*number, out),
            ('f', decimals, Value::Float(number)) => digits::fixed(*number, decimals.unwrap_or(6), out)?,
            ('f', decimals, Value::Int(number)) => digits::fixed(*number as f64, decimals.unwrap_or(6), out)?,
            _ => return None,
        }
        Some(())
    }

    fn apply(&self, value: &Value) -> Result<String> {
        let zeros = self.flags.contains('0');
        let text = |text: &str| {
            let shown: String = text.chars().take(self.precision.unwrap_or(usize::MAX)).collect();
            Ok(self.pad("", &shown, zeros))
        };
        match self.letter {
            '%' => text("%"),
            's' => text(&text_of(value)?),
            'c' => {
                let character = u32::try_from(integer_of(value)?).ok().and_then(char::from_u32);
                text(&character.unwrap_or(char::REPLACEMENT_CHARACTER).to_string())
            }
            _ => match number_of(value)? {
                number if !number.is_finite() => Ok(self.pad("", &number::general(number, 1), false)),
                number if "eEfFgG".contains(self.letter) => {
                    Ok(self.pad(self.sign(number.is_sign_negative()), &self.decimal(number.abs())?, zeros))
                }
                _ => Ok(self.integer(integer_of(value)?, zeros && self.precision.is_none())),
            },
        }
    }

    fn integer(&self, number: i128, zeros: bool) -> String {
        // Perl shows a negative number's 64 bits.
        let unsigned = u128::try_from(number).unwrap_or((number as u64).into());
        let (mark, digits) = match self.letter {
            'd' | 'i' => ("", number.unsigned_abs().to_string()),
            'x' => ("0x", format!("{unsigned:x}")),
            'X' => ("0X", format!("{unsigned:X}")),
            'o' => ("0", format!("{unsigned:o}")),
            'b' => ("0b", format!("{unsigned:b}")),
            'B' => ("0B", format!("{unsigned:b}")),
            _ => ("", unsigned.to_string()),
        };
        let digits = digits.trim_start_matches('0');
        let digits = "0".repeat(self.precision.unwrap_or(1).saturating_sub(digits.len())) + digits;
        let prefix = match self.letter {
            'd' | 'i' => self.sign(number < 0),
            'o' if digits.starts_with('0') => "",
            _ if self.flags.contains('#') && (number != 0 || self.letter == 'o') => mark,
            _ => "",
        };
        self.pad(prefix, &digits, zeros)
    }

    fn decimal(&self, number: f64) -> Result<String> {
        // No `f64` has more decimals than this.
        const MOST_DECIMALS: usize = 1100;
        let (precision, keeps_point) = (self.precision.unwrap_or(6), self.flags.contains('#'));
        if precision > MOST_DECIMALS {
            return Err(bad_data(format!("cannot give a number more than {MOST_DECIMALS} decimals")));
        }
        let point = |decimals| if keeps_point && decimals == 0 { "." } else { "" };
        let fixed = |decimals: usize| format!("{number:.decimals$}{}", point(decimals));
        let scientific = |decimals: usize| {
            let text = format!("{number:.decimals$e}");
            let (mantissa, exponent) = text.split_once('e').unwrap_or((&text, "0"));
            let exponent: isize = exponent.parse().unwrap_or(0);
            (format!("{mantissa}{}e{exponent:+03}", point(decimals)), exponent)
        };
        let text = match self.letter.to_ascii_lowercase() {
            'f' => fixed(precision),
            'e' => scientific(precision).0,
            _ if !keeps_point => number::general(number, precision),
            _ => {
                let decimals = precision.saturating_sub(1);
                let (text, exponent) = scientific(decimals);
                decimals.checked_add_signed(-exponent).filter(|_| exponent >= -4).map_or(text, fixed)
            }
        };
        Ok(if self.letter.is_ascii_uppercase() { text.to_ascii_uppercase() } else { text })
    }

    fn sign(&self, is_negative: bool) -> &'static str {
        if is_negative { "-" } else { ["+", " "].into_iter().find(|sign| self.flags.contains(sign)).unwrap_or("") }
    }

    fn pad(&self, prefix: &str, body: &str, zeros: bool) -> String {
        let missing = self.width.saturating_sub(prefix.len() + body.chars().count());
        match (self.is_left, zeros) {
            (true, _) => [prefix, body, &" ".repeat(missing)].concat(),
            (false, true) => [prefix, &"0".repeat(missing), body].concat(),
            (false, false) => [&" ".repeat(missing), prefix, body].concat(),
        }
    }
}
