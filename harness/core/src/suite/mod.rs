//! A whole run: which tables, which of their rows, and in what order.

mod index;
mod load;
mod options;
mod plan;
mod queue;

mod schedule;
mod selection;
mod sink;

pub use load::{Order, Tables};
pub(crate) use load::{load, no_rows};
#[cfg(feature = "explore")]
pub(crate) use options::Exploration;
pub use options::{Flag, Options};
pub(crate) use plan::Part;
pub use plan::Plan;
pub(crate) use schedule::{Event, execute};
pub(crate) use selection::{Ignored, TestFilter};
pub(crate) use sink::{Destination, Sinks};
