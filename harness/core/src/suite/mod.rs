//! A whole run: which tables, which of their rows, and in what order.

mod failed;
mod index;
mod load;
mod options;
mod passed_over;
mod plan;
mod queue;

mod schedule;
mod selection;
mod sink;
mod stale;

pub use load::{Order, Tables};
pub(crate) use load::{load, no_rows};
#[cfg(feature = "explore")]
pub(crate) use options::Exploration;
pub use options::Options;
pub(crate) use options::Variables;
pub(crate) use passed_over::PassedOver;
pub(crate) use plan::Part;
pub use plan::Plan;
pub(crate) use schedule::{Event, execute};
pub(crate) use selection::{Ignored, Selection, TestFilter};
pub(crate) use sink::{Destination, Sinks};
pub use stale::void_reports;

pub use crate::flag::Flag;
