//! How a worker ends once its rows have. Leak checkers and exit handlers report in that way.

use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use playtable_platform::Process;
use playtable_table::case::Exit;
use playtable_table::remark::Level;
use playtable_table::text;

use super::output;
use crate::outcome::{Ending, Outcome};

/// How long a worker has to leave by itself, which lets coverage tools write their files.
pub const EXIT_TIME: Duration = Duration::from_secs(5);
const LONGEST_QUOTE: usize = 4000;

/// Where workers leave word that they ended badly. Its clones share one list.
#[derive(Debug, Clone, Default)]
pub struct Partings(Arc<Mutex<Vec<Parting>>>);

impl Partings {
    /// Keeps one for each script, since all its workers are likely to say the same.
    pub fn add(&self, parting: Parting) {
        let mut all = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        match all.iter_mut().find(|other| other.script == parting.script) {
            Some(other) if other.fault == Fault::Stayed => *other = parting,
            Some(_) => {}
            None => all.push(parting),
        }
    }

    /// Runs a row that has a worker to itself, and so is the cause of however that ends.
    pub fn blaming(&self, run: impl FnOnce(&Self) -> Outcome) -> Outcome {
        let own = Self::default();
        let mut outcome = run(&own);
        for parting in own.take() {
            let Fault::Exited(exit) = parting.fault else {
                self.add(parting);
                continue;
            };
            outcome.ending = Ending::Exited(exit);
            outcome.stdout.extend(&parting.output[0]);
            outcome.stderr.extend(&parting.output[1]);
        }
        outcome
    }

    pub fn take(&self) -> Vec<Parting> {
        std::mem::take(&mut self.0.lock().unwrap_or_else(PoisonError::into_inner))
    }
}

/// A worker's bad end.
#[derive(Debug)]
pub struct Parting {
    /// What it ran, unless that is this program's own functions.
    script: Option<String>,
    fault: Fault,
    /// What it printed after its last row.
    output: [Vec<u8>; 2],
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Fault {
    Exited(Exit),
    /// It would not leave, and is killed.
    Stayed,
    /// It sent a message that no request asked for.
    Spoke,
}

impl Fault {
    /// What is wrong with the end of a worker that has had time to leave. Any but 0 and the `usual` exit is.
    pub fn of(process: &mut Process<'_>, usual: Option<Exit>) -> Option<Self> {
        match process.has_exited().then(|| output::end(process)) {
            None => Some(Self::Stayed),
            Some(exit) => (exit != Exit::Code(0) && Some(exit) != usual).then_some(Self::Exited(exit)),
        }
    }
}

impl Parting {
    pub fn new(script: Option<String>, fault: Fault, process: &mut Process<'_>) -> Self {
        Self { script, fault, output: output::take_all(process) }
    }

    pub fn level(&self) -> Level {
        if self.fault == Fault::Stayed { Level::Warning } else { Level::Failure }
    }

    /// What happened, and what to do.
    pub fn message(&self) -> String {
        let what = match self.fault {
            Fault::Exited(exit) => format!(
                "ended with {exit} after its rows, as a leak checker or an exit handler makes it; \
                 `isolate = true` in the table's defaults shows which row is the cause"
            ),
            Fault::Stayed => "would not exit in time after its rows, so its exit status was not seen; \
                shorten what it does on exit, and end the threads that rows start"
                .to_owned(),
            Fault::Spoke => "sent a message after its last reply; send one reply for each request".to_owned(),
        };
        let whose = self.script.as_ref().map(|script| format!(" of `{script}`")).unwrap_or_default();
        let said = [&self.output[1], &self.output[0]].map(|bytes| text::from_bytes(bytes)).concat();
        match text::shorten(said.trim(), LONGEST_QUOTE) {
            said if said.is_empty() || self.fault == Fault::Stayed => format!("a worker{whose} {what}"),
            said => format!("a worker{whose} {what}\n{said}"),
        }
    }
}
