//! Compiled templates kept on disk, for other processes too.

use std::fs::{self, DirEntry, File};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::SystemTime;

use super::cache::{Entry, Key};
use super::files::Files;
use crate::limits::Limit;
use crate::program::Program;
use crate::saved::{Durability, replace_file, seal, unseal};
use crate::{Error, ErrorKind, Limits, Result, Template};

const EXTENSION: &str = "compiled";

#[derive(Clone, Debug)]
pub enum DiskCache {
    /// With a file for each entry. When it is full, those that have gone unused longest make room.
    Folder {
        folder: PathBuf,
        /// How many bytes may be written before the folder is measured again.
        room: Arc<Mutex<u64>>,
    },
    /// With the latest entry only.
    File(PathBuf),
}

impl DiskCache {
    fn path(&self, name: &str) -> PathBuf {
        match self {
            Self::Folder { folder, .. } => folder.join(Path::new(name).with_extension(EXTENSION)),
            Self::File(file) => file.clone(),
        }
    }

    /// An entry that is damaged, of another format, or stale is a miss.
    pub fn get(&self, key: &Key, files: &Files) -> Option<Arc<Entry>> {
        let name = key.name().ok()?;
        let path = self.path(&name);
        let (saved_name, dependencies, program): (String, _, Program) = unseal(&fs::read(&path).ok()?).ok()?;
        let entry = Entry { template: Template::new(program, *files.limits()), dependencies };
        if saved_name != name || !entry.is_fresh(files) {
            return None;
        }
        if let Self::Folder { .. } = self {
            // The time says when it was last used. A cache that cannot be written is still read.
            _ = File::options().write(true).open(&path).and_then(|file| file.set_modified(SystemTime::now()));
        }
        Some(Arc::new(entry))
    }

    pub fn put(&self, key: &Key, entry: &Entry, limits: &Limits) -> Result<()> {
        let name = key.name()?;
        let saved = seal(&(&name, &entry.dependencies, &*entry.template.program))?;
        limits.check(Limit::CacheSize, saved.len())?;
        let path = self.path(&name);
        let folder = path.parent().unwrap_or(&path);
        fs::create_dir_all(folder).map_err(|error| {
            Error::new(ErrorKind::Io, format!("cannot make the cache folder `{}`: {error}", folder.display()))
        })?;
        replace_file(&path, &saved, Durability::Buffered)?;
        if let Self::Folder { room, .. } = self {
            let mut room = room.lock().unwrap_or_else(PoisonError::into_inner);
            *room =
                room.checked_sub(saved.len() as u64).unwrap_or_else(|| trim(folder, &path, limits.cache_size as u64));
        }
        Ok(())
    }
}

/// Brings the folder within its limit, sparing the newest entry. Gives the bytes that may be added unmeasured.
///
/// Measuring reads the whole folder, so a full one is cut by an eighth. No more than that is added unmeasured, since
/// other processes write here too.
fn trim(folder: &Path, newest: &Path, limit: u64) -> u64 {
    let mut entries: Vec<_> = fs::read_dir(folder).into_iter().flatten().flatten().filter_map(stored).collect();
    let mut total: u64 = entries.iter().map(|(_, size, _)| size).sum();
    let slack = limit / 8;
    if total > limit {
        entries.sort();
        for (_, size, path) in entries.iter().filter(|(.., path)| path != newest) {
            if total > limit - slack && fs::remove_file(path).is_ok() {
                total -= size;
            }
        }
    }
    limit.saturating_sub(total).min(slack)
}

/// An entry's last use, size and path. None for any other file, which is not ours to count or delete.
fn stored(file: DirEntry) -> Option<(SystemTime, u64, PathBuf)> {
    let name = file.file_name();
    let digest = name.to_str()?.strip_suffix(EXTENSION)?.strip_suffix('.')?;
    let is_digest = digest.len() == 32 && digest.bytes().all(|byte| byte.is_ascii_hexdigit());
    let facts = file.metadata().ok().filter(|facts| is_digest && facts.is_file())?;
    Some((facts.modified().ok()?, facts.len(), file.path()))
}
