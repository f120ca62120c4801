//! Timing rows, on criterion.

mod benchmark;
mod workers;

pub use benchmark::bench;
pub(crate) use workers::{Timing, time_rows};
