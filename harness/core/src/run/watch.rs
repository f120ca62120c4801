//! Waiting on a process that runs one row at a time.

use std::time::{Duration, Instant};

use playtable_platform::Process;

use super::{Context, output};

/// How often a quiet process's run is checked for being cancelled.
const TICK: Duration = Duration::from_millis(100);

/// Why a watch ended.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Stop {
    /// What was waited for has come.
    Done,
    Exited,
    /// It passed the time limit or the limit on output, or the run was cancelled.
    Overran,
}

/// Reads the process's output until it is done, ends, or passes a limit. Ending it is the caller's job.
pub fn watch(
    context: &Context<'_>,
    process: &mut Process<'_>,
    timeout: Duration,
    mut is_done: impl FnMut(&Process<'_>) -> bool,
) -> Stop {
    let since = Instant::now();
    loop {
        process.wait(None, timeout.saturating_sub(since.elapsed()).min(TICK));
        process.read();
        if is_done(process) {
            return Stop::Done;
        }
        if process.has_exited() {
            return Stop::Exited;
        }
        if since.elapsed() > timeout || output::flood(process).is_some() || context.is_cancelled() {
            return Stop::Overran;
        }
    }
}

/// Lets a process leave by itself. Unlike a watch this outlasts the run, which is cancelled once its last row is in.
pub fn wait_for_exit(process: &mut Process<'_>, patience: Duration, read: impl Fn(&mut Process<'_>)) {
    let since = Instant::now();
    while !process.has_exited() && since.elapsed() < patience && output::flood(process).is_none() {
        process.wait(None, patience.saturating_sub(since.elapsed()).min(TICK));
        read(process);
    }
}
