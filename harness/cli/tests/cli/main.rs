//! The `playtable` binary, and packages that use the library, tried as a user would.

#[path = "../support/mod.rs"]
#[allow(missing_docs)]
pub mod support;

mod against;
#[cfg(unix)] // It builds packages, and Wine has no cargo.
mod around_rows;
mod bench;
mod bless;
mod bless_faults;
#[cfg(unix)] // The examples run Unix programs.
mod docs;
mod exactness;
mod explore;
mod failures;
mod files;
mod formats;
#[cfg(unix)] // Memory and time are capped with `ulimit`.
mod limits;
#[cfg(unix)] // It builds packages, and Wine has no cargo.
mod misuse;
mod new;
mod own_cases;
#[cfg(unix)] // Its tests stand in for cargo with scripts and links.
mod play;
mod previews;
mod processes;
mod render;
mod reports;
mod review;
mod run;
#[cfg(unix)] // It builds packages, and Wine has no cargo.
mod rust_cases;
#[cfg(unix)] // Its rows send signals and call `exec`.
mod rust_faults;
#[cfg(unix)] // It builds packages, and Wine has no cargo.
mod rust_tests;
mod select;
mod snapshots;
mod suites;
mod systems;
mod warnings;
mod watch;
