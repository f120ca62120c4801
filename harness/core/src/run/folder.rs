//! The fresh folder of a row that has `files`.

use std::path::{Path, PathBuf};
use std::{fs, io};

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

    /// The paths were checked, when the table was read, to stay inside.
    pub fn fill(&self, files: &[(String, String)]) -> io::Result<()> {
        files.iter().try_for_each(|(name, text)| {
            let path = self.0.join(name);
            let written = fs::create_dir_all(path.parent().unwrap_or(&self.0)).and_then(|()| fs::write(&path, text));
            written.map_err(|cause| io::Error::new(cause.kind(), format!("{name}: {cause}")))
        })
    }

    /// The path as it was made and with links resolved, the longer first since one may hold the other.
    pub fn spellings(&self) -> Vec<PathBuf> {
        let mut spellings: Vec<PathBuf> = self.0.canonicalize().into_iter().chain([self.0.clone()]).collect();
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
