//! What comes of a case whose values are Rust code. The worker compares, since only it has the values.

use std::fmt::Debug;
use std::process::Termination;
use std::sync::{Mutex, PoisonError};

use playtable_table::case::Exit;
use playtable_table::key::Target;
use playtable_table::matcher::Difference;
use playtable_table::value::Value;

use super::call::Call;
use super::returned::Probe;
use super::sketch::debug_difference;
use super::specimen::number_of;
use crate::outcome::{Comparison, Ending, Findings};

/// What a function inside another crate's attribute has answered. That function must return nothing.
static HANDED_OVER: Mutex<Option<Answer>> = Mutex::new(None);

/// The answer of a function that passes by returning, as a `#[test]` does.
#[doc(hidden)]
#[macro_export]
macro_rules! __ended {
    ($returned:expr) => {{
        #[allow(unused_imports)]
        use $crate::__private::probes::*;
        let returned = $returned;
        (&Probe(&returned)).playtable_ender().end(returned)
    }};
}

/// The `Debug` text of `*$value`, or else `_`.
#[doc(hidden)]
#[macro_export]
macro_rules! __debug_text {
    ($value:expr) => {{
        #[allow(unused_imports)]
        use $crate::__private::probes::*;
        (&Probe($value)).playtable_debug_text()
    }};
}

/// How a case ended, and how its result compared.
#[derive(Debug)]
pub struct Answer {
    ending: Ending,
    comparison: Option<Comparison>,
}

impl Answer {
    /// The function returned, and nothing is asked of its result.
    pub fn finished() -> Self {
        Ending::Returned(Value::Null).into()
    }

    /// The function returned `Err`.
    pub fn erred(error: &dyn Debug) -> Self {
        Ending::Failed(format!("{error:?}")).into()
    }

    /// The result was held to a value.
    pub fn compared(is_equal: bool, actual: &dyn Debug, expected: &dyn Debug) -> Self {
        Self::judged(format!("{actual:?}"), (!is_equal).then(|| debug_difference(expected, actual)))
    }

    /// The result, whose text is `actual`, was held to a pattern.
    pub fn matched(is_match: bool, actual: String, pattern: &str) -> Self {
        let difference = (!is_match).then(|| Difference { expected: pattern.to_owned(), actual: actual.clone() });
        Self::judged(actual, difference)
    }

    /// The result goes to a function that asserts.
    pub fn passed_to<T>(result: T, check: impl FnOnce(T)) -> Self {
        check(result);
        Self::finished()
    }

    fn judged(actual: String, difference: Option<Difference>) -> Self {
        let comparison = Some(Comparison { target: Target::Result, difference });
        Self { ending: Ending::Returned(Value::Printed(actual.into_bytes())), comparison }
    }

    fn is_good(&self) -> bool {
        matches!(self.ending, Ending::Returned(_)) && self.comparison.as_ref().is_none_or(|it| it.difference.is_none())
    }

    /// Leaves the answer for [`Answer::handed_over`]. Of several, the first bad one is kept.
    pub fn hand_over(self) {
        let mut held = HANDED_OVER.lock().unwrap_or_else(PoisonError::into_inner);
        if held.as_ref().is_none_or(Self::is_good) {
            *held = Some(self);
        }
    }

    /// Calls a test that another crate's attribute has rewritten, and gives what its body handed over.
    pub fn handed_over<T: Outcome>(test: fn() -> T) -> Self {
        let take = || HANDED_OVER.lock().unwrap_or_else(PoisonError::into_inner).take();
        take();
        let own = Plain.end(test());
        let unrun = || Ending::Refused("another attribute kept the function from running".to_owned()).into();
        if own.is_good() { take().unwrap_or_else(unrun) } else { own }
    }

    pub(crate) fn give(self, call: &Call<'_>) -> Ending {
        call.note(Findings { comparison: self.comparison, ..Findings::default() });
        self.ending
    }
}

impl From<Ending> for Answer {
    fn from(ending: Ending) -> Self {
        Self { ending, comparison: None }
    }
}

/// Prints an argument, for `#[trace]`.
pub fn trace(name: &str, value: &dyn Debug) {
    println!("{name} = {value:?}");
}

/// What a `#[test]` may return.
#[diagnostic::on_unimplemented(
    message = "nothing checks the `{Self}` that this function returns",
    note = "end each case in `=> value`, or give the function a parameter `expected` of this type"
)]
pub trait Outcome: Termination {}

#[diagnostic::do_not_recommend]
impl<T: Termination> Outcome for T {}

/// Ends a function that returns no `Result`.
#[derive(Debug)]
pub struct Plain;

impl Plain {
    /// It passes if its exit code would be zero.
    pub fn end(self, returned: impl Outcome) -> Answer {
        match number_of(returned.report()) {
            0 => Answer::finished(),
            code => Ending::Finished(Exit::Code(code.into()), Value::Null).into(),
        }
    }
}

/// Ends a function that returns a `Result`.
#[derive(Debug)]
pub struct WithResult;

impl WithResult {
    /// An `Err` is the row's error.
    pub fn end(self, returned: Result<impl Outcome, impl Debug>) -> Answer {
        returned.map_or_else(|error| Answer::erred(&error), |value| Plain.end(value))
    }
}

#[allow(missing_docs)]
pub mod probes {
    use super::*;

    pub trait EndsInResult {
        fn playtable_ender(&self) -> WithResult {
            WithResult
        }
    }

    impl<T, E> EndsInResult for Probe<'_, Result<T, E>> {}

    pub trait EndsPlainly {
        fn playtable_ender(&self) -> Plain {
            Plain
        }
    }

    impl<T> EndsPlainly for &Probe<'_, T> {}

    pub trait HasDebugText {
        fn playtable_debug_text(&self) -> String;
    }

    impl<T: Debug + ?Sized> HasDebugText for Probe<'_, T> {
        fn playtable_debug_text(&self) -> String {
            format!("{:?}", self.0)
        }
    }

    pub trait LacksDebugText {
        fn playtable_debug_text(&self) -> String {
            "_".to_owned()
        }
    }

    impl<T: ?Sized> LacksDebugText for &Probe<'_, T> {}
}
