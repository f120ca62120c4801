//! Writing expected files and folders. Each file is replaced in one step, and only if it is still as the run read it.

use std::fs;
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

use playtable_platform::{self as platform, Durability, LockedFile};
use playtable_table::format::Refusal;

use super::Wish;
use crate::tree::{Item, KEEPER, Tree};

/// A file or a folder, as it must be for a row to pass.
pub struct FileDraft {
    pub path: PathBuf,
    /// As the table calls it.
    pub name: String,
    pub content: Content,
}

/// With what was there when the row ran, if anything was.
#[derive(PartialEq)]
pub enum Content {
    File {
        old: Option<Vec<u8>>,
        new: Vec<u8>,
    },
    /// The changes are in order of path.
    Tree {
        old: Option<Tree>,
        changes: Vec<(PathBuf, Option<Item>)>,
    },
}

impl Wish {
    /// What it would have the file hold.
    pub(super) fn content_of(&self, path: &Path) -> Option<&[u8]> {
        self.files.iter().filter(|draft| draft.path == path).find_map(|draft| match &draft.content {
            Content::File { new, .. } => Some(new.as_slice()),
            Content::Tree { .. } => None,
        })
    }
}

impl FileDraft {
    pub fn store(&self) -> Result<(), Refusal> {
        let Self { path, name, content } = self;
        let store = || {
            fs::create_dir_all(path.parent().unwrap_or(path))?;
            let lock = LockedFile::at(path)?;
            match content {
                Content::File { old, new } => store_file(&lock, path, old.as_deref(), new),
                Content::Tree { old, changes } => store_tree(path, old.as_ref(), changes),
            }
        };
        match store() {
            Ok(Found::AsRead) => Ok(()),
            Ok(Found::Changed) => Err(format!("`{name}` has changed since it was read; run again")),
            Err(cause) => Err(format!("cannot write `{name}`: {cause}")),
        }
    }
}

enum Found {
    /// Or as it is wished to be: another row may have written the very same.
    AsRead,
    Changed,
}

fn unless_missing<T>(read: io::Result<T>) -> io::Result<Option<T>> {
    match read {
        Err(cause) if cause.kind() == ErrorKind::NotFound => Ok(None),
        read => read.map(Some),
    }
}

fn store_file(lock: &LockedFile, path: &Path, old: Option<&[u8]>, new: &[u8]) -> io::Result<Found> {
    match unless_missing(fs::read(path))?.as_deref() {
        Some(now) if now == new => {}
        now if now == old => lock.replace(new, Durability::Machine)?,
        _ => return Ok(Found::Changed),
    }
    Ok(Found::AsRead)
}

fn store_tree(root: &Path, old: Option<&Tree>, changes: &[(PathBuf, Option<Item>)]) -> io::Result<Found> {
    let mut new = old.cloned().unwrap_or_default();
    for (path, item) in changes {
        match item {
            Some(item) => new.0.insert(path.clone(), item.clone()),
            None => new.0.remove(path),
        };
    }
    let now = unless_missing(Tree::read(root, &|_| true))?;
    if now.as_ref() != old {
        return Ok(if now == Some(new) { Found::AsRead } else { Found::Changed });
    }
    fs::create_dir_all(root)?;
    // What is in a folder goes before the folder does, so no path is followed through a new link.
    for (path, item) in changes.iter().rev() {
        match (old.and_then(|old| old.0.get(path)), item) {
            (None, _) | (Some(Item::File { .. }), Some(Item::File { .. })) => {}
            (Some(Item::Folder), _) => fs::remove_dir_all(root.join(path))?,
            (Some(_), _) => fs::remove_file(root.join(path)).or_else(|_| fs::remove_dir(root.join(path)))?,
        }
    }
    for (path, item) in changes {
        let path = root.join(path);
        match item {
            Some(Item::Folder) => fs::create_dir(&path)?,
            Some(Item::Link(target)) => platform::make_link(target, &path, path.with_file_name(target).is_dir())?,
            Some(Item::File { bytes, is_executable }) => {
                LockedFile::at(&path)?.replace(bytes, Durability::Machine)?;
                platform::set_executable(&path, *is_executable)?;
            }
            Some(Item::Unread(_)) | None => {}
        }
    }
    let folders = new.0.iter().filter(|(_, item)| **item == Item::Folder).map(|(path, _)| root.join(path));
    for folder in folders.chain([root.to_owned()]) {
        if fs::read_dir(&folder)?.next().is_none() {
            fs::write(folder.join(KEEPER), "")?;
        }
    }
    Ok(Found::AsRead)
}
