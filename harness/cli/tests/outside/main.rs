//! Tests against real outside programs. A step of `.ci/run` installs each module's programs and runs it.

#[path = "../support/mod.rs"]
#[allow(missing_docs)]
pub mod support;

mod against;
mod functions;
mod gdb;
mod html;
mod insta;
mod nextest;
mod petal;
mod suites;
mod tap;
mod valgrind;
mod web;
