//! Keeping a worker's own descriptors from its rows.

use std::io;
use std::os::fd::{AsFd, OwnedFd};

/// Above the numbers that a row gets from `open`, and below the limit that most systems set.
const HIGH_DESCRIPTOR: i32 = 200;

/// A copy of the descriptor that a row is unlikely to touch and its children do not inherit.
pub fn out_of_the_way(descriptor: impl AsFd) -> io::Result<OwnedFd> {
    let copy = |lowest| rustix::io::fcntl_dupfd_cloexec(&descriptor, lowest);
    Ok(copy(HIGH_DESCRIPTOR).or_else(|_| copy(3))?)
}
