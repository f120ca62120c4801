//! Memory that two processes share.

use std::fs::File;
use std::os::fd::AsRawFd;
use std::{io, ptr};

use libc::{MAP_FAILED, MAP_SHARED, PROT_READ, PROT_WRITE, mmap, munmap};

use super::os;

pub struct Memory {
    start: *mut u8,
    size: usize,
}

impl Memory {
    /// Zeroed memory, and the file through which another process can map it.
    pub fn create(size: usize) -> io::Result<(Self, File)> {
        let file = os::nameless_file()?;
        file.set_len(size as u64)?;
        Ok((Self::map(&file)?, file))
    }

    pub(super) fn map(file: &File) -> io::Result<Self> {
        let size = usize::try_from(file.metadata()?.len()).map_err(|_| io::ErrorKind::InvalidData)?;
        // SAFETY: a new mapping at an address of the kernel's choice disturbs no other memory.
        let start = unsafe { mmap(ptr::null_mut(), size, PROT_READ | PROT_WRITE, MAP_SHARED, file.as_raw_fd(), 0) };
        if start == MAP_FAILED {
            return Err(io::Error::last_os_error());
        }
        Ok(Self { start: start.cast(), size })
    }

    /// Its start, which is that of a page, and its size.
    pub fn range(&self) -> (*mut u8, usize) {
        (self.start, self.size)
    }
}

impl Drop for Memory {
    fn drop(&mut self) {
        // SAFETY: this is the mapping that `map` made, and no borrow of it outlives its owner.
        unsafe { munmap(self.start.cast(), self.size) };
    }
}
