//! A pair of sockets, which can carry descriptors as well as bytes.

use std::io::{self, IoSlice, IoSliceMut, Read, Write};
use std::mem::MaybeUninit;
use std::os::fd::{BorrowedFd, OwnedFd};
use std::os::unix::net::UnixStream;
use std::process::Stdio;

use rustix::net::{
    RecvAncillaryBuffer, RecvAncillaryMessage, RecvFlags, SendAncillaryBuffer, SendAncillaryMessage, SendFlags, recv,
    recvmsg, sendmsg,
};

use super::descriptors::out_of_the_way;
use super::memory::Memory;
use super::pipe::Pipe;
use super::sentry::Lifeline;

/// How many descriptors a parent hands its worker.
const HANDED: usize = 4;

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
        let mut space = [MaybeUninit::uninit(); rustix::cmsg_space!(ScmRights(HANDED))];
        let mut control = SendAncillaryBuffer::new(&mut space);
        control.push(SendAncillaryMessage::ScmRights(&descriptors));
        sendmsg(&self.0, &[IoSlice::new(&[0])], &mut control, SendFlags::empty())?;
        Ok(())
    }

    pub fn take_over(&self) -> io::Result<(Memory, [Pipe; 2], Lifeline)> {
        let mut space = [MaybeUninit::uninit(); rustix::cmsg_space!(ScmRights(HANDED))];
        let mut control = RecvAncillaryBuffer::new(&mut space);
        recvmsg(&self.0, &mut [IoSliceMut::new(&mut [0])], &mut control, RecvFlags::empty())?;
        let Some(RecvAncillaryMessage::ScmRights(descriptors)) = control.drain().next() else {
            return Err(io::ErrorKind::UnexpectedEof.into());
        };
        let descriptors = descriptors.map(out_of_the_way).collect::<io::Result<Vec<_>>>()?;
        let [memory, stdout, stderr, lifeline]: [OwnedFd; HANDED] =
            descriptors.try_into().map_err(|_| io::ErrorKind::UnexpectedEof)?;
        Ok((Memory::map(&memory.into())?, [Pipe(stdout.into()), Pipe(stderr.into())], Lifeline(lifeline)))
    }

    pub fn write_all(&self, bytes: &[u8]) -> io::Result<()> {
        (&self.0).write_all(bytes)
    }

    pub fn read_exact(&self, buffer: &mut [u8]) -> io::Result<()> {
        (&self.0).read_exact(buffer)
    }

    pub fn read_waiting(&self, buffer: &mut [u8]) -> io::Result<usize> {
        match recv(&self.0, buffer, RecvFlags::DONTWAIT) {
            Ok((0, _)) => Err(io::ErrorKind::UnexpectedEof.into()),
            Ok((count, _)) => Ok(count),
            Err(rustix::io::Errno::AGAIN | rustix::io::Errno::INTR) => Ok(0),
            Err(cause) => Err(cause.into()),
        }
    }

    pub fn hang_up(&mut self) {
        let _ = self.0.shutdown(std::net::Shutdown::Both);
    }
}
