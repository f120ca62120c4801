//! A lock on a file, between processes and between threads.

use std::fs::File;
use std::io;
use std::path::Path;

use crate::system;

/// Nobody else has it until this is dropped or its process ends, however that happens. Children do not inherit it.
///
/// It bars only other locks: anyone may still read the file.
#[derive(Debug)]
pub struct Lock(File);

impl Lock {
    /// Waits for its turn. The file is made if it is missing, and is never emptied.
    pub fn take(path: &Path) -> io::Result<Self> {
        let file = open(path)?;
        system::lock(&file)?;
        Ok(Self(file))
    }

    /// As `take`, but `None` at once if another has it.
    pub fn try_take(path: &Path) -> io::Result<Option<Self>> {
        let file = open(path)?;
        Ok(system::try_lock(&file)?.then(|| Self(file)))
    }

    /// The file, open to be read and written.
    pub fn file(&self) -> &File {
        &self.0
    }
}

fn open(path: &Path) -> io::Result<File> {
    File::options().read(true).write(true).create(true).truncate(false).open(path)
}

impl Drop for Lock {
    /// Closing is not enough: a child that another thread is starting has the file for a moment.
    fn drop(&mut self) {
        system::unlock(&self.0);
    }
}
