//! Plain POSIX stand-ins for `linux.rs`. They cannot see a thread, or a process that left its group.

use std::ffi::{CStr, OsString};
use std::fs::File;
use std::io;
use std::os::fd::{FromRawFd, OwnedFd};
use std::process::Child;

use super::calls::{checked, control};
use crate::temporary;

pub fn nameless_file() -> io::Result<File> {
    temporary::nameless_file(&std::env::temp_dir())
}

/// macOS has no `pipe2`. A child that another thread starts just now may get the ends, which only keeps them open
/// for as long as it lives.
pub fn pipe() -> io::Result<(OwnedFd, OwnedFd)> {
    let mut ends = [0; 2];
    // SAFETY: there is room for both descriptors, and nothing else owns them.
    let (reader, writer) = unsafe {
        checked(libc::pipe(ends.as_mut_ptr()))?;
        (OwnedFd::from_raw_fd(ends[0]), OwnedFd::from_raw_fd(ends[1]))
    };
    control(&reader, libc::F_SETFD, libc::FD_CLOEXEC)?;
    control(&writer, libc::F_SETFD, libc::FD_CLOEXEC)?;
    Ok((reader, writer))
}

/// It reaps the child, since OpenBSD's bindings lack `waitid`. A group keeps its id for as long as anything is in it.
pub fn has_exited(child: &mut Child) -> bool {
    !matches!(child.try_wait(), Ok(None))
}

/// Whether a child still runs, or has ended. One that has is reaped.
pub fn has_children() -> bool {
    // SAFETY: the status may be null.
    checked(unsafe { libc::waitpid(-1, std::ptr::null_mut(), libc::WNOHANG) }).is_ok()
}

/// With none, the process is asked every millisecond.
pub fn exit_notice(_process: u32) -> Option<OwnedFd> {
    None
}

/// POSIX has no way to.
pub fn adopt_orphans() {}

/// POSIX has no call for it.
///
/// # Safety
///
/// As on Linux.
pub unsafe fn close_all_from(_first: u32) -> bool {
    false
}

pub fn rename_process(_name: &CStr) {}

/// POSIX cannot list them; killing the group reaches all that stayed in it.
pub fn children(_parent: u32) -> Vec<u32> {
    Vec::new()
}

pub fn kill_writers(_pipe: &File) {}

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
