//! What the formats with a header and cells have in common.

pub mod gaps;
pub mod header;
pub mod top;
pub mod write;
