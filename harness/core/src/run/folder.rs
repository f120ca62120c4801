//! The fresh folder of a row that has `files`, `folder` or `after`.

use std::io;
use std::path::{Path, PathBuf};

use playtable_platform as platform;

/// Dropping it removes the folder and all in it.
#[derive(Debug)]
pub struct FreshFolder(PathBuf);

impl FreshFolder {
    pub fn within(parent: &Path) -> io::Result<Self> {
        platform::temporary::new_folder(parent).map(Self)
    }

    pub fn path(&self) -> &Path {
        &self.0
    }
}

/// Each way to write a row's folder and `working`, a folder in it, the longer first since one may hold the other.
pub fn spellings(folder: &Path, working: &Path) -> Vec<PathBuf> {
    let mut spellings = platform::spellings(folder);
    if working != folder {
        spellings.append(&mut platform::spellings(working));
    }
    // As text, since `Path` takes the two slashes for one.
    spellings.sort_by_cached_key(|path| std::cmp::Reverse((path.as_os_str().len(), path.as_os_str().to_owned())));
    spellings.dedup_by(|a, b| a.as_os_str() == b.as_os_str());
    spellings
}

impl Drop for FreshFolder {
    fn drop(&mut self) {
        platform::remove_folder(&self.0);
    }
}
