//! Test a function against a table.
//!
//! ```csv
//! a,b,expected
//! 2,2,4
//! ```
//!
//! ```
//! #[playtable::test("cases/add.csv")]
//! fn add(a: i64, b: i64) -> i64 {
//!     a + b
//! }
//! ```
//!
//! `cargo test` runs every row. Add a row and run again: nothing is rebuilt.
//!
//! Rows run in worker processes, so one may panic, crash, exit or hang and the others still get their verdicts, and what
//! each prints is caught and can be checked.
//!
//! - [`macro@test`] ties a function to its tables.
//! - [`main!`] makes each row a test of its own, for `cargo test` and `cargo nextest`.
//! - [`table!`] writes a table in Rust.
//! - [`commands!`] runs tables and transcripts against the package's own programs.
//! - [`Table`] does the same job with no macros.
//!
//! It runs on Linux, Windows, macOS and the BSDs, and needs Rust 1.85. On a target with no processes, such as wasm, it
//! compiles, and each row fails with that reason.

mod ambient;
mod binaries;
mod bless;
#[doc(hidden)]
pub mod driver;
#[cfg(feature = "explore")]
mod explore;
mod flag;
mod front;
mod function;
mod outcome;
mod report;
mod run;
mod snapshot;
mod suite;
#[cfg(feature = "bench")]
mod timing;
mod tree;
mod verdict;

#[cfg(feature = "bench")]
pub use front::benchmark::bench;
pub use front::plain::{Results, Table};
pub use function::inline::Inline;
pub use playtable_macros::{commands, fixture, table, test, test_case};
pub use playtable_table::{Error, ErrorKind};
pub use report::Format;
pub use run::serve::args;
pub use verdict::{Row, Status};

/// The `main` of a target with `harness = false`. Each row of each [`macro@test`] in it is a test of its own.
///
/// ```toml
/// [[test]]
/// name = "rows"
/// harness = false
/// ```
///
/// ```no_run
/// #[playtable::test("cases/add.csv")]
/// fn add(a: i64, b: i64) -> i64 {
///     a + b
/// }
///
/// playtable::main!();
/// ```
///
/// The target takes libtest's flags and those of `playtable run`. Under the stock harness the macro does nothing.
/// It is also the `main` of an experiment, for `playtable play`.
#[macro_export]
macro_rules! main {
    () => {
        #[allow(dead_code, reason = "the stock harness brings its own `main`")]
        fn main() -> $crate::__private::ExitCode {
            $crate::__private::run_row_tests(::core::module_path!(), ::core::option_env!("CARGO_PKG_NAME"))
        }
    };
}

/// What the macros expand to. Not part of the API.
#[doc(hidden)]
pub mod __private {
    pub use std::borrow::ToOwned;
    pub use std::boxed::Box;
    pub use std::path::PathBuf;
    pub use std::process::ExitCode;
    pub use std::sync::OnceLock;
    pub use std::vec;

    pub use linkme;
    pub use playtable_macros::not_a_test;
    pub use playtable_table::case::{Insta, Returns};
    pub use playtable_table::value::Value;
    pub use vec::Vec;

    pub use crate::front::case_tests::run_stock_case;
    pub use crate::front::registration::{REGISTRATIONS, Registration, block_on};
    pub use crate::front::row_tests::run_row_tests;
    pub use crate::front::stock::run_stock_test;
    pub use crate::function::answer::{Answer, trace};
    pub use crate::function::call::{Call, Parameter, Reply, leak};
    pub use crate::function::cell::Slot;
    pub use crate::function::code::{CodeCase, MadeRow, Tuple};
    pub use crate::function::files::Files;
    pub use crate::function::fixture::{ForeignFixture, any_is_once};
    pub use crate::function::inline::{expression, inline, numeral};
    pub use crate::function::returned::ending;
    pub use crate::function::sketch::{Side, Sketch, comparer};
    pub use crate::function::specimen::{Shape, Specimen};
    pub use crate::outcome::Ending;
    pub use crate::suite::Tables;

    /// The traits that pick by type.
    pub mod probes {
        pub use crate::function::answer::probes::*;
        pub use crate::function::cell::probes::*;
        pub use crate::function::code::probes::*;
        pub use crate::function::returned::probes::*;
        pub use crate::function::specimen::probes::*;
    }
}
