//! A pair of sockets, which can carry descriptors as well as bytes.

use std::io::{self, Read, Write};
use std::os::fd::{AsRawFd, BorrowedFd, OwnedFd};
use std::os::unix::net::UnixStream;
use std::process::Stdio;

use super::descriptors::{self, HANDED, out_of_the_way};
use super::memory::Memory;
use super::pipe::Pipe;
use super::sentry::Lifeline;

pub struct Line(pub(super) UnixStream);

impl Line {
    pub fn open() -> io::Result<(Self, Stdio)> {
        let (ours, theirs) = UnixStream::pair()?;
        Ok((Self(ours), OwnedFd::from(theirs).into()))
    }

    pub fn from_stdin() -> io::Result<Self> {
        Ok(Self(out_of_the_way(io::stdin())?.into()))
    }

    /// Sends the worker its memory, its two pipes and its lifeline.
    pub(super) fn hand_over(&self, descriptors: [BorrowedFd<'_>; HANDED]) -> io::Result<()> {
        descriptors::send(&self.0, descriptors)
    }

    pub fn take_over(&self) -> io::Result<(Memory, [Pipe; 2], Lifeline)> {
        let [memory, stdout, stderr, lifeline] = descriptors::receive(&self.0)?;
        let (stdout, stderr, lifeline) = (out_of_the_way(stdout)?, out_of_the_way(stderr)?, out_of_the_way(lifeline)?);
        Ok((Memory::map(&memory.into())?, [Pipe(stdout.into()), Pipe(stderr.into())], Lifeline(lifeline)))
    }

    pub fn write_all(&self, bytes: &[u8]) -> io::Result<()> {
        (&self.0).write_all(bytes)
    }

    pub fn read_exact(&self, buffer: &mut [u8]) -> io::Result<()> {
        (&self.0).read_exact(buffer)
    }

    pub fn read_waiting(&self, buffer: &mut [u8]) -> io::Result<usize> {
        // SAFETY: the pointer and the length are those of one buffer.
        let count =
            unsafe { libc::recv(self.0.as_raw_fd(), buffer.as_mut_ptr().cast(), buffer.len(), libc::MSG_DONTWAIT) };
        match usize::try_from(count).map_err(|_| io::Error::last_os_error()) {
            Ok(0) => Err(io::ErrorKind::UnexpectedEof.into()),
            Err(cause) if matches!(cause.kind(), io::ErrorKind::WouldBlock | io::ErrorKind::Interrupted) => Ok(0),
            read => read,
        }
    }

    pub fn hang_up(&mut self) {
        let _ = self.0.shutdown(std::net::Shutdown::Both);
    }
}
