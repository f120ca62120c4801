//! The `playtable` binary, and packages that use the library, tried as a user would.

#[path = "../support/mod.rs"]
#[allow(missing_docs)]
pub mod support;

mod own_cases;
mod render;
