//! A progress bar on standard error.

use std::io::{IsTerminal, Write};
use std::time::{Duration, Instant};

/// A run that is over sooner needs no bar.
const DELAY: Duration = Duration::from_millis(250);
const INTERVAL: Duration = Duration::from_millis(80);
const WIDEST: usize = 40;

pub struct Progress {
    total: usize,
    next_drawing: Instant,
    is_drawn: bool,
}

impl Progress {
    /// `None` unless standard error is a terminal that can redraw a line.
    pub fn new(total: usize) -> Option<Self> {
        let can_redraw = std::io::stderr().is_terminal() && std::env::var_os("TERM").is_none_or(|kind| kind != "dumb");
        can_redraw.then(|| Self { total, next_drawing: Instant::now() + DELAY, is_drawn: false })
    }

    pub fn show(&mut self, finished: usize) {
        if Instant::now() < self.next_drawing {
            return;
        }
        let count = format!("{finished}/{}", self.total);
        let room = playtable_platform::terminal_width(std::io::stderr())
            .unwrap_or(80)
            .saturating_sub(count.len() + 2)
            .min(WIDEST);
        let filled = room * finished / self.total.max(1);
        let _ = write!(std::io::stderr(), "\r\x1B[K{}{} {count}", "█".repeat(filled), "░".repeat(room - filled));
        (self.next_drawing, self.is_drawn) = (Instant::now() + INTERVAL, true);
    }

    pub fn clear(&mut self) {
        if std::mem::take(&mut self.is_drawn) {
            let _ = write!(std::io::stderr(), "\r\x1B[K");
        }
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        self.clear();
    }
}
