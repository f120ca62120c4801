//! The state of a worker's process that rows share, and putting it back after each.

use std::fs::File;
use std::io;
use std::os::fd::{AsRawFd, OwnedFd};
use std::time::{Duration, Instant};

use super::calls::replace_standard;
use super::descriptors::out_of_the_way;
use super::family::kill_descendants;
use super::files::file_holding;
use super::os::{self, EnvironmentWatch, ThreadWatch, has_children};
use super::stdio::{self, flush};
use super::tripwire::Tripwire;
use crate::ending::Aftermath;

/// A thread that was joined stays listed for a moment.
const THREAD_EXIT: Duration = Duration::from_millis(5);

/// How each row must find its worker.
pub struct Stage {
    /// What descriptors 0, 1 and 2 must be.
    standard: [OwnedFd; 3],
    folder: Option<OwnedFd>,
    process: u32,
    threads: ThreadWatch,
    environment: EnvironmentWatch,
    tripwire: Tripwire,
    is_fed: bool,
    has_leftovers: bool,
}

impl Stage {
    /// Takes the process as it is now for how each row must find it, but with empty standard input.
    pub fn set() -> io::Result<Self> {
        os::adopt_orphans();
        let stage = Self {
            standard: [
                out_of_the_way(File::open("/dev/null")?)?,
                out_of_the_way(io::stdout())?,
                out_of_the_way(io::stderr())?,
            ],
            folder: File::open(".").and_then(out_of_the_way).ok(),
            process: std::process::id(),
            threads: ThreadWatch::new(),
            environment: EnvironmentWatch::new(),
            tripwire: Tripwire::new(),
            is_fed: false,
            has_leftovers: false,
        };
        stdio::unbuffer_output();
        replace_standard(libc::STDIN_FILENO, &stage.standard[0])?;
        Ok(stage)
    }

    /// Begins a row, which `clear` ends.
    pub fn watch(&mut self) {
        if !self.has_leftovers {
            self.tripwire.arm();
        }
    }

    /// Makes `bytes` the standard input of the next row.
    pub fn feed(&mut self, bytes: &[u8]) -> io::Result<()> {
        replace_standard(libc::STDIN_FILENO, file_holding(bytes)?)?;
        stdio::forget_end_of_input();
        self.is_fed = true;
        Ok(())
    }

    /// Writes out what the row left in buffers, and puts back what can be.
    pub fn clear(&mut self) -> Aftermath {
        flush();
        if self.tripwire.disarm() && !self.is_fed && !self.environment.has_changed() {
            return Aftermath::Untouched;
        }
        if std::process::id() != self.process {
            // SAFETY: this is a forked copy, which must not go on serving.
            unsafe { libc::_exit(0) };
        }
        // First, since a thread that ends while it is waited for may still print, or change the folder.
        self.has_leftovers = self.has_leftovers || self.has_new_threads() || has_children();
        flush();
        let [input, output, error] = &self.standard;
        // SAFETY: these calls touch only descriptors.
        let is_restored = unsafe {
            libc::dup2(input.as_raw_fd(), 0) >= 0
                && libc::dup2(output.as_raw_fd(), 1) >= 0
                && libc::dup2(error.as_raw_fd(), 2) >= 0
                && !matches!(&self.folder, Some(folder) if libc::fchdir(folder.as_raw_fd()) < 0)
        };
        // A thread that is left may hold the lock on standard input, which then cannot be emptied.
        if !is_restored || self.environment.has_changed() || (self.is_fed && self.has_leftovers) {
            return Aftermath::Spoiled;
        }
        if std::mem::take(&mut self.is_fed) && !stdio::discard_input() {
            return Aftermath::Spoiled;
        }
        if self.has_leftovers { Aftermath::Leftovers } else { Aftermath::Clean }
    }

    /// Kills whatever rows left running.
    pub fn strike(&self) {
        if has_children() {
            kill_descendants(self.process);
        }
    }

    fn has_new_threads(&self) -> bool {
        if !self.threads.has_grown() {
            return false;
        }
        let since = Instant::now();
        while self.threads.has_grown() && since.elapsed() < THREAD_EXIT {
            std::thread::sleep(THREAD_EXIT / 100);
        }
        self.threads.has_grown()
    }
}
