//! A pipe that carries bytes both ways. Handles are copied into the worker, and their numbers sent over it.

use std::io::{self, ErrorKind};
use std::os::windows::io::{AsHandle, AsRawHandle, OwnedHandle};
use std::process::{Child, Stdio};
use std::ptr;

use windows_sys::Win32::Foundation::{DUPLICATE_SAME_ACCESS, DuplicateHandle, HANDLE};
use windows_sys::Win32::System::Threading::GetCurrentProcess;

use super::handles::{Event, checked, owned};
use super::memory::{Memory, Section};
use super::pipe::Pipe;
use super::sentry::Lifeline;

/// `None` once this end has hung up.
pub struct Line(pub(super) Option<Pipe>);

impl Line {
    pub fn open() -> io::Result<(Self, Stdio)> {
        Pipe::open_both_ways().map(|(ours, theirs)| (Self(Some(ours)), theirs.into()))
    }

    pub fn from_stdin() -> io::Result<Self> {
        Ok(Self(Some(Pipe::around(io::stdin().as_handle().try_clone_to_owned()?)?)))
    }

    /// Sends the worker its memory, its two pipes and its lifeline.
    pub(super) fn hand_over(
        &self,
        worker: &Child,
        memory: &Section,
        pipes: [&Pipe; 2],
        knell: &Event,
    ) -> io::Result<()> {
        let mut message = memory.size.to_ne_bytes().to_vec();
        for handle in [&memory.handle, &pipes[0].handle, &pipes[1].handle, &knell.0] {
            let (ours, worker, mut theirs) = (handle.as_raw_handle(), worker.as_raw_handle(), ptr::null_mut());
            // SAFETY: the handles are open, and the copy is the worker's to close.
            checked(unsafe {
                DuplicateHandle(GetCurrentProcess(), ours, worker, &mut theirs, 0, 0, DUPLICATE_SAME_ACCESS)
            })?;
            message.extend((theirs as usize).to_ne_bytes());
        }
        self.write_all(&message)
    }

    pub fn take_over(&self) -> io::Result<(Memory, [Pipe; 2], Lifeline)> {
        let number = || {
            let mut bytes = [0; size_of::<usize>()];
            self.read_exact(&mut bytes).map(|()| usize::from_ne_bytes(bytes))
        };
        // SAFETY: the parent made each of these handles for this process, and names it once.
        let handle = || -> io::Result<OwnedHandle> { unsafe { owned(number()? as HANDLE) } };
        let memory = Memory::map(&Section { size: number()?, handle: handle()? })?;
        Ok((memory, [Pipe::around(handle()?)?, Pipe::around(handle()?)?], Lifeline(Event(handle()?))))
    }

    pub fn write_all(&self, mut bytes: &[u8]) -> io::Result<()> {
        while !bytes.is_empty() {
            bytes = &bytes[self.pipe()?.write(bytes)?..];
        }
        Ok(())
    }

    pub fn read_exact(&self, buffer: &mut [u8]) -> io::Result<()> {
        let mut filled = 0;
        while filled < buffer.len() {
            filled += self.pipe()?.read(&mut buffer[filled..])?;
        }
        Ok(())
    }

    pub fn read_waiting(&self, buffer: &mut [u8]) -> io::Result<usize> {
        let pipe = self.pipe()?;
        if pipe.waiting()? == 0 { Ok(0) } else { pipe.read(buffer) }
    }

    pub fn hang_up(&mut self) {
        self.0 = None;
    }

    fn pipe(&self) -> io::Result<&Pipe> {
        self.0.as_ref().ok_or_else(|| ErrorKind::BrokenPipe.into())
    }
}
