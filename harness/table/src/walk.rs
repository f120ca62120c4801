//! Looking through folders. Nothing is passed over because its name is not UTF-8, or because it cannot be read.

use std::collections::{HashSet, VecDeque};
use std::ffi::OsString;
use std::fs::{self, FileType};
use std::io;
use std::path::{Path, PathBuf};

use crate::{Error, ErrorKind, text};

/// The way through a tree of folders. It gives what lies in each folder that its user enters.
#[derive(Default)]
pub struct Walk {
    waiting: VecDeque<Entry>,
    /// By their real paths, since links can lead in a circle.
    entered: HashSet<PathBuf>,
}

/// One thing in a folder.
pub struct Entry {
    /// Its folder's path as that was entered, and then its name.
    pub path: PathBuf,
    /// That of a link is the link's own.
    pub kind: FileType,
}

impl Walk {
    /// Starts in the folder.
    pub fn of(folder: &Path) -> io::Result<Self> {
        let mut walk = Self::default();
        walk.enter(folder).map(|()| walk)
    }

    /// What the folder holds comes next, in order of name, unless the walk has been there.
    pub fn enter(&mut self, folder: &Path) -> io::Result<()> {
        self.read(folder, usize::MAX)?.into_iter().rev().for_each(|entry| self.waiting.push_front(entry));
        Ok(())
    }

    /// As `enter`, for a walk that takes the nearest first and may have to stop. It gives how many were taken.
    pub fn enter_last(&mut self, folder: &Path, most: usize) -> io::Result<usize> {
        let entries = self.read(folder, most)?;
        let count = entries.len();
        self.waiting.extend(entries);
        Ok(count)
    }

    fn read(&mut self, folder: &Path, most: usize) -> io::Result<Vec<Entry>> {
        if !self.entered.insert(here_if_empty(folder).canonicalize()?) {
            return Ok(Vec::new());
        }
        let mut names = names(folder)?.take(most).collect::<io::Result<Vec<_>>>()?;
        names.sort_unstable_by(|a, b| a.0.cmp(&b.0));
        Ok(names.into_iter().map(|(name, kind)| Entry { path: folder.join(name), kind }).collect())
    }
}

impl Iterator for Walk {
    type Item = Entry;

    fn next(&mut self) -> Option<Entry> {
        self.waiting.pop_front()
    }
}

/// Hidden files, and what editors, office suites and archivers leave beside a file. A backup such as `a.csv~` or
/// `a.csv.bak` has no table's extension.
pub fn is_litter(path: &Path) -> bool {
    path.file_name().is_some_and(|name| {
        let name = name.to_string_lossy();
        name.starts_with(['.', '#']) || name.starts_with("~$") || name == "__MACOSX"
    })
}

/// What the folder holds, in no order. A folder of no name is the working one.
pub(crate) fn names(folder: &Path) -> io::Result<impl Iterator<Item = io::Result<(OsString, FileType)>>> {
    let entries = fs::read_dir(here_if_empty(folder))?;
    Ok(entries.filter_map(|entry| match entry.and_then(|entry| Ok((entry.file_name(), entry.file_type()?))) {
        // It was removed since it was listed.
        Err(cause) if cause.kind() == io::ErrorKind::NotFound => None,
        entry => Some(entry),
    }))
}

pub(crate) fn here_if_empty(folder: &Path) -> &Path {
    if folder.as_os_str().is_empty() { Path::new(".") } else { folder }
}

/// Whether this is a link to nothing.
pub fn is_dangling(path: &Path) -> bool {
    !path.exists() && path.is_symlink()
}

/// Whether the path leads to a folder. A link to nothing is an error, since it may stand for any number of rows.
pub fn is_folder(path: &Path) -> Result<bool, Error> {
    match path.metadata() {
        Ok(facts) => Ok(facts.is_dir()),
        Err(_) if is_litter(path) => Ok(false),
        Err(cause) => Err(match path.read_link() {
            Ok(target) => {
                let message = format!("this link leads to {}, which cannot be reached", text::path(&target));
                Error::new(ErrorKind::Io, message + "; mend the link, or remove it")
            }
            Err(_) => Error::io("read it", cause),
        }
        .in_file(&text::path(path))),
    }
}
