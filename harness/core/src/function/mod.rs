//! Rust functions as subjects: from a row to their arguments, and from what they return to an ending.
//!
//! Much here picks by type, with traits that share a method's name: that of `Probe` applies if it can, else that of
//! `&Probe`, and so on. It works only where the type is known, so each such choice is a macro.

pub(crate) mod answer;
pub(crate) mod call;
pub(crate) mod cell;
pub(crate) mod code;
pub(crate) mod doubts;
pub(crate) mod files;
pub(crate) mod fixture;
pub(crate) mod inline;
pub(crate) mod returned;
pub(crate) mod sketch;
pub(crate) mod specimen;
