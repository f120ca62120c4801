//! Reading from memory and disk without leaving the allowed folders.

use std::collections::BTreeSet;
use std::fs::{self, File};
use std::io::{self, Read};
use std::path::PathBuf;
use std::sync::Arc;

use super::{Loader, path};
use crate::limits::Limit;
use crate::{Error, ErrorKind, Result};

/// A file's content. Text in memory needs no decoding.
#[derive(Clone, Debug)]
pub enum Content {
    Text(Arc<str>),
    Bytes(Vec<u8>),
}

/// A loader's files under these roots. Paths have been through [`path::join`].
pub struct Storage<'a> {
    pub loader: &'a Loader,
    pub roots: &'a [String],
}

impl Storage<'_> {
    pub fn content(&self, path: &str) -> Result<Option<Content>> {
        if let Some(content) = self.loader.memory.get(path).filter(|_| self.is_inside(path)) {
            return Ok(Some(content.clone()));
        }
        // Opening anything but a regular file, such as a named pipe, could block.
        let Some(file) = self.resolve(path)?.filter(|file| file.is_file()) else { return Ok(None) };
        let mut bytes = Vec::new();
        let most = (self.loader.limits.template_size as u64).saturating_add(1);
        let read = File::open(file).and_then(|file| file.take(most).read_to_end(&mut bytes));
        self.loader.limits.check(Limit::TemplateSize, read.map_err(|error| unreadable(path, &error))?)?;
        Ok(Some(Content::Bytes(bytes)))
    }

    pub fn list(&self, folder: &str) -> Result<Option<Vec<String>>> {
        let on_disk = self.resolve(folder)?.filter(|found| found.is_dir());
        let in_memory = || self.loader.memory.keys().filter_map(|name| path::below(name, folder));
        if on_disk.is_none() && in_memory().all(str::is_empty) {
            return Ok(None);
        }
        let mut names: BTreeSet<String> = in_memory().filter(|name| !name.contains('/')).map(String::from).collect();
        if let Some(found) = on_disk {
            let entries = fs::read_dir(found).map_err(|error| unreadable(folder, &error))?;
            let files = entries.flatten().filter(|entry| entry.path().is_file());
            names.extend(files.filter_map(|entry| entry.file_name().into_string().ok()));
        }
        Ok(Some(names.into_iter().collect()))
    }

    /// Whether there is such a file at all, inside the roots or not.
    pub fn exists(&self, path: &str) -> bool {
        self.loader.memory.contains_key(path) || self.on_disk(path).is_some_and(|file| file.is_file())
    }

    fn on_disk(&self, path: &str) -> Option<PathBuf> {
        self.loader.root.as_ref().map(|root| PathBuf::from(".").join(root).join(path))
    }

    /// Whether the path is in one of the roots by its spelling.
    fn is_inside(&self, path: &str) -> bool {
        let inside_from = |base: &str| {
            let path = path::join(base, path);
            self.roots.iter().any(|root| path::below(&path, &path::join(base, root)).is_some())
        };
        let absolute_root = || std::path::absolute(self.on_disk("")?).ok();
        inside_from("") || absolute_root().is_some_and(|root| inside_from(&root.to_string_lossy()))
    }

    /// Where the path really leads on disk, with links followed. None if nothing is there.
    fn resolve(&self, path: &str) -> Result<Option<PathBuf>> {
        if !self.is_inside(path) {
            return Err(outside(path, "is"));
        }
        let real = match self.on_disk(path).map(fs::canonicalize) {
            Some(Ok(real)) => real,
            Some(Err(error)) if error.kind() == io::ErrorKind::PermissionDenied => {
                return Err(unreadable(path, &error));
            }
            _ => return Ok(None),
        };
        let mut real_roots = self.roots.iter().filter_map(|root| self.on_disk(root)?.canonicalize().ok());
        if real_roots.any(|root| real.starts_with(root)) {
            Ok(Some(real))
        } else {
            Err(outside(path, "leads, by a link,"))
        }
    }
}

fn outside(path: &str, verb: &str) -> Error {
    Error::new(ErrorKind::Forbidden, format!("`{path}` {verb} outside the folders that templates may come from"))
}

fn unreadable(path: &str, error: &io::Error) -> Error {
    Error::new(ErrorKind::Io, format!("cannot read `{path}`: {error}"))
}
