//! Telling files apart, and telling that one has changed.

use std::fs::Metadata;
use std::path::Path;

use crate::system;

/// The same for each path to a file or folder, and for no other.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct FileId([u64; 2]);

impl FileId {
    /// Those of standard output and error, which may be files.
    pub fn of_own_output() -> Vec<Self> {
        system::output_ids().into_iter().map(Self).collect()
    }
}

/// Differs after any write or replacement, even one that keeps the file's size and time.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Stamp {
    /// Which file it is.
    pub id: FileId,
    size: u64,
    changed: u64,
}

impl Stamp {
    /// That of the file which `facts` were read from.
    pub fn new(path: &Path, facts: &Metadata) -> Option<Self> {
        system::id_and_change(path, facts).map(|(id, changed)| Self { id: FileId(id), size: facts.len(), changed })
    }

    /// `None` if there is no such file.
    pub fn of(path: &Path) -> Option<Self> {
        Self::new(path, &path.metadata().ok()?)
    }

    /// A form that can be stored. It leaves out the device, whose number may change when the machine starts.
    pub fn numbers(self) -> [u64; 3] {
        [self.id.0[1], self.size, self.changed]
    }
}
