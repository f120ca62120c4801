//! Handing a worker its own descriptors, and keeping them from its rows.

use std::os::fd::{AsFd, AsRawFd, BorrowedFd, FromRawFd, OwnedFd, RawFd};
use std::os::unix::net::UnixStream;
use std::{io, mem};

use libc::{CMSG_DATA, CMSG_FIRSTHDR, CMSG_LEN, CMSG_SPACE, SCM_RIGHTS, SOL_SOCKET, msghdr};

use super::calls::control;

/// How many descriptors a parent hands its worker.
pub const HANDED: usize = 4;
const HANDED_SIZE: libc::c_uint = size_of::<[RawFd; HANDED]>() as _;

/// Above the numbers that a row gets from `open`, and below the limit that most systems set.
const HIGH_DESCRIPTOR: i32 = 200;

/// A copy of the descriptor that a row is unlikely to touch and its children do not inherit.
pub fn out_of_the_way(descriptor: impl AsFd) -> io::Result<OwnedFd> {
    let copy = |lowest| control(&descriptor, libc::F_DUPFD_CLOEXEC, lowest);
    let copy = copy(HIGH_DESCRIPTOR).or_else(|_| copy(3))?;
    // SAFETY: nothing else owns the copy.
    Ok(unsafe { OwnedFd::from_raw_fd(copy) })
}

pub fn send(socket: &UnixStream, descriptors: [BorrowedFd<'_>; HANDED]) -> io::Result<()> {
    // SAFETY: the message has room for one header and the descriptors, and outlives the call.
    with_message(|message| unsafe {
        let header = &mut *CMSG_FIRSTHDR(message);
        (header.cmsg_level, header.cmsg_type, header.cmsg_len) = (SOL_SOCKET, SCM_RIGHTS, CMSG_LEN(HANDED_SIZE) as _);
        CMSG_DATA(CMSG_FIRSTHDR(message))
            .cast::<[RawFd; HANDED]>()
            .write_unaligned(descriptors.map(|it| it.as_raw_fd()));
        if libc::sendmsg(socket.as_raw_fd(), message, 0) < 0 { Err(io::Error::last_os_error()) } else { Ok(()) }
    })
}

pub fn receive(socket: &UnixStream) -> io::Result<[OwnedFd; HANDED]> {
    // SAFETY: the descriptors are read only if the kernel says that it wrote them all, and nothing else owns them.
    with_message(|message| unsafe {
        if libc::recvmsg(socket.as_raw_fd(), message, 0) < 0 {
            return Err(io::Error::last_os_error());
        }
        let (header, wanted) = (CMSG_FIRSTHDR(message), (SOL_SOCKET, SCM_RIGHTS, CMSG_LEN(HANDED_SIZE) as _));
        if header.as_ref().is_none_or(|it| (it.cmsg_level, it.cmsg_type, it.cmsg_len) != wanted) {
            return Err(io::ErrorKind::UnexpectedEof.into());
        }
        Ok(CMSG_DATA(header).cast::<[RawFd; HANDED]>().read_unaligned().map(|it| OwnedFd::from_raw_fd(it)))
    })
}

/// A message of one byte, with room beside it for the descriptors.
fn with_message<T>(pass: impl FnOnce(&mut msghdr) -> T) -> T {
    let (mut byte, mut control) = (0_u8, [0_u64; 8]);
    let mut content = libc::iovec { iov_base: (&raw mut byte).cast(), iov_len: 1 };
    // SAFETY: all zeros is a valid `msghdr`, and `CMSG_SPACE` only adds.
    let (mut message, space) = unsafe { (mem::zeroed::<msghdr>(), CMSG_SPACE(HANDED_SIZE)) };
    assert!(space as usize <= size_of_val(&control));
    (message.msg_iov, message.msg_iovlen) = (&raw mut content, 1);
    (message.msg_control, message.msg_controllen) = (control.as_mut_ptr().cast(), space as _);
    pass(&mut message)
}
