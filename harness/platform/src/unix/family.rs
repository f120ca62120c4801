//! Killing what descends from a process, whatever group or session it moved to.

use super::calls::signal_process;
use super::os;

/// Dropping it kills all that this process has started since, even a daemon.
pub struct Family {
    /// Children that it had before, such as the `tee` of a shell's `> >(tee log)`.
    strangers: Vec<u32>,
}

impl Family {
    /// It changes how the whole process treats orphans, so it is for a program, not for a test among others.
    pub fn found() -> Self {
        os::adopt_orphans();
        Self { strangers: os::children(std::process::id()) }
    }
}

impl Drop for Family {
    fn drop(&mut self) {
        kill_with_descendants(
            os::children(std::process::id()).into_iter().filter(|child| !self.strangers.contains(child)).collect(),
        );
    }
}

pub fn kill_descendants(ancestor: u32) {
    kill_with_descendants(os::children(ancestor));
}

fn kill_with_descendants(mut family: Vec<u32>) {
    let mut next = 0;
    while let Some(&parent) = family.get(next) {
        family.extend(os::children(parent));
        next += 1;
    }
    family.into_iter().for_each(kill);
}

pub(super) fn kill(process: u32) {
    signal_process(process, libc::SIGKILL);
}
