//! From whatever a function returns for a row of a table to an ending.

use std::convert::Infallible;
use std::fmt::{Debug, Display};
use std::marker::PhantomData;
use std::process::ExitCode;

use playtable_table::case::{Briefing, Exit, ResultCheck, Returns};
use playtable_table::key::Target;
use playtable_table::value::{Value, ser};
use serde_core::Serialize;

use super::call::Call;
use super::sketch::{LONGEST_LINE, Side};
use super::specimen::{Shape, Specimen};
use crate::outcome::{Comparison, Ending, Findings};

/// A value, for its type to choose a trait by.
#[derive(Debug)]
pub struct Probe<'a, T: ?Sized>(pub &'a T);

/// A type, for it to choose a trait by.
#[derive(Debug)]
pub struct Kind<T>(pub PhantomData<T>);

/// The value of a `Serialize` type, or else its `Debug` or `Display` text.
#[doc(hidden)]
#[macro_export]
macro_rules! __converted {
    ($value:expr) => {{
        #[allow(unused_imports)]
        use $crate::__private::probes::*;
        (&&&Probe($value)).playtable_value()
    }};
}

/// An error's `Display` text, or else its `Debug` text.
#[doc(hidden)]
#[macro_export]
macro_rules! __message {
    ($error:expr) => {{
        #[allow(unused_imports)]
        use $crate::__private::probes::*;
        (&Probe($error)).playtable_message()
    }};
}

/// The ending of a function that returned `*$returned`.
#[doc(hidden)]
#[macro_export]
macro_rules! __ending {
    ($returned:expr) => {{
        #[allow(unused_imports)]
        use $crate::__private::probes::*;
        match (&Probe($returned)).playtable_split() {
            ::core::result::Result::Ok(value) => $crate::__private::ending($crate::__converted!(value)),
            ::core::result::Result::Err(error) => $crate::__private::Ending::Failed($crate::__message!(error)),
        }
    }};
}

/// What kind of result this type is.
#[doc(hidden)]
#[macro_export]
macro_rules! __returns {
    ($kind:ty) => {{
        #[allow(unused_imports)]
        use $crate::__private::probes::*;
        (&&&&Kind::<$kind>(::core::marker::PhantomData)).playtable_returns()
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

impl Call<'_> {
    /// Looks at the returned value itself, where its `ending` does not tell all that the row needs.
    pub fn conclude<'v>(&self, ending: Ending, returned: &dyn Fn() -> Specimen<'v>) -> Ending {
        let Some(briefing) = self.briefing.filter(|_| !matches!(ending, Ending::Refused(_))) else { return ending };
        let whole = returned();
        let (ending, value) = match (whole.inside(Shape::Ok), whole.inside(Shape::Err)) {
            (_, Some(error)) => (ending, error),
            (result, None) if briefing.result_check == ResultCheck::None => unasked(ending, result.unwrap_or(whole)),
            (result, None) => (ending, result.unwrap_or(whole)),
        };
        self.note(Findings {
            comparison: self.compare(&ending, &value),
            pretty: pretty(briefing, &ending, &value),
            ..Findings::default()
        });
        ending
    }

    /// As `conclude`, for a closure, of whose result only the data and the type's name are known.
    pub(crate) fn conclude_data(&self, type_name: &str, converted: Converted) -> Ending {
        let is_unasked = self.briefing.is_some_and(|briefing| briefing.result_check == ResultCheck::None);
        let (mut kind, mut value) = (type_name, converted.as_ref().ok().filter(|_| is_unasked));
        while let Some((inner, result)) = kind.strip_prefix("core::result::Result<").zip(value) {
            if let Some(error) = result.get("Err") {
                return Ending::Failed(error.to_plain().into_owned());
            }
            (kind, value) = (inner, result.get("Ok"));
        }
        ending(converted)
    }

    fn compare(&self, ending: &Ending, value: &Specimen<'_>) -> Option<Comparison> {
        let (side, target) = match ending {
            Ending::Failed(_) => (Side::Error, Target::Error),
            _ => (Side::Result, Target::Result),
        };
        let likeness = match (self.comparer, ending) {
            (Some(comparer), _) => comparer(value, side)?,
            (None, Ending::Returned(Value::Printed(_))) if value.is_meant_by(self.briefing?.expected.as_ref()?) => {
                Ok(())
            }
            (None, _) => return None,
        };
        Some(Comparison { target, difference: likeness.err() })
    }
}

/// Where no check looks at the result, an `Err` or an `ExitCode` in it is how the row ends. Gives the value that counts.
fn unasked(ending: Ending, result: Specimen<'_>) -> (Ending, Specimen<'_>) {
    if let Some(code) = result.exit_code {
        return (Ending::Finished(Exit::Code(code.into()), Value::Null), result);
    }
    match (result.inside(Shape::Ok), result.inside(Shape::Err)) {
        (Some(inner), _) => unasked(ending, inner),
        (_, Some(error)) => (Ending::Failed(error.message()), error),
        _ => (ending, result),
    }
}

fn pretty(briefing: &Briefing, ending: &Ending, result: &Specimen<'_>) -> Option<String> {
    let is_long = matches!(ending, Ending::Returned(Value::Printed(text)) if text.len() > LONGEST_LINE);
    (is_long && briefing.result_check == ResultCheck::Snapshot).then(|| result.pretty())?
}

/// Names the fault when a type can be neither serialized nor printed.
#[diagnostic::on_unimplemented(
    message = "playtable cannot compare a `{Self}` with a table",
    label = "this is neither `Serialize`, `Debug` nor `Display`",
    note = "add `#[derive(serde::Serialize)]` or `#[derive(Debug)]` to the type"
)]
pub trait Shown: Debug {}

