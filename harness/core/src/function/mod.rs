//! Rust functions as subjects: from a row to their arguments, and from what they return to an ending.

pub(crate) mod call;
pub(crate) mod doubts;
pub(crate) mod inline;
pub(crate) mod returned;
