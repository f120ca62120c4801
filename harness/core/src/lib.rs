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
//! - [`Table`] does the same job with no macros.
//!
//! It needs a Unix system.

mod bless;
mod case;
mod check;
mod encoding;
mod error;
#[cfg(feature = "explore")]
mod explore;
mod front;
mod limits;
mod outcome;
mod platform;
mod report;
mod run;
mod snapshot;
mod source;
mod subject;
mod suite;
mod table;
mod text;
#[cfg(feature = "bench")]
mod timing;
mod value;
mod words;

pub use check::Status;
pub use error::{Error, ErrorKind};
pub use front::plain::{Results, Table};
pub use playtable_macros::{table, test};
pub use report::Format;
pub use run::serve::args;
pub use suite::Row;
pub use table::inline::Inline;
#[cfg(feature = "bench")]
pub use timing::bench;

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
        fn main() -> ::std::process::ExitCode {
            $crate::__private::run_row_tests(::std::module_path!(), ::std::option_env!("CARGO_PKG_NAME"))
        }
    };
}

/// For the macros and the `playtable` binary, which are released together with this crate. Not part of the API.
#[doc(hidden)]
pub mod __private {
    pub use linkme;

    pub use crate::bless::{Decision, Review};
    pub use crate::front::experiment::EXPERIMENT_PACKAGE;
    pub use crate::front::registration::{REGISTRATIONS, Registration, block_on};
    pub use crate::front::row_tests::run_row_tests;
    pub use crate::front::session::{Conclusion, Session, complain, exit_status, io_error, print, usage_error};
    pub use crate::front::stock::run_stock_test;
    pub use crate::limits::limit_in;
    pub use crate::outcome::Ending;
    pub use crate::platform::{Durability, Guarded, Keyboard, LockedFile, take_mark};
    pub use crate::report::Rerun;
    pub use crate::run::serve::serve_if_worker;
    pub use crate::run::{Host, Launch};
    pub use crate::source::Source;
    pub use crate::subject::call::{Call, Parameter, Reply, Unfit, fields_of};
    pub use crate::subject::{CommandLine, Signature, Subject};
    pub use crate::suite::{Flag, Options, Order, Tables};
    pub use crate::table::find::{is_build_output, is_litter, is_table, literal_start};
    pub use crate::table::inline::{expression, inline, numeral};
    pub use crate::table::read_data;
    pub use crate::text::{count, one_line, printable, shell_word, unknown};
    pub use crate::value::Value;
    pub use crate::words::Word;

    pub mod returned {
        pub use crate::subject::returned::*;
    }
}
