//! Cleans up after a parent that could not: one that was interrupted or killed.
//!
//! Its jobs have ended its processes. Its folders are removed by the next run that makes one in the same place.

use std::fs::{self, File};
use std::os::windows::fs::OpenOptionsExt;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use super::files::remove_folder;

/// Beside a folder, a file of the same name with this extension. Its owner keeps all others from opening it.
const CLAIM: &str = "playtable-claim";

/// The claims on this process's folders.
pub struct Warden(Mutex<Vec<(PathBuf, File)>>);

impl Warden {
    /// With nothing to guard yet.
    pub fn start() -> Self {
        Self(Mutex::default())
    }

    /// Has the folder, whose path is absolute, removed if the parent dies.
    pub fn guard_folder(&self, folder: &Path) {
        folder.parent().into_iter().for_each(sweep);
        let mut claim = folder.as_os_str().to_owned();
        claim.push(format!(".{CLAIM}"));
        if let Ok(file) = File::options().write(true).create_new(true).share_mode(0).open(&claim) {
            self.0.lock().unwrap_or_else(PoisonError::into_inner).push((claim.into(), file));
        }
    }
}

/// Removes each folder whose claim nobody holds.
fn sweep(parent: &Path) {
    for claim in fs::read_dir(parent).into_iter().flatten().flatten().map(|entry| entry.path()) {
        let folder = claim.with_extension("");
        let is_claim = claim.extension().is_some_and(|extension| extension == CLAIM);
        // That of `..playtable-claim` would be the parent itself.
        if is_claim && folder.parent() == Some(parent) && folder.file_name().is_some() && File::open(&claim).is_ok() {
            remove_folder(&folder);
            let _ = fs::remove_file(claim);
        }
    }
}

impl Drop for Warden {
    fn drop(&mut self) {
        for (claim, file) in self.0.get_mut().unwrap_or_else(PoisonError::into_inner).drain(..) {
            drop(file);
            let _ = fs::remove_file(claim);
        }
    }
}
