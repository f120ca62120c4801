//! How a worker finds the closure that it is to serve.
//!
//! A closure cannot be sent, so the worker runs its test again from the top. Each run that it meets on the way is
//! answered with the outcomes that the parent got, so that no row runs twice.

use std::cell::RefCell;
use std::panic::Location;

use playtable_table::Error;

use crate::outcome::Outcome;
use crate::run::Launch;
use crate::run::serve::{self, Parent};
use crate::run::wire::Wire;
use crate::suite::Variables;

/// A finished run.
pub struct Recording {
    /// Those that steered it, which a worker does not inherit.
    pub variables: Variables,
    /// Each row's, or `None` if it was skipped.
    pub outcomes: Vec<Option<Outcome>>,
    pub is_success: bool,
}

impl Wire for Recording {
    fn put(&self, out: &mut Vec<u8>) {
        self.variables.0.put(out);
        self.outcomes.put(out);
        self.is_success.put(out);
    }

    fn take(input: &mut &[u8]) -> Option<Self> {
        let (variables, (outcomes, is_success)) = Wire::take(input)?;
        Some(Self { variables: Variables(variables), outcomes, is_success })
    }
}

/// What this process is to do with the run that it has reached.
pub enum Role {
    /// Carry it out, with workers that are started and briefed so.
    Parent(Launch, Vec<u8>),
    /// It is on the way to another run.
    Replay(Recording),
    Serve(Parent),
}

#[derive(Default)]
struct Journal {
    /// In a parent, the runs so far. In a worker, those that are yet to be replayed.
    recordings: Vec<Recording>,
    /// In a worker, its link and the place of the call that it is to serve.
    parent: Option<(Parent, String)>,
}

thread_local! {
    /// Each test has a thread of its own.
    static JOURNAL: RefCell<Journal> = RefCell::default();
}

pub fn role(caller: &Location<'_>) -> Result<Role, Error> {
    if serve::is_serving() {
        return Err(Error::usage("a table cannot be run from inside a row; run it from a test of its own"));
    }
    JOURNAL.with_borrow_mut(|journal| {
        if let Some(parent) = journal.parent.is_none().then(Parent::connect).flatten() {
            let (place, recordings) = Wire::take(&mut parent.briefing.as_slice()).unwrap_or_default();
            *journal = Journal { recordings, parent: Some((parent, place)) };
        }
        if journal.parent.is_some() && !journal.recordings.is_empty() {
            return Ok(Role::Replay(journal.recordings.remove(0)));
        }
        match journal.parent.take() {
            Some((parent, place)) if place == caller.to_string() => Ok(Role::Serve(parent)),
            Some((_, place)) => {
                eprintln!("the test reached the run at {caller} in place of the one at {place}; it must take the same path each time");
                std::process::exit(2)
            }
            None => {
                let mut briefing = Vec::new();
                caller.to_string().put(&mut briefing);
                journal.recordings.put(&mut briefing);
                Ok(Role::Parent(launch()?, briefing))
            }
        }
    })
}

/// How many runs this test has finished.
pub fn count() -> usize {
    JOURNAL.with_borrow(|journal| journal.recordings.len())
}

pub fn record(recording: Recording) {
    JOURNAL.with_borrow_mut(|journal| journal.recordings.push(recording));
}

fn launch() -> Result<Launch, Error> {
    match std::thread::current().name() {
        Some("main") => Ok(Launch::Again),
        Some(test) => Ok(Launch::Test(test.to_owned())),
        None => {
            Err(Error::usage("a table must be run on the thread of a test or of `main`, not on one that it spawned"))
        }
    }
}
