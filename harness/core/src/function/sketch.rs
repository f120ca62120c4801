//! What stands after an arrow of `table!`, as Rust values. They say more than their data can.

use std::fmt::{self, Debug};

use playtable_table::matcher::Difference;
use playtable_table::value::{Value, json};

use super::specimen::{Shape, Specimen};

/// A longer `Debug` text is spread over lines.
pub(super) const LONGEST_LINE: usize = 80;

/// An expected value. It is taken apart, since `Some(None)` or `[Ok(1)]` has no type by itself.
pub enum Sketch<'a> {
    /// A literal or a map.
    Data(Value),
    /// Any other expression.
    Typed(Specimen<'a>),
    /// A list, a tuple, or a variant of `Option` or `Result`.
    Parts(Shape, Vec<Sketch<'a>>),
}

/// Holds a function's result or error to one row's sketch.
pub type Comparer = fn(&Specimen<'_>, Side) -> Option<Likeness>;

/// Gives a closure the type that it needs.
pub const fn comparer(compare: Comparer) -> Option<Comparer> {
    Some(compare)
}

/// Which side of a `Result` a value is.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Side {
    /// `Ok`, or no `Result` at all.
    Result,
    /// `Err`.
    Error,
}

/// What comes of comparing: nothing, or how the two differ.
pub type Likeness = Result<(), Difference>;

impl<'a> Sketch<'a> {
    /// `None` where the row's own check is to decide: `actual` is on the other side, or is an error of another type.
    pub fn compare(&self, own_side: Side, actual: &Specimen<'_>, side: Side) -> Option<Likeness> {
        let agrees = match (self, side) {
            _ if side != own_side => return None,
            (Self::Typed(expected), Side::Error) => expected.equals(actual)?,
            (_, Side::Error) => return None,
            (_, Side::Result) => self.agrees_with(actual),
        };
        Some(if agrees { Ok(()) } else { Err(self.difference(actual)) })
    }

    fn agrees_with(&self, actual: &Specimen<'_>) -> bool {
        if let Some(is_equal) = self.typed().and_then(|expected| expected.equals(actual)) {
            return is_equal;
        }
        match (self, actual.parts()) {
            (Self::Data(written), _) => actual.is_meant_by(written),
            (Self::Parts(shape, items), (found, parts)) if *shape == found => {
                items.len() == parts.len() && items.iter().zip(&parts).all(|(item, part)| item.agrees_with(part))
            }
            (Self::Parts(Shape::None, _), (Shape::Some, _)) | (Self::Parts(Shape::Some, _), (Shape::None, _)) => false,
            // As in a file, `Some` may be left out, or be written where the type is not known to have it.
            (_, (Shape::Some, parts)) => self.agrees_with(&parts[0]) || self.has_text_of(actual),
            (Self::Parts(Shape::Some, items), _) if items[0].agrees_with(actual) => true,
            _ => actual.is_meant_by(&self.value()) || self.has_text_of(actual),
        }
    }

    fn typed(&self) -> Option<&Specimen<'a>> {
        if let Self::Typed(specimen) = self { Some(specimen) } else { None }
    }

    /// For a value that can only be printed, and whose parts are out of reach.
    fn has_text_of(&self, actual: &Specimen<'_>) -> bool {
        actual.pretty().is_some()
            && [format!("{self:?}"), self.value().to_plain().into_owned()].contains(&format!("{actual:?}"))
    }

    fn value(&self) -> Value {
        match self {
            Self::Data(value) => value.clone(),
            Self::Typed(specimen) => specimen.value(),
            Self::Parts(Shape::List, items) => Value::List(items.iter().map(Self::value).collect()),
            Self::Parts(shape @ (Shape::Ok | Shape::Err), items) => {
                Value::Map(vec![(format!("{shape:?}"), items[0].value())])
            }
            Self::Parts(_, items) => items.first().map_or(Value::Null, Self::value),
        }
    }

    fn difference(&self, actual: &Specimen<'_>) -> Difference {
        match (self.value(), actual.value()) {
            (Value::Text(expected), Value::Text(actual))
                if expected != actual && (expected.contains('\n') || actual.contains('\n')) =>
            {
                Difference { expected, actual }
            }
            _ => debug_difference(self, actual),
        }
    }
}

impl Debug for Sketch<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Data(Value::Text(text)) => text.fmt(f),
            Self::Data(value) => f.write_str(&json::compact(value)),
            Self::Typed(specimen) => specimen.fmt(f),
            Self::Parts(Shape::List, items) => items.fmt(f),
            Self::Parts(shape, items) => {
                let mut variant = f.debug_tuple(&format!("{shape:?}"));
                items.iter().fold(&mut variant, |variant, item| variant.field(item)).finish()
            }
        }
    }
}

/// The two `Debug` texts, on one line each if they are short.
pub(super) fn debug_difference(expected: &dyn Debug, actual: &dyn Debug) -> Difference {
    let short = Difference { expected: format!("{expected:?}"), actual: format!("{actual:?}") };
    if short.expected.len().max(short.actual.len()) <= LONGEST_LINE {
        return short;
    }
    Difference { expected: format!("{expected:#?}"), actual: format!("{actual:#?}") }
}
