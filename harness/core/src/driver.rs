//! How the `playtable` command drives the library. The two are released together, and this is no part of the API.
//!
//! The command reads [`Flag`]s into [`Options`], and gives those to a [`Session`] with an [`Order`] for each path.
//! The session lists or runs the rows, or a [`Review`] steps through what they would change.

pub use crate::ambient::{CACHE, cache_folder};
pub use crate::front::experiment::{EXPERIMENT_FILE, EXPERIMENT_PACKAGE};
pub use crate::front::review::{Decision, Review};
pub use crate::front::session::{Session, complain, print};
pub use crate::front::watch_list::WatchList;
pub use crate::report::{Rerun, Shell};
pub use crate::suite::{Flag, Options, Order, void_reports};

/// How the command offers functions of its own as subjects.
///
/// Its [`Host`](host::Host) names them, and its `main` starts with [`serve_if_worker`](host::serve_if_worker), which
/// hands each row to one as a [`Call`](host::Call).
pub mod host {
    pub use crate::function::call::{Call, Parameter, Reply, Unfit, fields_of};
    pub use crate::function::doubts::raise;
    pub use crate::outcome::{Ending, Relevance};
    pub use crate::run::serve::serve_if_worker;
    pub use crate::run::{Host, Launch};
}
