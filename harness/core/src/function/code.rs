//! Rows whose values are Rust code: a function's cases, and those that `rows = …` makes.
//!
//! Such values cannot be sent. So the parent gets a row that only describes them, and the worker makes them.

use std::collections::HashSet;
use std::sync::LazyLock;
use std::time::Duration;

use playtable_table::remark::Remark;
use playtable_table::source::Span;
use playtable_table::text;
use playtable_table::value::{Spelling, Untyped, Value, json};
use regex::Regex;

use super::answer::Answer;
use super::inline::InlineRow;

/// A function or a raw pointer prints its address, which differs in each process.
static ADDRESS: LazyLock<Regex> = LazyLock::new(|| Regex::new("0x[0-9a-f]{9,}").expect("the pattern is sound"));

/// One combination of a `#[case]` and values.
#[derive(Debug, Clone, Copy)]
pub struct CodeCase {
    /// Its path below the function. Empty if the function is itself the test.
    name: &'static str,
    line: u32,
    given: &'static str,
    expected: Option<&'static str>,
    panic: Option<&'static str>,
    ignored: Option<&'static str>,
    timeout: Option<fn() -> Duration>,
    takes_turns: bool,
    pub(crate) run: fn() -> Answer,
}

impl CodeCase {
    /// `given` is the source of its values.
    pub const fn new(name: &'static str, line: u32, given: &'static str, run: fn() -> Answer) -> Self {
        Self { name, line, given, expected: None, panic: None, ignored: None, timeout: None, takes_turns: false, run }
    }

    /// With the source of what follows its arrow.
    pub const fn expects(self, expected: &'static str) -> Self {
        Self { expected: Some(expected), ..self }
    }

    /// With a part of the message of the panic that must come.
    pub const fn panics(self, message: &'static str) -> Self {
        Self { panic: Some(message), ..self }
    }

    /// With the reason of its `#[ignore]`.
    pub const fn ignored(self, reason: &'static str) -> Self {
        Self { ignored: Some(reason), ..self }
    }

    /// With its `#[timeout]`.
    pub const fn timeout(self, timeout: fn() -> Duration) -> Self {
        Self { timeout: Some(timeout), ..self }
    }

    /// With `#[serial]`.
    pub const fn takes_turns(self) -> Self {
        Self { takes_turns: true, ..self }
    }

    pub(crate) fn path(&self) -> &'static str {
        self.name
    }

    pub(crate) fn must_panic(&self) -> bool {
        self.panic.is_some()
    }

    pub(crate) fn row_name(&self) -> &'static str {
        if self.name.is_empty() { "()" } else { self.name }
    }

    pub(super) fn row(&self) -> InlineRow {
        let text = |text: &str| Value::Text(text.to_owned());
        let text_or_true = |words: &str| if words.is_empty() { Value::Bool(true) } else { text(words) };
        let timeout = self.timeout.map(|timeout| format!("{}s", timeout().as_secs_f64().clamp(1e-6, 1e9)));
        let timeout = timeout.or_else(|| Some(std::env::var("RSTEST_TIMEOUT").ok()? + "s"));
        let keys = [
            ("name", Some(text(self.row_name()))),
            ("given", (!self.given.is_empty()).then(|| text(self.given))),
            ("expected", self.expected.map(text)),
            ("panic", self.panic.map(text_or_true)),
            ("skip", self.ignored.map(text_or_true)),
            ("timeout", timeout.map(Value::Text)),
            ("lock", self.takes_turns.then(|| text("serial_test"))),
        ];
        (self.line, keys.into_iter().filter_map(|(key, value)| Some((key, value?))).collect())
    }
}

/// Adds each row of `rows = …` to the list.
pub type Maker = fn(&mut Vec<MadeRow>);

/// One item of `rows = …`.
pub struct MadeRow {
    given: Value,
    /// `None` once it has run.
    run: Option<Box<dyn FnOnce() -> Answer>>,
}

impl MadeRow {
    /// `values` are each parameter's name, and the `Debug` text of its argument.
    pub fn new(values: &[(&str, String)], run: Box<dyn FnOnce() -> Answer>) -> Self {
        let shown = |text: &str| match json::parse(text) {
            Ok(text @ Value::Text(_)) => text,
            _ if text.contains("0x") => {
                Value::Untyped(Untyped::new(ADDRESS.replace_all(text, "_").into_owned(), Spelling::Cell))
            }
            _ => Value::Untyped(Untyped::new(text.to_owned(), Spelling::Cell)),
        };
        let entry = |(index, (name, text)): (usize, &(&str, String))| {
            (if name.is_empty() { index.to_string() } else { (*name).to_owned() }, shown(text))
        };
        let given = match values {
            [(_, lone)] => shown(lone),
            _ => Value::Map(values.iter().enumerate().map(entry).collect()),
        };
        Self { given, run: Some(run) }
    }

