//! Numbers that lose nothing: integers of any length, and the spelling that was typed.

use std::borrow::Cow;
use std::fmt;

use super::long;

/// A number, and how it was written if it comes from a table.
#[derive(Debug, Clone)]
pub struct Number {
    /// Its value.
    pub amount: Amount,
    /// As it was typed, such as `1.10` or `0xFF`.
    pub spelling: Option<Box<str>>,
}

/// A number's value.
#[derive(Debug, Clone, Copy)]
pub enum Amount {
    /// Any integer that fits.
    Int(i128),
    /// An integer above `i128::MAX`.
    Huge(u128),
    /// An integer beyond those, in decimal.
    Long(&'static str),
    /// A finite result of this type, to which what is expected of it is rounded.
    Single(f32),
    /// Any other number.
    Float(f64),
}

/// How far a number may be from the one that is expected.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Nearness {
    /// What rounding explains.
    Usual,
    /// This much, as a difference or as a share of the larger.
    Tolerance(f64),
    /// Either of these.
    Bounds {
        /// As a difference.
        within: f64,
        /// As a share of the expected number.
        relative: f64,
    },
}

const USUAL_TOLERANCE: f64 = 1e-9;
/// Without it, the usual tolerance would make all tiny numbers equal.
const USUAL_SHARE: f64 = 0.01;

impl Number {
    /// A number that was typed as `written`.
    pub fn spelled(amount: Amount, written: &str) -> Self {
        Self { amount, spelling: Some(written.into()) }
    }

    /// As it was typed, or else in its shortest spelling.
    pub fn written(&self) -> Cow<'_, str> {
        self.spelling.as_deref().map_or_else(|| Cow::Owned(self.amount.to_string()), Cow::Borrowed)
    }
}

impl From<Amount> for Number {
    fn from(amount: Amount) -> Self {
        Self { amount, spelling: None }
    }
}

impl Amount {
    /// `Int` if it fits, and else `Huge`.
    pub fn unsigned(number: u128) -> Self {
        i128::try_from(number).map_or(Self::Huge(number), Self::Int)
    }

    /// `Single` if it is finite.
    pub fn single(number: f32) -> Self {
        if number.is_finite() { Self::Single(number) } else { Self::Float(number.into()) }
    }

    /// Reads a decimal integer or float, `inf` or `NaN`. A float too large to hold is refused.
    pub fn parse(text: &str) -> Option<Self> {
        if let Ok(number) = text.parse::<i64>() {
            return Some(Self::Int(number as i128));
        }
        let integer = text.parse().map(Self::Int).or_else(|_| text.parse().map(Self::Huge));
        integer.ok().or_else(|| long::read(text).map(Self::Long)).or_else(|| {
            let float = text.parse::<f64>().ok()?;
            (float.is_finite() || !text.contains(|c: char| c.is_ascii_digit())).then_some(Self::Float(float))
        })
    }

    /// The nearest float.
    pub fn to_f64(self) -> f64 {
        match self {
            Self::Int(number) => number as f64,
            Self::Huge(number) => number as f64,
            Self::Long(digits) => digits.parse().unwrap_or(f64::NAN),
            // Through its shortest decimal, so that `0.1_f32` is the 0.1 of a table.
            Self::Single(number) => number.to_string().parse().unwrap_or(number.into()),
            Self::Float(number) => number,
        }
    }

    /// The same number as an integer, if it is exactly one.
    pub fn to_integer(self) -> Option<Self> {
        match self {
            Self::Single(_) => Self::Float(self.to_f64()).to_integer(),
            Self::Float(number) if number.fract() != 0.0 => None,
            Self::Float(number) if (0.0..u128::MAX as f64).contains(&number) => Some(Self::unsigned(number as u128)),
            Self::Float(number) => (i128::MIN as f64..0.0).contains(&number).then_some(Self::Int(number as i128)),
            integer => Some(integer),
        }
    }

    /// Equal by value, with no rounding but to an `f32` that one of them is. NaN equals NaN, so that a table can expect it.
    pub fn equals(self, other: Self) -> bool {
        match (self, other) {
            (Self::Int(a), Self::Int(b)) => a == b,
            (Self::Huge(a), Self::Huge(b)) => a == b,
            (Self::Float(a), Self::Float(b)) => a == b || (a.is_nan() && b.is_nan()),
            (Self::Long(a), Self::Long(b)) => a == b,
            (Self::Single(single), other) | (other, Self::Single(single)) => {
                // Through its decimal, or it would be rounded twice. What is too small for the type is not zero.
                other.to_string().parse() == Ok(single) && (single == 0.0) == (other.to_f64() == 0.0)
            }
            // A float this large is printed with all its digits, or with zeros after those that count.
            (Self::Float(float), Self::Long(digits)) | (Self::Long(digits), Self::Float(float)) => {
                format!("{float:.0}") == digits || float.to_string() == digits
            }
            (float @ Self::Float(_), integer) | (integer, float @ Self::Float(_)) => {
                float.to_integer().is_some_and(|whole| whole.equals(integer))
            }
            _ => false,
        }
    }

    /// Whether `other` is near enough to this, the expected number.
    pub fn is_near(self, other: Self, nearness: Nearness) -> bool {
        let (a, b) = (self.to_f64(), other.to_f64());
        let whole = |amount: Self| amount.to_integer().unwrap_or(amount);
        let gap = match (whole(self), whole(other)) {
            (Self::Int(a), Self::Int(b)) => a.abs_diff(b) as f64,
            (Self::Float(_) | Self::Single(_), _) | (_, Self::Float(_) | Self::Single(_)) => (a - b).abs(),
            _ => long::gap(&self.to_string(), &other.to_string()),
        };
        let larger = a.abs().max(b.abs());
        let allowed = match nearness {
            Nearness::Usual if a == 0.0 => USUAL_TOLERANCE,
            Nearness::Usual => (USUAL_TOLERANCE * larger.max(1.0)).min(USUAL_SHARE * a.abs()),
            Nearness::Tolerance(tolerance) => tolerance * larger.max(1.0),
            Nearness::Bounds { within, relative } => {
                // 1.1 is within 0.1 of 1, though not as binary fractions.
                let bound = within.max(relative * a.abs());
                bound + (2.0 * f64::EPSILON * larger).min(bound * USUAL_TOLERANCE)
            }
        };
        self.equals(other) || (gap.is_finite() && gap <= allowed)
    }
}

impl fmt::Display for Nearness {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Usual => write!(f, "{USUAL_TOLERANCE:?}, or {USUAL_SHARE:?} of the expected value"),
            Self::Tolerance(bound) | Self::Bounds { within: bound, relative: 0.0 } => write!(f, "{bound:?}"),
            Self::Bounds { within: 0.0, relative } => write!(f, "{relative:?} of the expected value"),
            Self::Bounds { within, relative } => write!(f, "both {within:?} and {relative:?} of the expected value"),
        }
    }
}

impl fmt::Display for Amount {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Int(number) => number.fmt(f),
            Self::Huge(number) => number.fmt(f),
            Self::Long(digits) => f.write_str(digits),
            Self::Single(_) => write!(f, "{:?}", self.to_f64()),
            Self::Float(number) => write!(f, "{number:?}"),
        }
    }
}
