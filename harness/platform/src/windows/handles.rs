//! Handles, events, and the ways in which a call reports failure.

use std::ffi::OsStr;
use std::os::windows::ffi::OsStrExt;
use std::os::windows::io::{AsRawHandle, FromRawHandle, OwnedHandle};
use std::time::Duration;
use std::{io, ptr};

use windows_sys::Win32::Foundation::{HANDLE, INVALID_HANDLE_VALUE, WAIT_OBJECT_0};
use windows_sys::Win32::System::Threading::{CreateEventW, INFINITE, SetEvent, WaitForMultipleObjects};
use windows_sys::core::BOOL;

pub fn checked(succeeded: BOOL) -> io::Result<()> {
    if succeeded == 0 { Err(io::Error::last_os_error()) } else { Ok(()) }
}

/// # Safety
///
/// `handle` is what a call has just returned: either a failure, or a handle that nothing else owns.
pub unsafe fn owned(handle: HANDLE) -> io::Result<OwnedHandle> {
    if handle.is_null() || handle == INVALID_HANDLE_VALUE {
        return Err(io::Error::last_os_error());
    }
    // SAFETY: the caller vouches for it.
    Ok(unsafe { OwnedHandle::from_raw_handle(handle) })
}

/// Text as the system takes it.
pub fn wide(text: impl AsRef<OsStr>) -> Vec<u16> {
    text.as_ref().encode_wide().chain([0]).collect()
}

/// Waits for one of the handles, for ever if there is no `patience`, and says which it was.
pub fn first_of(handles: &[HANDLE], patience: Option<Duration>) -> Option<usize> {
    let millis = |patience: Duration| patience.as_micros().div_ceil(1000).min((INFINITE - 1).into()) as u32;
    // SAFETY: the count is that of the slice. A handle that is not valid makes the call fail.
    let woken =
        unsafe { WaitForMultipleObjects(handles.len() as u32, handles.as_ptr(), 0, patience.map_or(INFINITE, millis)) };
    Some(woken.wrapping_sub(WAIT_OBJECT_0) as usize).filter(|&index| index < handles.len())
}

/// Once it is set, it stays so.
pub struct Event(pub OwnedHandle);

impl Event {
    pub fn new() -> io::Result<Self> {
        // SAFETY: the attributes and the name may be null, and the handle is new.
        unsafe { owned(CreateEventW(ptr::null(), 1, 0, ptr::null())) }.map(Self)
    }

    pub fn set(&self) {
        // SAFETY: the handle is this event's.
        unsafe { SetEvent(self.raw()) };
    }

    pub fn raw(&self) -> HANDLE {
        self.0.as_raw_handle()
    }
}
