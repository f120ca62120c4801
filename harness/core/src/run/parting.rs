//! How a worker ends once its rows have. Leak checkers report in that way.

use std::sync::{Arc, Mutex, PoisonError};

use playtable_platform::Process;
use playtable_table::case::{Exit, Signal};
use playtable_table::text;

use super::{Host, output};
use crate::outcome::{Ending, Outcome};

/// What libtest and `main` exit with after an unwinding.
const UNWOUND: i32 = 101;
const LONGEST_QUOTE: usize = 4000;

/// Where workers leave word that they ended badly. Its clones share one list.
#[derive(Debug, Clone, Default)]
pub struct Partings(Arc<Mutex<Vec<Parting>>>);

impl Partings {
    fn add(&self, partings: impl IntoIterator<Item = Parting>) {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).extend(partings);
    }

    /// Notes the end of a worker that has had time to leave, unless that is the usual one.
    pub fn note(&self, process: &mut Process<'_>, is_usual: impl Fn(Exit) -> bool) {
        let exit = process.has_exited().then(|| output::end(process));
        if !exit.is_some_and(is_usual) {
            self.add([Parting { exit, output: output::take_all(process) }]);
        }
    }

    /// Runs a row that has a worker to itself, and so is the cause of however that ends.
    pub fn blaming(&self, run: impl FnOnce(&Self) -> Outcome) -> Outcome {
        let own = Self::default();
        let mut outcome = run(&own);
        self.add(own.take().pop().and_then(|parting| parting.blame(&mut outcome)));
        outcome
    }

    pub fn take(&self) -> Vec<Parting> {
        std::mem::take(&mut self.0.lock().unwrap_or_else(PoisonError::into_inner))
    }
}

/// A worker's bad end.
#[derive(Debug)]
pub struct Parting {
    /// `None` if it would not leave, and was killed.
    pub exit: Option<Exit>,
    /// What it printed after its last row.
    pub output: [Vec<u8>; 2],
}

impl Parting {
    /// Whether a worker of `host` ends so when nothing is wrong. One that serves a closure leaves by unwinding.
    pub fn is_usual(exit: Exit, host: &Host) -> bool {
        let unwound = if cfg!(panic = "abort") { Exit::Signal(Signal::Abrt) } else { Exit::Code(UNWOUND) };
        exit == Exit::Code(0) || (!host.briefing.is_empty() && exit == unwound)
    }

    /// Makes it the ending of the one row that the worker ran. Gives it back if the worker never ended.
    fn blame(self, outcome: &mut Outcome) -> Option<Self> {
        let Some(exit) = self.exit else { return Some(self) };
        outcome.ending = Ending::Exited(exit);
        outcome.stdout.extend(&self.output[0]);
        outcome.stderr.extend(&self.output[1]);
        None
    }

    /// What happened, and what to do.
    pub fn message(&self) -> String {
        let Some(exit) = self.exit else {
            return "a worker would not exit after its rows, so its exit status was not seen; \
                end the threads that rows start"
                .to_owned();
        };
        let said = [&self.output[1], &self.output[0]].map(|bytes| text::from_bytes(bytes)).concat();
        let said = Some(said.trim()).filter(|said| !said.is_empty()).map(|said| text::shorten(said, LONGEST_QUOTE));
        format!(
            "a worker ended with {exit} after its rows, as a leak checker makes it; \
             `isolate = true` in the table's defaults shows which row is the cause{}",
            said.map(|said| format!("\n{said}")).unwrap_or_default()
        )
    }
}
