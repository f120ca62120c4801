//! A pipe that is read without waiting.

use std::fs::File;
use std::io::{self, Read};
use std::os::fd::{AsRawFd, OwnedFd};

use super::calls::{checked, control};
use super::os;

/// The end of a pipe that is read.
pub struct Pipe(pub(super) File);

impl Pipe {
    /// With the end that is written.
    pub(crate) fn open() -> io::Result<(Self, OwnedFd)> {
        let (reader, writer) = os::pipe()?;
        control(&reader, libc::F_SETFL, libc::O_NONBLOCK)?;
        Ok((Self(reader.into()), writer))
    }

    /// How many bytes it holds.
    pub(crate) fn waiting(&self) -> io::Result<u64> {
        let mut count: libc::c_int = 0;
        // SAFETY: this request writes one such number.
        checked(unsafe { libc::ioctl(self.0.as_raw_fd(), libc::FIONREAD, &raw mut count) })?;
        Ok(count as u64)
    }

    /// Reads up to `most` of the bytes that it holds, and says whether more may come.
    pub(crate) fn drain_into(&self, bytes: &mut Vec<u8>, most: usize) -> bool {
        // An empty pipe is an error here, and what came before it is kept.
        !(&self.0).take(most as u64).read_to_end(bytes).is_ok_and(|count| count < most)
    }

    /// Kills those that left their group and still print here.
    pub(crate) fn kill_writers(&self) {
        os::kill_writers(&self.0);
    }
}
