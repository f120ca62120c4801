//! Files: their locks, rights and identities.

use std::ffi::OsString;
use std::fs::{self, File, Metadata, Permissions};
use std::io::{self, Seek, Write};
use std::os::fd::AsFd;
use std::os::unix::ffi::OsStringExt;
use std::os::unix::fs::{MetadataExt, PermissionsExt, fchown};
use std::path::{Path, PathBuf};

use super::calls::flock;
use super::os;

pub fn lock(file: &File) -> io::Result<()> {
    flock(file, libc::LOCK_EX)
}

pub fn try_lock(file: &File) -> io::Result<bool> {
    match flock(file, libc::LOCK_EX | libc::LOCK_NB) {
        Err(cause) if cause.kind() == io::ErrorKind::WouldBlock => Ok(false),
        locked => locked.map(|()| true),
    }
}

pub fn unlock(file: &File) {
    let _ = flock(file, libc::LOCK_UN);
}

pub struct FolderLock {
    _folder: File,
}

impl FolderLock {
    pub fn take(folder: &Path) -> io::Result<Self> {
        let folder = File::open(folder)?;
        lock(&folder).map(|()| Self { _folder: folder })
    }
}

/// The permissions and, where it may, the owner.
pub fn copy_rights(old: &Metadata, new: &File) -> io::Result<()> {
    let _ = fchown(new, Some(old.uid()), Some(old.gid())).or_else(|_| fchown(new, None, Some(old.gid())));
    new.set_permissions(old.permissions())
}

pub fn rename(from: &Path, to: &Path) -> io::Result<()> {
    fs::rename(from, to)
}

pub fn id_and_change(_path: &Path, facts: &Metadata) -> Option<([u64; 2], u64)> {
    let changed = facts.ctime().wrapping_mul(1_000_000_000).wrapping_add(facts.ctime_nsec());
    Some(([facts.dev(), facts.ino()], changed as u64))
}

pub fn output_ids() -> Vec<[u64; 2]> {
    let streams = [io::stdout().as_fd().try_clone_to_owned(), io::stderr().as_fd().try_clone_to_owned()];
    let facts = streams.into_iter().flatten().flat_map(|stream| File::from(stream).metadata());
    facts.map(|facts| [facts.dev(), facts.ino()]).collect()
}

/// A nameless file that holds `bytes`, ready to be read from its start.
pub fn file_holding(bytes: &[u8]) -> io::Result<File> {
    let mut file = os::nameless_file()?;
    file.write_all(bytes)?;
    file.rewind()?;
    Ok(file)
}

/// The path that `OsStr::as_encoded_bytes` gave.
pub fn path_from_bytes(bytes: Vec<u8>) -> PathBuf {
    OsString::from_vec(bytes).into()
}

/// The absolute path, with links resolved.
pub fn real_path(path: &Path) -> io::Result<PathBuf> {
    path.canonicalize()
}

/// How a program might print the path of this folder: as it is, and with links resolved.
pub fn spellings(folder: &Path) -> Vec<PathBuf> {
    real_path(folder).into_iter().chain([folder.to_owned()]).collect()
}

/// Removes a folder and all in it, even where a row took away the right to.
pub fn remove_folder(folder: &Path) {
    fn open_up(folder: &Path) {
        let _ = fs::set_permissions(folder, Permissions::from_mode(0o700));
        let entries = fs::read_dir(folder).into_iter().flatten().flatten();
        entries
            .filter(|entry| entry.file_type().is_ok_and(|kind| kind.is_dir()))
            .for_each(|entry| open_up(&entry.path()));
    }
    if fs::remove_dir_all(folder).is_err() && !folder.is_symlink() {
        open_up(folder);
        let _ = fs::remove_dir_all(folder);
    }
}
