//! Running a function's row somewhere else than in the lane's own worker.

use std::fmt;
use std::path::Path;
use std::sync::Arc;

use playtable_table::case::Case;

use crate::outcome::Outcome;

type Run = dyn Fn(usize, &Case, &Path) -> Option<Outcome> + Send + Sync;

/// It is offered each function's index, case and table folder. With `None` it leaves the row to a worker.
#[derive(Clone)]
pub struct StandIn(pub(super) Arc<Run>);

impl StandIn {
    pub fn new(run: impl Fn(usize, &Case, &Path) -> Option<Outcome> + Send + Sync + 'static) -> Self {
        Self(Arc::new(run))
    }
}

impl fmt::Debug for StandIn {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("StandIn")
    }
}
