//! A child in a job of its own.

use std::marker::PhantomData;
use std::os::windows::io::AsRawHandle;
use std::process::{Child, ChildStdin, Command};
use std::time::Duration;
use std::{io, ptr};

use windows_sys::Wdk::System::Threading::{NtQueryInformationProcess, ProcessBasicInformation};
use windows_sys::Win32::System::Diagnostics::Debug::{GetErrorMode, SEM_FAILCRITICALERRORS, SetErrorMode};
use windows_sys::Win32::System::Diagnostics::Debug::{SEM_NOGPFAULTERRORBOX, SEM_NOOPENFILEERRORBOX};
use windows_sys::Win32::System::Threading::{CREATE_NO_WINDOW, GetCurrentProcess, PROCESS_BASIC_INFORMATION};

use super::handles::Event;
use super::job::Job;
use super::line::Line;
use super::memory::Section;
use super::pipe::Pipe;
use super::signals::{self, KILLED};
use super::warden::Warden;
use crate::ending::Termination;

pub struct Group<'a> {
    child: Child,
    job: Job,
    /// A worker writes out what it holds back, and ends, when this is set.
    knell: Option<Event>,
    warden: PhantomData<&'a Warden>,
}

pub fn parent_id() -> Option<u32> {
    let mut facts = PROCESS_BASIC_INFORMATION::default();
    let (class, size) = (ProcessBasicInformation, size_of_val(&facts) as u32);
    // SAFETY: the structure is the one that the class names.
    let status = unsafe {
        NtQueryInformationProcess(GetCurrentProcess(), class, (&raw mut facts).cast(), size, ptr::null_mut())
    };
    (status >= 0).then_some(facts.InheritedFromUniqueProcessId as u32)
}

impl<'a> Group<'a> {
    pub fn spawn(mut command: Command) -> io::Result<Self> {
        // SAFETY: these calls only read and set a number. The child inherits it, and shows no box for a missing DLL.
        unsafe {
            SetErrorMode(GetErrorMode() | SEM_FAILCRITICALERRORS | SEM_NOGPFAULTERRORBOX | SEM_NOOPENFILEERRORBOX)
        };
        // It gets a hidden console. With none at all, each program that it started would open a window.
        let (job, child) = Job::spawn(&mut command, CREATE_NO_WINDOW)?;
        Ok(Self { child, job, knell: None, warden: PhantomData })
    }

    pub fn hand_over(&mut self, line: &Line, memory: Section, pipes: [&Pipe; 2]) -> io::Result<()> {
        let knell = self.knell.insert(Event::new()?);
        // A worker that died at once cannot take them, and what it printed says more than this error would.
        let _ = line.hand_over(&self.child, &memory, pipes, knell);
        Ok(())
    }

    pub fn take_stdin(&mut self) -> Option<ChildStdin> {
        self.child.stdin.take()
    }

    /// Its job does that already.
    pub fn guard(&mut self, _warden: &'a Warden) {}

    /// They stay in its job.
    pub fn note_descendants(&mut self) {}

    pub fn wait(&self, pipes: [Option<&Pipe>; 2], line: Option<&Line>, patience: Duration) {
        let pipes: Vec<&Pipe> = pipes.into_iter().flatten().chain(line.and_then(|line| line.0.as_ref())).collect();
        Pipe::wait_for_any(&pipes, &mut vec![self.child.as_raw_handle()], patience);
    }

    pub fn has_exited(&mut self) -> bool {
        !matches!(self.child.try_wait(), Ok(None))
    }

    /// Only a worker can be asked. Any other program is killed.
    pub fn terminate(&self) {
        match &self.knell {
            Some(knell) => knell.set(),
            None => self.job.kill(),
        }
    }

    /// Call it once.
    pub fn end(&mut self) -> Termination {
        let status = self.child.try_wait().ok().flatten();
        self.job.kill();
        let _ = self.child.wait();
        status.map_or(KILLED, signals::termination)
    }
}
