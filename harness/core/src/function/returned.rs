//! From whatever a function returns to an ending.
//!
//! Each pair of traits picks by type: the one on `Probe` applies if it can, and else the one on `&Probe`.

use std::convert::Infallible;
use std::fmt::{Debug, Display};

use playtable_table::value::{Value, ser};
use serde::Serialize;

use crate::outcome::Ending;

/// A returned value, or a part of one.
#[derive(Debug)]
pub struct Probe<'a, T: ?Sized>(pub &'a T);

/// The value of a `Serialize` type, or else its `Debug` text.
#[doc(hidden)]
#[macro_export]
macro_rules! __value {
    ($value:expr) => {{
        #[allow(unused_imports)]
        use $crate::__private::returned::DebugValue as _;
        #[allow(unused_imports)]
        use $crate::__private::returned::SerializedValue as _;
        (&$crate::__private::returned::Probe($value)).playtable_value()
    }};
}

/// The ending of a function that returned `*$returned`.
#[doc(hidden)]
#[macro_export]
macro_rules! __ending {
    ($returned:expr) => {{
        #[allow(unused_imports)]
        use $crate::__private::returned::DebugError as _;
        #[allow(unused_imports)]
        use $crate::__private::returned::DisplayError as _;
        #[allow(unused_imports)]
        use $crate::__private::returned::Fallible as _;
        #[allow(unused_imports)]
        use $crate::__private::returned::NeverFails as _;
        #[allow(unused_imports)]
        use $crate::__private::returned::Probe;
        match (&Probe($returned)).playtable_split() {
            ::std::result::Result::Ok(value) => $crate::__private::returned::ending($crate::__value!(value)),
            ::std::result::Result::Err(error) => (&Probe(error)).playtable_error(),
        }
    }};
}

/// A value, or why there can be none.
pub type Converted = Result<Value, String>;

/// The ending of a function that returned `Ok`, or no `Result` at all.
pub fn ending(converted: Converted) -> Ending {
    match converted {
        Ok(value) => Ending::Returned(value),
        Err(cause) => Ending::Refused(format!("the result cannot be serialized: {cause}")),
    }
}

/// A `Result`.
pub trait Fallible<'a, T, E> {
    /// Its two sides.
    fn playtable_split(&self) -> Result<&'a T, &'a E>;
}

impl<'a, T, E> Fallible<'a, T, E> for Probe<'a, Result<T, E>> {
    fn playtable_split(&self) -> Result<&'a T, &'a E> {
        self.0.as_ref()
    }
}

/// Anything but a `Result`.
pub trait NeverFails<'a, T> {
    /// The value, as an `Ok`.
    fn playtable_split(&self) -> Result<&'a T, &'a Infallible>;
}

impl<'a, T> NeverFails<'a, T> for &Probe<'a, T> {
    fn playtable_split(&self) -> Result<&'a T, &'a Infallible> {
        Ok(self.0)
    }
}

/// A value that serializes.
pub trait SerializedValue {
    /// Its data.
    fn playtable_value(&self) -> Converted;
}

impl<T: Serialize + ?Sized> SerializedValue for Probe<'_, T> {
    fn playtable_value(&self) -> Converted {
        ser::to_value(self.0).map_err(|cause| cause.0)
    }
}

/// Names the fault when a type can be neither serialized nor printed.
#[diagnostic::on_unimplemented(
    message = "playtable cannot compare a `{Self}` with a table",
    label = "this is neither `Serialize` nor `Debug`",
    note = "add `#[derive(serde::Serialize)]` or `#[derive(Debug)]` to the type"
)]
pub trait Shown {
    /// The `Debug` text.
    fn shown(&self) -> String;
}

#[diagnostic::do_not_recommend]
impl<T: Debug + ?Sized> Shown for T {
    fn shown(&self) -> String {
        format!("{self:?}")
    }
}

/// A value that does not serialize.
pub trait DebugValue<T: ?Sized> {
    /// Its `Debug` text.
    fn playtable_value(&self) -> Converted
    where
        T: Shown;
}

impl<T: ?Sized> DebugValue<T> for &Probe<'_, T> {
    fn playtable_value(&self) -> Converted
    where
        T: Shown,
    {
        Ok(Value::Printed(Shown::shown(self.0).into_bytes()))
    }
}

/// An error with a message.
pub trait DisplayError {
    /// The message, in the long form that gives an `anyhow` error's causes.
    fn playtable_error(&self) -> Ending;
}

impl<E: Display> DisplayError for Probe<'_, E> {
    fn playtable_error(&self) -> Ending {
        Ending::Failed(format!("{:#}", self.0))
    }
}

/// An error without one.
pub trait DebugError<E> {
    /// Its `Debug` text.
    fn playtable_error(&self) -> Ending
    where
        E: Shown;
}

impl<E> DebugError<E> for &Probe<'_, E> {
    fn playtable_error(&self) -> Ending
    where
        E: Shown,
    {
        Ending::Failed(Shown::shown(self.0))
    }
}
