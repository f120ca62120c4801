//! A program that shares this one's terminal, and cannot outlive it.

use std::io::{self, IsTerminal};
use std::os::unix::process::CommandExt;
use std::path::Path;
use std::process::{Child, Command, Stdio};

use super::calls::signal_group;
use super::warden::Warden;

/// Dropping it kills the program and what it started.
pub struct Guarded {
    /// The program.
    pub child: Child,
    _warden: Warden,
}

impl Guarded {
    /// `scratch` is an absolute folder to remove, should this process die first.
    pub fn spawn(command: &mut Command, scratch: Option<&Path>) -> io::Result<Self> {
        // Outside the terminal's process group, reading from it would stop the program.
        if io::stdin().is_terminal() {
            command.stdin(Stdio::null());
        }
        let warden = Warden::start();
        scratch.into_iter().for_each(|folder| warden.guard_folder(folder));
        let child = command.process_group(0).spawn()?;
        warden.guard_group(child.id());
        Ok(Self { child, _warden: warden })
    }
}

impl Drop for Guarded {
    fn drop(&mut self) {
        if let Ok(None) = self.child.try_wait() {
            signal_group(self.child.id(), libc::SIGKILL);
            let _ = self.child.wait();
        }
    }
}
