//! The `playtable` binary, and packages that use the library, tried as a user would.

#[path = "../support/mod.rs"]
#[allow(missing_docs)]
pub mod support;

mod against;
mod around_rows;
mod bench;
mod bless;
mod bless_faults;
mod docs;
mod exactness;
mod explore;
mod failures;
mod files;
mod formats;
mod limits;
mod misuse;
mod new;
mod own_cases;
mod play;
mod previews;
mod processes;
mod render;
mod reports;
mod review;
mod run;
mod rust_cases;
mod rust_faults;
mod rust_tests;
mod select;
mod snapshots;
mod warnings;
mod watch;