#[diagnostic::do_not_recommend]
impl<T: Debug + ?Sized> Shown for T {}

/// A result that says only whether the function's own assertions held.
pub trait Verdict {}

impl Verdict for () {}
impl Verdict for ExitCode {}
impl<T: Verdict, E> Verdict for Result<T, E> {}

#[allow(missing_docs)]
pub mod probes {
    use super::*;
    pub use super::{Kind, Probe};

    pub trait Fallible<'a, T, E> {
        fn playtable_split(&self) -> Result<&'a T, &'a E>;
    }

    impl<'a, T, E> Fallible<'a, T, E> for Probe<'a, Result<T, E>> {
        fn playtable_split(&self) -> Result<&'a T, &'a E> {
            self.0.as_ref()
        }
    }

    pub trait NeverFails<'a, T> {
        fn playtable_split(&self) -> Result<&'a T, &'a Infallible>;
    }

    impl<'a, T> NeverFails<'a, T> for &Probe<'a, T> {
        fn playtable_split(&self) -> Result<&'a T, &'a Infallible> {
            Ok(self.0)
        }
    }

    pub trait SerializedValue {
        fn playtable_value(&self) -> Converted;
    }

    impl<T: Serialize + ?Sized> SerializedValue for &&Probe<'_, T> {
        fn playtable_value(&self) -> Converted {
            ser::to_value(self.0).map_err(|cause| cause.0)
        }
    }

    pub trait DebugValue {
        fn playtable_value(&self) -> Converted;
    }

    impl<T: Debug + ?Sized> DebugValue for &Probe<'_, T> {
        fn playtable_value(&self) -> Converted {
            Ok(Value::Printed(format!("{:?}", self.0).into_bytes()))
        }
    }

    pub trait DisplayValue {
        fn playtable_value(&self) -> Converted;
    }

    impl<T: Display + ?Sized> DisplayValue for Probe<'_, T> {
        fn playtable_value(&self) -> Converted {
            Ok(Value::Printed(self.0.to_string().into_bytes()))
        }
    }

    /// It is chosen only for a type that fails its bound, and so gives the compiler's error its words.
    pub trait NoValue<T: ?Sized>: Sized {
        fn playtable_value(self) -> Converted
        where
            T: Shown,
        {
            unreachable!("a type that is shown has `Debug`")
        }
    }

    impl<T: ?Sized> NoValue<T> for Probe<'_, T> {}

    pub trait DisplayError {
        fn playtable_message(&self) -> String;
    }

    impl<E: Display + ?Sized> DisplayError for Probe<'_, E> {
        /// The long form gives the causes of an `anyhow` error.
        fn playtable_message(&self) -> String {
            format!("{:#}", self.0)
        }
    }

    pub trait DebugError<E: ?Sized> {
        fn playtable_message(&self) -> String
        where
            E: Shown;
    }

    impl<E: ?Sized> DebugError<E> for &Probe<'_, E> {
        fn playtable_message(&self) -> String
        where
            E: Shown,
        {
            format!("{:?}", self.0)
        }
    }

    macro_rules! kinds_of_result {
        ($($name:ident: [$($generics:tt)*] $probe:ty => $returns:ident;)*) => {$(
            pub trait $name {
                fn playtable_returns(&self) -> Returns {
                    Returns::$returns
                }
            }

            impl<$($generics)*> $name for $probe {}
        )*};
    }

    kinds_of_result! {
        ReturnsVerdict: [T: Verdict] &&&Kind<T> => Verdict;
        ReturnsDataOrError: [T: Serialize, E] &&Kind<Result<T, E>> => Data;
        ReturnsData: [T: Serialize] &Kind<T> => Data;
        ReturnsText: [T] Kind<T> => Text;
    }
}
