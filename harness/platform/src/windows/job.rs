//! A job object: a set of processes that none of them, nor any that they start, can leave.

use std::os::windows::io::{AsRawHandle, OwnedHandle};
use std::os::windows::process::CommandExt;
use std::process::{Child, Command};
use std::time::{Duration, Instant};
use std::{io, ptr};

use windows_sys::Win32::Foundation::{HANDLE, NTSTATUS};
use windows_sys::Win32::System::JobObjects::{
    AssignProcessToJobObject, CreateJobObjectW, JOB_OBJECT_LIMIT_DIE_ON_UNHANDLED_EXCEPTION,
    JOB_OBJECT_LIMIT_KILL_ON_JOB_CLOSE, JOBOBJECT_BASIC_ACCOUNTING_INFORMATION, JOBOBJECT_EXTENDED_LIMIT_INFORMATION,
    JobObjectBasicAccountingInformation, JobObjectExtendedLimitInformation, QueryInformationJobObject,
    SetInformationJobObject, TerminateJobObject,
};
use windows_sys::Win32::System::Threading::{CREATE_SUSPENDED, GetCurrentProcess, PROCESS_CREATION_FLAGS};

use super::handles::{checked, owned};

/// A process that was killed keeps its files open for a moment.
const DYING_TIME: Duration = Duration::from_secs(5);

// The standard library does not give out a child's first thread, which is what `ResumeThread` takes.
windows_link::link!("ntdll.dll" "system" fn NtResumeProcess(process: HANDLE) -> NTSTATUS);

/// The system kills all in it when this is dropped, or when this process ends in any way.
pub struct Job(OwnedHandle);

impl Job {
    fn new() -> io::Result<Self> {
        // SAFETY: the attributes and the name may be null, and the handle is new.
        let job = unsafe { owned(CreateJobObjectW(ptr::null(), ptr::null()))? };
        let mut limits = JOBOBJECT_EXTENDED_LIMIT_INFORMATION::default();
        // The second keeps a crash from opening a dialog box.
        limits.BasicLimitInformation.LimitFlags =
            JOB_OBJECT_LIMIT_KILL_ON_JOB_CLOSE | JOB_OBJECT_LIMIT_DIE_ON_UNHANDLED_EXCEPTION;
        let (class, size) = (JobObjectExtendedLimitInformation, size_of_val(&limits) as u32);
        // SAFETY: the structure is the one that the class names.
        checked(unsafe { SetInformationJobObject(job.as_raw_handle(), class, (&raw const limits).cast(), size) })?;
        Ok(Self(job))
    }

    /// Starts the command in a new job. It is held until it is inside, so that it can start nothing outside.
    pub fn spawn(command: &mut Command, flags: PROCESS_CREATION_FLAGS) -> io::Result<(Self, Child)> {
        let job = Self::new()?;
        let mut child = command.creation_flags(flags | CREATE_SUSPENDED).spawn()?;
        let process = child.as_raw_handle();
        // SAFETY: the handle is the child's, which is still open.
        let started = job.take_in(process).and_then(|()| match unsafe { NtResumeProcess(process) } {
            0.. => Ok(()),
            status => Err(io::Error::other(format!("it could not be resumed (status {status:#x})"))),
        });
        if let Err(cause) = started {
            let _ = child.kill().and_then(|()| child.wait());
            return Err(cause);
        }
        Ok((job, child))
    }

    /// Puts this process in a new job, which is never dropped since that would kill it.
    pub fn enter() -> io::Result<&'static Self> {
        let job = Self::new()?;
        // SAFETY: the call only gives a constant.
        job.take_in(unsafe { GetCurrentProcess() })?;
        Ok(Box::leak(Box::new(job)))
    }

    fn take_in(&self, process: HANDLE) -> io::Result<()> {
        // SAFETY: both handles are open.
        checked(unsafe { AssignProcessToJobObject(self.0.as_raw_handle(), process) })
    }

    /// How many of its processes still run.
    pub fn running(&self) -> u32 {
        let mut facts = JOBOBJECT_BASIC_ACCOUNTING_INFORMATION::default();
        let (class, size) = (JobObjectBasicAccountingInformation, size_of_val(&facts) as u32);
        // SAFETY: the structure is the one that the class names.
        unsafe {
            QueryInformationJobObject(self.0.as_raw_handle(), class, (&raw mut facts).cast(), size, ptr::null_mut())
        };
        facts.ActiveProcesses
    }

    /// Kills all in it, and waits until they are gone.
    pub fn kill(&self) {
        // SAFETY: the handle is open.
        unsafe { TerminateJobObject(self.0.as_raw_handle(), 1) };
        let since = Instant::now();
        while self.running() > 0 && since.elapsed() < DYING_TIME {
            std::thread::sleep(Duration::from_millis(1));
        }
    }
}
