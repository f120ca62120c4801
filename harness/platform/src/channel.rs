//! The line between a parent and its worker. It starts as the worker's standard input.

use std::io::{self, IoSlice, IoSliceMut, Read, Write};
use std::mem::MaybeUninit;
use std::os::fd::{AsFd, BorrowedFd, OwnedFd};
use std::os::unix::net::UnixStream;
use std::process::Stdio;

use rustix::net::{
    RecvAncillaryBuffer, RecvAncillaryMessage, RecvFlags, SendAncillaryBuffer, SendAncillaryMessage, SendFlags, recv,
    recvmsg, sendmsg,
};

use super::stage::out_of_the_way;

/// How many descriptors a parent hands its worker.
const HANDED: usize = 4;

/// One end of the line.
pub struct Channel(UnixStream);

impl Channel {
    /// The parent's end, and the worker's standard input.
    pub fn open() -> io::Result<(Self, Stdio)> {
        let (ours, theirs) = UnixStream::pair()?;
        Ok((Self(ours), OwnedFd::from(theirs).into()))
    }

    /// The worker's end.
    pub fn from_stdin() -> io::Result<Self> {
        Ok(Self(out_of_the_way(io::stdin())?.into()))
    }

    /// Hands the worker its ledger, its two pipes and its lifeline.
    pub fn send_descriptors(&self, descriptors: [BorrowedFd<'_>; HANDED]) -> io::Result<()> {
        let mut space = [MaybeUninit::uninit(); rustix::cmsg_space!(ScmRights(HANDED))];
        let mut control = SendAncillaryBuffer::new(&mut space);
        control.push(SendAncillaryMessage::ScmRights(&descriptors));
        sendmsg(&self.0, &[IoSlice::new(&[0])], &mut control, SendFlags::empty())?;
        Ok(())
    }

    /// Takes what `send_descriptors` handed over.
    pub fn receive_descriptors(&self) -> io::Result<[OwnedFd; HANDED]> {
        let mut space = [MaybeUninit::uninit(); rustix::cmsg_space!(ScmRights(HANDED))];
        let mut control = RecvAncillaryBuffer::new(&mut space);
        recvmsg(&self.0, &mut [IoSliceMut::new(&mut [0])], &mut control, RecvFlags::empty())?;
        let Some(RecvAncillaryMessage::ScmRights(descriptors)) = control.drain().next() else {
            return Err(io::ErrorKind::UnexpectedEof.into());
        };
        let descriptors = descriptors.map(out_of_the_way).collect::<io::Result<Vec<_>>>()?;
        descriptors.try_into().map_err(|_| io::ErrorKind::UnexpectedEof.into())
    }

    /// Sends one message, whole.
    pub fn send(&self, message: &[u8]) -> io::Result<()> {
        (&self.0).write_all(&[&message.len().to_ne_bytes(), message].concat())
    }

    /// Waits for the next message.
    pub fn receive(&self) -> io::Result<Vec<u8>> {
        let mut length = [0; size_of::<usize>()];
        (&self.0).read_exact(&mut length)?;
        let mut message = vec![0; usize::from_ne_bytes(length)];
        (&self.0).read_exact(&mut message)?;
        Ok(message)
    }

    /// Tells the other end that this one waits for a message.
    pub fn ring(&self) -> io::Result<()> {
        (&self.0).write_all(&[0])
    }

    /// Whether the other end rang, without waiting. It is an error if it hung up.
    pub fn has_rung(&self) -> io::Result<bool> {
        match recv(&self.0, &mut [0_u8], RecvFlags::DONTWAIT) {
            Ok((0, _)) => Err(io::ErrorKind::UnexpectedEof.into()),
            Ok(_) => Ok(true),
            Err(rustix::io::Errno::AGAIN | rustix::io::Errno::INTR) => Ok(false),
            Err(cause) => Err(cause.into()),
        }
    }

    /// Tells the other end that nothing more will come.
    pub fn hang_up(&self) {
        let _ = self.0.shutdown(std::net::Shutdown::Both);
    }
}

impl AsFd for Channel {
    fn as_fd(&self) -> BorrowedFd<'_> {
        self.0.as_fd()
    }
}
