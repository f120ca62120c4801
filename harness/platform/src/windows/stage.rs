//! The state of a worker's process that rows share, and putting it back after each.

use std::os::windows::io::OwnedHandle;
use std::path::PathBuf;
use std::time::{Duration, Instant};
use std::{env, io};

use super::files::file_holding;
use super::job::Job;
use super::stdio::{self, Standard};
use super::watches::{EnvironmentWatch, ThreadWatch};
use crate::ending::Aftermath;

/// A child that was waited for is counted in its job for a moment more.
const EXIT_TIME: Duration = Duration::from_millis(20);

/// How each row must find its worker.
pub struct Stage {
    /// Where the standard streams must lead.
    standard: [OwnedHandle; 3],
    folder: PathBuf,
    /// Holds this process, and all that rows start.
    job: &'static Job,
    threads: ThreadWatch,
    environment: EnvironmentWatch,
    is_fed: bool,
    has_leftovers: bool,
}

impl Stage {
    /// Takes the process as it is now for how each row must find it, but with empty standard input.
    pub fn set() -> io::Result<Self> {
        let [stdout, stderr] = stdio::copy_outputs()?;
        let stage = Self {
            standard: [stdio::nowhere()?, stdout, stderr],
            folder: env::current_dir()?,
            job: Job::enter()?,
            threads: ThreadWatch::new(),
            environment: EnvironmentWatch::new(),
            is_fed: false,
            has_leftovers: false,
        };
        stdio::unbuffer_output();
        Standard::Input.lead_to(&stage.standard[0])?;
        Ok(stage)
    }

    /// Makes `bytes` the standard input of the next row.
    pub fn feed(&mut self, bytes: &[u8]) -> io::Result<()> {
        Standard::Input.lead_to(&file_holding(bytes)?.into())?;
        stdio::forget_end_of_input();
        self.is_fed = true;
        Ok(())
    }

    /// Called before each row. Only Linux can tell that a row touched nothing.
    pub fn watch(&mut self) {}

    /// Writes out what the row left in buffers, and puts back what can be.
    pub fn clear(&mut self) -> Aftermath {
        // First, since a thread that ends while it is waited for may still print, or change the folder.
        self.has_leftovers = self.has_leftovers || self.finds_leftovers();
        stdio::flush();
        let mut streams = Standard::ALL.into_iter().zip(&self.standard);
        let is_restored = streams.all(|(stream, handle)| stream.is(handle) || stream.lead_to(handle).is_ok())
            && (env::current_dir().is_ok_and(|now| now == self.folder) || env::set_current_dir(&self.folder).is_ok());
        // A thread that is left may hold the lock on standard input, which then cannot be emptied.
        if !is_restored || self.environment.has_changed() || (self.is_fed && self.has_leftovers) {
            return Aftermath::Spoiled;
        }
        if std::mem::take(&mut self.is_fed) {
            stdio::discard_input();
        }
        if self.has_leftovers { Aftermath::Leftovers } else { Aftermath::Clean }
    }

    /// Whatever rows left running is killed with the job, when this process ends.
    pub fn strike(&self) {}

    fn finds_leftovers(&self) -> bool {
        let since = Instant::now();
        while self.job.running() > 1 || self.threads.has_grown() {
            if since.elapsed() > EXIT_TIME {
                return true;
            }
            std::thread::sleep(Duration::from_millis(1));
        }
        false
    }
}
