//! The ways in: the attribute under either harness, the plain API, and the command line.

#[cfg(feature = "bench")]
pub(crate) mod benchmark;
pub(crate) mod case_tests;
mod debug;
mod dispatch;
pub(crate) mod experiment;
mod extras;
pub(crate) mod plain;
pub(crate) mod registration;
mod replay;
pub(crate) mod review;
pub(crate) mod row_tests;
pub(crate) mod session;
pub(crate) mod stock;
pub(crate) mod test_arguments;
pub(crate) mod watch_list;
