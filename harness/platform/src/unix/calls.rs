//! System calls that the standard library lacks.
//!
//! rustix has them all, but would add a twentieth to each user's clean build.

use std::io;
use std::os::fd::{AsFd, AsRawFd, BorrowedFd, RawFd};
use std::time::Duration;

use libc::{c_int, pid_t};

/// What a C function returned, unless it is the -1 that stands for an error.
pub fn checked(returned: c_int) -> io::Result<c_int> {
    if returned == -1 { Err(io::Error::last_os_error()) } else { Ok(returned) }
}

/// Makes one of the requests of `fcntl` that take a number.
pub fn control(descriptor: impl AsFd, request: c_int, number: c_int) -> io::Result<c_int> {
    // SAFETY: the descriptor is open, and such a request touches no memory.
    checked(unsafe { libc::fcntl(descriptor.as_fd().as_raw_fd(), request, number) })
}

/// Takes or gives up the lock on a whole file.
pub fn flock(file: impl AsFd, operation: c_int) -> io::Result<()> {
    loop {
        // SAFETY: the descriptor is open.
        match checked(unsafe { libc::flock(file.as_fd().as_raw_fd(), operation) }) {
            Err(cause) if cause.kind() == io::ErrorKind::Interrupted => {}
            done => return done.map(drop),
        }
    }
}

/// Makes descriptor 0, 1 or 2 a copy of `source`.
pub fn replace_standard(standard: RawFd, source: impl AsFd) -> io::Result<()> {
    // SAFETY: nothing owns a standard descriptor, and it stays open.
    checked(unsafe { libc::dup2(source.as_fd().as_raw_fd(), standard) }).map(drop)
}

pub fn signal_process(process: u32, signal: c_int) {
    if let Some(process) = id(process) {
        // SAFETY: it touches no memory.
        unsafe { libc::kill(process, signal) };
    }
}

pub fn signal_group(group: u32, signal: c_int) {
    if let Some(group) = id(group) {
        // SAFETY: it touches no memory.
        unsafe { libc::killpg(group, signal) };
    }
}

/// Waits for each child of this process that is in the group.
pub fn reap_group(group: u32) {
    // SAFETY: the status may be null.
    while id(group).is_some_and(|group| unsafe { libc::waitpid(-group, std::ptr::null_mut(), 0) } > 0) {}
}

/// None for the numbers that a call would take for many processes.
fn id(process: u32) -> Option<pid_t> {
    pid_t::try_from(process).ok().filter(|&process| process > 0)
}

/// Waits until one of the descriptors can be read or has closed, and says whether the first is such a one.
pub fn wait_for_input<const N: usize>(
    descriptors: [Option<BorrowedFd<'_>>; N],
    patience: Option<Duration>,
) -> io::Result<bool> {
    const IGNORED: RawFd = -1;
    let mut watched = descriptors.map(|it| libc::pollfd {
        fd: it.map_or(IGNORED, |it| it.as_raw_fd()),
        events: libc::POLLIN,
        revents: 0,
    });
    let milliseconds = patience.map_or(-1, |time| time.as_micros().div_ceil(1000).try_into().unwrap_or(c_int::MAX));
    // SAFETY: the pointer and the count are those of one list.
    checked(unsafe { libc::poll(watched.as_mut_ptr(), N as libc::nfds_t, milliseconds) })?;
    Ok(watched[0].revents & (libc::POLLIN | libc::POLLHUP) != 0)
}
