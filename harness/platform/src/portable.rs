//! Plain POSIX stand-ins for `linux.rs`. They cannot see a thread, or a process that left its group.

use std::ffi::OsString;
use std::fs::File;
use std::io;
use std::os::fd::{BorrowedFd, OwnedFd};

use rustix::process::Pid;

pub fn nameless_file() -> io::Result<File> {
    tempfile::tempfile()
}

/// With none, the process is asked every millisecond.
pub fn exit_notice(_process: Pid) -> Option<OwnedFd> {
    None
}

/// POSIX has no way to.
pub fn adopt_orphans() {}

/// POSIX cannot list them; killing the group reaches all that stayed in it.
pub fn children(_parent: u32) -> Vec<u32> {
    Vec::new()
}

pub fn kill_writers(_pipe: BorrowedFd<'_>) {}

pub struct ThreadWatch;

impl ThreadWatch {
    pub fn new() -> Self {
        Self
    }

    pub fn has_grown(&self) -> bool {
        false
    }
}

pub struct EnvironmentWatch(Vec<(OsString, OsString)>);

impl EnvironmentWatch {
    pub fn new() -> Self {
        Self(std::env::vars_os().collect())
    }

    pub fn has_changed(&self) -> bool {
        Self::new().0 != self.0
    }
}
