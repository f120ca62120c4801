//! A program that shares this one's console, and cannot outlive it.

use std::io::{self, IsTerminal};
use std::path::Path;
use std::process::{Child, Command, Stdio};

use super::job::Job;
use super::warden::Warden;

/// Dropping it kills the program and what it started.
pub struct Guarded {
    /// The program.
    pub child: Child,
    job: Job,
    _warden: Warden,
}

impl Guarded {
    /// `scratch` is an absolute folder to remove, should this process die first.
    pub fn spawn(command: &mut Command, scratch: Option<&Path>) -> io::Result<Self> {
        // As on Unix, where it could not read the terminal.
        if io::stdin().is_terminal() {
            command.stdin(Stdio::null());
        }
        let warden = Warden::start();
        scratch.into_iter().for_each(|folder| warden.guard_folder(folder));
        let (job, child) = Job::spawn(command, 0)?;
        Ok(Self { child, job, _warden: warden })
    }
}

impl Drop for Guarded {
    fn drop(&mut self) {
        self.job.kill();
    }
}
