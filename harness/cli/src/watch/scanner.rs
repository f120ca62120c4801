//! When to list the files again.

use std::thread::sleep;
use std::time::{Duration, Instant};

use super::events::Events;
use super::scope::{Listing, Scope, Stamps};

const SHORTEST_PAUSE: Duration = Duration::from_millis(100);
/// Some changes bring no event: those on a network drive, and those to the far end of a link.
const LONGEST_PAUSE: Duration = Duration::from_secs(1);
/// A pause is this many times as long as a scan, so that a busy folder takes little of a processor.
const PAUSE_TO_SCAN: u32 = 20;

pub struct Scanner {
    events: Events,
    /// The next scan, if there is news.
    earliest: Instant,
    /// The next scan, if there is none.
    latest: Instant,
}

impl Scanner {
    pub fn new() -> Self {
        Self { events: Events::new(), earliest: Instant::now(), latest: Instant::now() }
    }

    pub fn scan(&mut self, scope: &Scope) -> Stamps {
        // This scan covers all that has been heard so far.
        self.events.has_news_within(Duration::ZERO);
        let start = Instant::now();
        let Listing { stamps, folders } = scope.scan();
        self.earliest = Instant::now() + (start.elapsed() * PAUSE_TO_SCAN).clamp(SHORTEST_PAUSE, LONGEST_PAUSE);
        self.latest = Instant::now() + LONGEST_PAUSE;
        self.events.follow(folders);
        stamps
    }

    /// It is cheap to ask often.
    pub fn is_due(&mut self) -> bool {
        Instant::now() >= if self.events.has_news_within(Duration::ZERO) { self.earliest } else { self.latest }
    }

    pub fn wait_until_due(&mut self) {
        self.events.has_news_within(self.latest.saturating_duration_since(Instant::now()));
        sleep(self.earliest.saturating_duration_since(Instant::now()));
    }
}
