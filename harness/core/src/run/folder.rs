//! The fresh folder of a row that has `files`, `folder` or `after`.

use std::io;
use std::path::{Path, PathBuf};

use playtable_platform as platform;

/// Dropping it removes the folder and all in it.
#[derive(Debug)]
pub struct FreshFolder(PathBuf);

impl FreshFolder {
    pub fn within(parent: &Path) -> io::Result<Self> {
        Ok(Self(tempfile::Builder::new().prefix("playtable-").tempdir_in(parent)?.keep()))
    }

    pub fn path(&self) -> &Path {
        &self.0
    }

    /// Its path and that of `working`, a folder in it, as they were made and with links resolved, the longer first since one may hold the other.
    pub fn spellings(&self, working: &Path) -> Vec<PathBuf> {
        let mut spellings: Vec<PathBuf> = [&self.0, working]
            .iter()
            .flat_map(|path| path.canonicalize().into_iter().chain([path.to_path_buf()]))
            .collect();
        spellings.sort_by_key(|path| std::cmp::Reverse(path.as_os_str().len()));
        spellings.dedup();
        spellings
    }
}

impl Drop for FreshFolder {
    fn drop(&mut self) {
        platform::remove_folder(&self.0);
    }
}
