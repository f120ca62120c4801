//! A whole run: which tables, which of their rows, and in what order.

mod load;
mod options;
mod plan;
mod queue;
mod row;
mod schedule;
mod selection;

pub use load::{Order, Tables};
pub(crate) use load::{load, no_rows};
pub use options::{Flag, Options};
pub use plan::Plan;
pub use row::{Row, Summary};
pub(crate) use schedule::{Event, execute};
pub use selection::Selection;
pub(crate) use selection::{Ignored, TestFilter};