    pub(super) fn all(maker: Maker) -> Vec<Self> {
        let mut rows = Vec::new();
        maker(&mut rows);
        rows
    }

    /// A worker finds its row by how it prints, so among rows that print alike it can go only by their order.
    pub(super) fn doubt(rows: &[Self], line: u32) -> Option<Remark> {
        let mut seen = HashSet::new();
        let repeated = rows.iter().map(|row| json::compact(&row.given)).find(|text| !seen.insert(text.clone()))?;
        let message = format!(
            "`rows` makes two that print as {}; should their order change, as a hash map's does, one is never run; \
             give each a name or a number",
            text::shorten(&repeated, 60)
        );
        Some(Span::at(line as usize).warning("alike rows", message))
    }

    pub(super) fn into_row(self, line: u32) -> InlineRow {
        (line, vec![("given", self.given)])
    }
}

/// A worker's own copy of the rows that one function makes.
#[derive(Default)]
pub struct MadeRows(Vec<MadeRow>);

impl MadeRows {
    /// Runs the row that the parent saw as `given`, at `place`. `None` if this process makes no such row.
    pub fn run(&mut self, maker: Maker, place: usize, given: &Value) -> Option<Answer> {
        let given = json::compact(given);
        let run = self.take(place, &given).or_else(|| {
            self.0 = MadeRow::all(maker);
            self.take(place, &given)
        });
        run.map(|run| run())
    }

    /// A hash map gives its entries in another order in each process, be they the rows or within one.
    fn take(&mut self, place: usize, given: &str) -> Option<Box<dyn FnOnce() -> Answer>> {
        let text = |row: &MadeRow| json::compact(&row.given);
        let own = text(self.0.get(place)?);
        if own == given {
            return self.0[place].run.take();
        }
        let sorted = |text: &str| {
            let mut bytes = text.as_bytes().to_vec();
            bytes.sort_unstable();
            bytes
        };
        let alike: Vec<usize> = (0..self.0.len()).filter(|&other| text(&self.0[other]) == given).collect();
        match alike.as_slice() {
            [moved] => self.0[*moved].run.take(),
            [] if sorted(&own) == sorted(given) => self.0[place].run.take(),
            _ => None,
        }
    }
}

/// An item of `rows = …` for a lone parameter: the value, or a tuple of only it.
#[doc(hidden)]
#[macro_export]
macro_rules! __lone {
    ($item:ident) => {{
        #[allow(unused_imports)]
        use $crate::__private::probes::*;
        (&Probe(&$item)).playtable_opener()($item)
    }};
}

/// An item of `rows = …` for several parameters.
#[diagnostic::on_unimplemented(
    message = "`rows` must give a tuple for each row, not a `{Self}`",
    note = "a tuple has one value for each parameter that is no fixture"
)]
pub trait Tuple {
    /// The tuple itself.
    type Owned;
    /// Clones it, if it is borrowed.
    fn owned(self) -> Self::Owned;
}

macro_rules! tuples {
    () => {};
    ($first:ident $($rest:ident)*) => {
        impl<$($rest),*> Tuple for ($($rest,)*) {
            type Owned = Self;

            fn owned(self) -> Self {
                self
            }
        }

        impl<$($rest: Clone),*> Tuple for &($($rest,)*) {
            type Owned = ($($rest,)*);

            fn owned(self) -> Self::Owned {
                Clone::clone(self)
            }
        }

        tuples!($($rest)*);
    };
}

tuples!(A B C D E F G H I J K L M);

#[allow(missing_docs)]
pub mod probes {
    use crate::function::returned::Probe;

    pub trait InTuple<T> {
        fn playtable_opener(&self) -> fn((T,)) -> T {
            |(value,)| value
        }
    }

    impl<T> InTuple<T> for Probe<'_, (T,)> {}

    pub trait Bare<T> {
        fn playtable_opener(&self) -> fn(T) -> T {
            |value| value
        }
    }

    impl<T> Bare<T> for &Probe<'_, T> {}
}
