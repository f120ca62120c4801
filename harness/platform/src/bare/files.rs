//! Files, as far as the standard library has them. With no other process, there is none to lock out.

use std::fs::{self, File, Metadata};
use std::io;
use std::path::{Path, PathBuf};

use super::unsupported;

pub fn lock(_file: &File) -> io::Result<()> {
    Ok(())
}

pub fn try_lock(_file: &File) -> io::Result<bool> {
    Ok(true)
}

pub fn unlock(_file: &File) {}

pub struct FolderLock;

impl FolderLock {
    pub fn take(_folder: &Path) -> io::Result<Self> {
        Ok(Self)
    }
}

pub fn copy_rights(_old: &Metadata, _new: &File) -> io::Result<()> {
    Ok(())
}

pub fn rename(from: &Path, to: &Path) -> io::Result<()> {
    fs::rename(from, to)
}

pub fn id_and_change(_path: &Path, _facts: &Metadata) -> Option<([u64; 2], u64)> {
    None
}

pub fn output_ids() -> Vec<[u64; 2]> {
    Vec::new()
}

/// Fails, since there is no process to give it to.
pub fn file_holding(_bytes: &[u8]) -> io::Result<File> {
    unsupported()
}

/// The path that `OsStr::as_encoded_bytes` gave.
pub fn path_from_bytes(bytes: Vec<u8>) -> PathBuf {
    String::from_utf8_lossy(&bytes).into_owned().into()
}

/// The absolute path, with links resolved.
pub fn real_path(path: &Path) -> io::Result<PathBuf> {
    path.canonicalize()
}

/// How a program might print the path of this folder.
pub fn spellings(folder: &Path) -> Vec<PathBuf> {
    vec![folder.to_owned()]
}

/// No file can be run.
pub fn is_program(_path: &Path) -> bool {
    false
}

/// Removes a folder and all in it.
pub fn remove_folder(folder: &Path) {
    let _ = fs::remove_dir_all(folder);
}
