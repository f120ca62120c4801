//! Memory that two processes share.

use std::os::windows::io::{AsRawHandle, OwnedHandle};
use std::{io, ptr};

use windows_sys::Win32::Foundation::INVALID_HANDLE_VALUE;
use windows_sys::Win32::System::Memory::{
    CreateFileMappingW, FILE_MAP_WRITE, MEMORY_MAPPED_VIEW_ADDRESS, MapViewOfFile, PAGE_READWRITE, UnmapViewOfFile,
};

use super::handles::owned;

pub struct Memory {
    view: MEMORY_MAPPED_VIEW_ADDRESS,
    size: usize,
}

/// What a process needs to map the memory.
pub struct Section {
    pub(super) handle: OwnedHandle,
    pub(super) size: usize,
}

impl Memory {
    /// Zeroed memory, and the section through which another process can map it.
    pub fn create(size: usize) -> io::Result<(Self, Section)> {
        let (high, low) = ((size as u64 >> 32) as u32, size as u32);
        // SAFETY: with no file, the memory is the paging file's. The pointers may be null, and the handle is new.
        let handle = unsafe {
            owned(CreateFileMappingW(INVALID_HANDLE_VALUE, ptr::null(), PAGE_READWRITE, high, low, ptr::null()))?
        };
        let section = Section { handle, size };
        Ok((Self::map(&section)?, section))
    }

    pub(super) fn map(Section { handle, size }: &Section) -> io::Result<Self> {
        // SAFETY: a new view at an address of the system's choice disturbs no other memory.
        let view = unsafe { MapViewOfFile(handle.as_raw_handle(), FILE_MAP_WRITE, 0, 0, *size) };
        if view.Value.is_null() { Err(io::Error::last_os_error()) } else { Ok(Self { view, size: *size }) }
    }

    /// Its start, which is that of a page, and its size.
    pub fn range(&self) -> (*mut u8, usize) {
        (self.view.Value.cast(), self.size)
    }
}

impl Drop for Memory {
    fn drop(&mut self) {
        // SAFETY: this is the view that `map` made, and no borrow of it outlives its owner.
        unsafe { UnmapViewOfFile(self.view) };
    }
}
