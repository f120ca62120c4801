//! Timing rows, on criterion.

mod table;
mod workers;

pub use table::draw;
pub use workers::time_rows;
