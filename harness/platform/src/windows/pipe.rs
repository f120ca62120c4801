//! A pipe that is read without waiting. It has a name, since one that has none cannot be waited for beside others.

use std::fs::{File, OpenOptions};
use std::hash::{BuildHasher, RandomState};
use std::os::windows::fs::OpenOptionsExt;
use std::os::windows::io::{AsRawHandle, OwnedHandle};
use std::time::Duration;
use std::{io, ptr};

use windows_sys::Win32::Foundation::{ERROR_IO_PENDING, GENERIC_READ, GENERIC_WRITE, HANDLE};
use windows_sys::Win32::Storage::FileSystem::{
    FILE_FLAG_FIRST_PIPE_INSTANCE, FILE_FLAG_OVERLAPPED, FILE_READ_ATTRIBUTES, PIPE_ACCESS_DUPLEX, PIPE_ACCESS_INBOUND,
    ReadFile, WriteFile,
};
use windows_sys::Win32::System::IO::{CancelIoEx, GetOverlappedResult, OVERLAPPED};
use windows_sys::Win32::System::Pipes::{CreateNamedPipeW, PIPE_REJECT_REMOTE_CLIENTS, PeekNamedPipe};
use windows_sys::core::BOOL;

use super::handles::{Event, checked, first_of, owned, wide};

const CAPACITY: u32 = 64 << 10;

/// The end of a pipe that is read.
pub struct Pipe {
    pub(super) handle: OwnedHandle,
    /// Set when a read or a write is over.
    done: Event,
}

impl Pipe {
    /// With the end that is written.
    pub(crate) fn open() -> io::Result<(Self, File)> {
        Self::connected(PIPE_ACCESS_INBOUND, GENERIC_WRITE | FILE_READ_ATTRIBUTES)
    }

    pub(super) fn open_both_ways() -> io::Result<(Self, File)> {
        Self::connected(PIPE_ACCESS_DUPLEX, GENERIC_READ | GENERIC_WRITE)
    }

    fn connected(our_access: u32, their_access: u32) -> io::Result<(Self, File)> {
        let name = format!(r"\\.\pipe\playtable-{}-{:x}", std::process::id(), RandomState::new().hash_one(0));
        let (path, mode) = (wide(&name), our_access | FILE_FLAG_OVERLAPPED | FILE_FLAG_FIRST_PIPE_INSTANCE);
        // SAFETY: the name ends in a null, the attributes may be null, and the handle is new.
        let ours = unsafe {
            owned(CreateNamedPipeW(
                path.as_ptr(),
                mode,
                PIPE_REJECT_REMOTE_CLIENTS,
                1,
                CAPACITY,
                CAPACITY,
                0,
                ptr::null(),
            ))?
        };
        Ok((Self::around(ours)?, OpenOptions::new().access_mode(their_access).open(name)?))
    }

    pub(super) fn around(handle: OwnedHandle) -> io::Result<Self> {
        Ok(Self { handle, done: Event::new()? })
    }

    /// How many bytes it holds. It is an error if there are none and no more can come.
    pub(crate) fn waiting(&self) -> io::Result<u64> {
        let mut count = 0;
        // SAFETY: only the count is asked for, and the other pointers may be null.
        checked(unsafe {
            PeekNamedPipe(self.raw(), ptr::null_mut(), 0, ptr::null_mut(), &mut count, ptr::null_mut())
        })?;
        Ok(count.into())
    }

    /// Reads up to `most` of the bytes that it holds, and says whether more may come.
    pub(crate) fn drain_into(&self, bytes: &mut Vec<u8>, most: usize) -> bool {
        let limit = bytes.len() + most;
        loop {
            let (Ok(waiting), start) = (self.waiting(), bytes.len()) else { return false };
            bytes.resize(limit.min(start + waiting as usize), 0);
            if bytes.len() == start {
                return true;
            }
            let read = self.read(&mut bytes[start..]);
            bytes.truncate(start + read.as_ref().map_or(0, |&count| count));
            if read.is_err() {
                return false;
            }
        }
    }

    /// There are none, since nothing can leave its job.
    pub(crate) fn kill_writers(&self) {}

    pub(super) fn read(&self, buffer: &mut [u8]) -> io::Result<usize> {
        let (start, length) = (buffer.as_mut_ptr(), buffer.len().min(CAPACITY as usize) as u32);
        // SAFETY: the buffer is that long, and `complete` returns only when the system is done with it.
        self.complete(|request| unsafe { ReadFile(self.raw(), start, length, ptr::null_mut(), request) }, || {})
    }

    pub(super) fn write(&self, bytes: &[u8]) -> io::Result<usize> {
        let (start, length) = (bytes.as_ptr(), bytes.len().min(CAPACITY as usize) as u32);
        // SAFETY: as for `read`.
        self.complete(|request| unsafe { WriteFile(self.raw(), start, length, ptr::null_mut(), request) }, || {})
    }

    /// Waits until one of the pipes can be read or is closed, one of `others` is set, or `patience` runs out.
    pub(super) fn wait_for_any(pipes: &[&Self], others: &mut Vec<HANDLE>, patience: Duration) {
        let Some((pipe, rest)) = pipes.split_first() else {
            first_of(others, Some(patience));
            return;
        };
        others.push(pipe.done.raw());
        let mut nothing = [0];
        // A read of no bytes is over when there are some, and leaves them in the pipe.
        let _ = pipe.complete(
            // SAFETY: nothing is written to the buffer.
            |request| unsafe { ReadFile(pipe.raw(), nothing.as_mut_ptr(), 0, ptr::null_mut(), request) },
            || {
                Self::wait_for_any(rest, others, patience);
                // SAFETY: null stands for all of this process's requests, and there is just that one.
                unsafe { CancelIoEx(pipe.raw(), ptr::null()) };
            },
        );
    }

    /// Starts a request, calls `meanwhile` if it is not over at once, and waits for its end.
    fn complete(&self, start: impl FnOnce(*mut OVERLAPPED) -> BOOL, meanwhile: impl FnOnce()) -> io::Result<usize> {
        let mut request = OVERLAPPED { hEvent: self.done.raw(), ..OVERLAPPED::default() };
        let (request, mut count) = (&raw mut request, 0);
        match checked(start(request)) {
            Err(cause) if cause.raw_os_error() == Some(ERROR_IO_PENDING as i32) => meanwhile(),
            started => started?,
        }
        // SAFETY: the request has not moved since it was started.
        checked(unsafe { GetOverlappedResult(self.raw(), request, &mut count, 1) })?;
        Ok(count as usize)
    }

    fn raw(&self) -> HANDLE {
        self.handle.as_raw_handle()
    }
}
