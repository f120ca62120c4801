//! Replacing a file whole, one process at a time.

use std::fs::{self, File, OpenOptions};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use crate::system::{self, FolderLock};

/// One name for each folder, so that what a killed process leaves is cleared by the next. A scan passes over it.
const DRAFT: &str = ".playtable-draft";

/// What the old or the new content must survive, whole.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Durability {
    /// The death of this process.
    Process,
    /// A loss of power too, which costs a wait for the disk.
    Machine,
}

/// A file that no other playtable will write until this is dropped. It need not exist.
pub struct LockedFile {
    /// With links followed, so that they stay links.
    path: PathBuf,
    /// The lock is on the folder, since a lock on the file would be lost with the file.
    _folder: FolderLock,
}

impl LockedFile {
    /// Waits for its turn.
    pub fn at(path: &Path) -> io::Result<Self> {
        let path = path.canonicalize().or_else(|_| std::path::absolute(path))?;
        let folder = FolderLock::take(path.parent().unwrap_or(&path))?;
        Ok(Self { path, _folder: folder })
    }

    /// Puts `bytes` in place of the content in one step, keeping the permissions and, where it may, the owner.
    pub fn replace(&self, bytes: &[u8], durability: Durability) -> io::Result<()> {
        // Renaming asks only for the right to write the folder.
        let old = match OpenOptions::new().write(true).open(&self.path) {
            Err(cause) if cause.kind() == io::ErrorKind::NotFound => None,
            old => Some(old?.metadata()?),
        };
        let draft = self.path.with_file_name(DRAFT);
        let _ = fs::remove_file(&draft);
        let write = || {
            let mut file = File::create_new(&draft)?;
            if let Some(old) = &old {
                system::copy_rights(old, &file)?;
            }
            file.write_all(bytes)?;
            if durability == Durability::Machine {
                file.sync_all()?;
            }
            drop(file);
            system::rename(&draft, &self.path)
        };
        write().inspect_err(|_| drop(fs::remove_file(&draft)))
    }
}
