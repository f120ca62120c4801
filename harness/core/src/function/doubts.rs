//! The doubts of the row that is running in this process. Any of its threads may raise one.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, PoisonError};

use playtable_table::text;

use crate::outcome::{Doubt, Relevance};

/// A loop may raise one without end.
const MOST: usize = 100;
const LONGEST_MESSAGE: usize = 1000;

static RAISED: Mutex<Vec<Doubt>> = Mutex::new(Vec::new());
/// Spares most rows the lock.
static IS_ANY_RAISED: AtomicBool = AtomicBool::new(false);

/// Warns about the running row, if `relevance` applies to it. A table gets one warning for each `topic`.
pub fn raise(relevance: Relevance, topic: &str, message: &str) {
    let mut raised = RAISED.lock().unwrap_or_else(PoisonError::into_inner);
    if raised.len() < MOST {
        let [topic, message] = [topic, message].map(|text| text::shorten(text, LONGEST_MESSAGE).into_owned());
        raised.push(Doubt { topic, message, relevance });
    }
    IS_ANY_RAISED.store(true, Ordering::Release);
}

/// Those raised since the last call.
pub fn take() -> Vec<Doubt> {
    if !IS_ANY_RAISED.swap(false, Ordering::Acquire) {
        return Vec::new();
    }
    std::mem::take(&mut RAISED.lock().unwrap_or_else(PoisonError::into_inner))
}
