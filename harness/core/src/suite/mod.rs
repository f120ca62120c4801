//! A whole run: which tables, which of their rows, and in what order.

mod index;
mod load;
mod options;
mod plan;
mod queue;
mod row;
mod schedule;
mod selection;

pub use load::{Order, Tables};
pub(crate) use load::{load, no_rows};
#[cfg(feature = "explore")]
pub(crate) use options::Exploration;
pub use options::{Flag, Options};
pub(crate) use plan::Part;
pub use plan::Plan;
pub use row::{Row, Summary};
pub(crate) use schedule::{Event, execute};
pub(crate) use selection::{Ignored, TestFilter};
