//! Sharing a plan's rows out among lanes.

use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};

use super::Plan;

/// How far lanes may run ahead of a row that is not yet reported, since all that they finish must be held.
const LEAD: usize = 20_000;

/// Neighbouring rows of one table.
#[derive(Debug, Clone)]
pub struct Claim {
    /// The first row's place in the whole run.
    pub position: usize,
    pub part: usize,
    /// Places in the part's list of chosen rows.
    pub range: Range<usize>,
    /// They are the steps of a transcript, which one lane must run.
    pub is_whole: bool,
}

impl Claim {
    /// What is left after the first `count` rows.
    pub fn after(&self, count: usize) -> Self {
        Self { position: self.position + count, range: self.range.start + count..self.range.end, ..*self }
    }
}

pub struct Queue {
    state: Mutex<State>,
    changed: Condvar,
}

struct State {
    /// By position.
    waiting: BTreeMap<usize, Claim>,
    /// Claims being run, of which a part may yet come back.
    held: usize,
    reported: usize,
    is_closed: bool,
}

impl Queue {
    pub fn new(plan: &Plan) -> Self {
        let mut waiting = BTreeMap::new();
        let mut position = 0;
        for (part, count) in plan.parts.iter().map(|part| part.chosen.len()).enumerate().filter(|(_, count)| *count > 0)
        {
            let is_whole = plan.parts[part].rows.is_transcript();
            waiting.insert(position, Claim { position, part, range: 0..count, is_whole });
            position += count;
        }
        Self { state: Mutex::new(State { waiting, held: 0, reported: 0, is_closed: false }), changed: Condvar::new() }
    }

    /// The earliest rows that nobody has, at most `most` of them. `None` once there will be no more.
    pub fn claim(&self, most: usize) -> Option<Claim> {
        let must_wait = |state: &mut State| match state.waiting.keys().next() {
            _ if state.is_closed => false,
            Some(position) => *position > state.reported + LEAD,
            None => state.held > 0,
        };
        let mut state = self.changed.wait_while(self.state(), must_wait).unwrap_or_else(PoisonError::into_inner);
        let (_, mut claim) = if state.is_closed { None } else { state.waiting.pop_first() }?;
        if claim.range.len() > most && !claim.is_whole {
            state.waiting.insert(claim.position + most, claim.after(most));
            claim.range.end = claim.range.start + most;
        }
        state.held += 1;
        Some(claim)
    }

    /// Ends a claim, handing back the rows of it that were not run.
    pub fn release(&self, rest: Claim) {
        self.change(|state| {
            state.held -= 1;
            if !rest.range.is_empty() {
                state.waiting.insert(rest.position, rest);
            }
        });
    }

    pub fn note_reported(&self, count: usize) {
        self.change(|state| state.reported = count);
    }

    pub fn close(&self) {
        self.change(|state| state.is_closed = true);
    }

    fn change(&self, change: impl FnOnce(&mut State)) {
        change(&mut self.state());
        self.changed.notify_all();
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
