//! Telling whether a row has left a thread, or changed the environment.

use std::os::windows::io::{AsRawHandle, OwnedHandle};
use std::ptr;
use std::time::Duration;

use windows_sys::Win32::Foundation::{HANDLE, NTSTATUS};
use windows_sys::Win32::System::Environment::{FreeEnvironmentStringsW, GetEnvironmentStringsW};
use windows_sys::Win32::System::Threading::{
    GetCurrentProcess, GetThreadId, THREAD_QUERY_LIMITED_INFORMATION, THREAD_SYNCHRONIZE,
};

use super::handles::{first_of, owned};

// The documented way lists every thread of the machine, which takes milliseconds.
windows_link::link!("ntdll.dll" "system" fn NtGetNextThread(
    process: HANDLE, last: HANDLE, access: u32, attributes: u32, flags: u32, next: *mut HANDLE
) -> NTSTATUS);

/// Tells whether this process has a thread that it did not have. It keeps those open, so that their ids stay theirs.
pub struct ThreadWatch(Vec<(u32, OwnedHandle)>);

impl ThreadWatch {
    pub fn new() -> Self {
        Self(threads())
    }

    pub fn has_grown(&self) -> bool {
        let is_new = |id: &u32| self.0.iter().all(|(known, _)| known != id);
        // One that has ended is listed for as long as anything has a handle to it.
        let runs = |thread: &OwnedHandle| first_of(&[thread.as_raw_handle()], Some(Duration::ZERO)).is_none();
        threads().iter().any(|(id, thread)| is_new(id) && runs(thread))
    }
}

fn threads() -> Vec<(u32, OwnedHandle)> {
    let mut threads = Vec::new();
    let (access, mut thread) = (THREAD_QUERY_LIMITED_INFORMATION | THREAD_SYNCHRONIZE, ptr::null_mut());
    // SAFETY: the last handle is null or still open, and each that the call gives is new.
    unsafe {
        while NtGetNextThread(GetCurrentProcess(), thread, access, 0, 0, &mut thread) >= 0 {
            threads.extend(owned(thread).map(|handle| (GetThreadId(thread), handle)));
        }
    }
    threads
}

/// Tells whether the environment has changed.
pub struct EnvironmentWatch(Vec<u16>);

impl EnvironmentWatch {
    pub fn new() -> Self {
        // SAFETY: the block is this thread's own copy: texts that each end in a null, and then one more null.
        unsafe {
            let (block, mut length) = (GetEnvironmentStringsW(), 0);
            if block.is_null() {
                return Self(Vec::new());
            }
            while let text @ 1.. = wcslen(block.add(length)) {
                length += text + 1;
            }
            let texts = std::slice::from_raw_parts(block, length).to_vec();
            FreeEnvironmentStringsW(block);
            Self(texts)
        }
    }

    pub fn has_changed(&self) -> bool {
        Self::new().0 != self.0
    }
}

unsafe extern "C" {
    fn wcslen(text: *const u16) -> usize;
}
