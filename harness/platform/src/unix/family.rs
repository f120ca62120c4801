//! Killing what descends from a process, whatever group or session it moved to.

use std::os::fd::{AsFd, OwnedFd};
use std::time::Duration;

use super::calls::{signal_process, wait_for_input};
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

/// A process's descendants at one moment. They can be killed once it has ended, when nothing leads to them any more.
#[derive(Default)]
pub struct Descendants(Vec<(u32, Option<OwnedFd>)>);

impl Descendants {
    pub fn of(ancestor: u32) -> Self {
        let all = with_descendants(os::children(ancestor));
        Self(all.into_iter().map(|process| (process, os::exit_notice(process))).collect())
    }

    pub fn kill(&self) {
        // The id of one that has ended may be a stranger's by now.
        let has_ended = |notice: &OwnedFd| wait_for_input([Some(notice.as_fd())], Some(Duration::ZERO)).unwrap_or(true);
        let living = self.0.iter().filter(|(_, notice)| !notice.as_ref().is_some_and(has_ended));
        kill_with_descendants(living.map(|(process, _)| *process).collect());
    }
}

fn kill_with_descendants(family: Vec<u32>) {
    with_descendants(family).into_iter().for_each(kill);
}

fn with_descendants(mut family: Vec<u32>) -> Vec<u32> {
    let mut next = 0;
    while let Some(&parent) = family.get(next) {
        family.extend(os::children(parent));
        next += 1;
    }
    family
}

pub(super) fn kill(process: u32) {
    signal_process(process, libc::SIGKILL);
}
