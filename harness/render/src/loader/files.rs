//! Reading files without leaving the allowed folders.

use std::collections::BTreeSet;
use std::fs::{self, File};
use std::io::{self, Read};
use std::path::PathBuf;
use std::sync::Arc;

use super::{Loader, path};
use crate::limits::Limit;
use crate::source::SourceFile;
use crate::{Error, ErrorKind, Limits, Result, Source};

/// The files as one compilation sees them.
///
/// Every method takes a path from the root, and `roots`: the folders, also from the root, that it must stay in.
/// Those come from options, so they are trusted, and may themselves lie anywhere.
pub struct Files<'l> {
    loader: &'l Loader,
}

/// A file's content. Text in memory needs no decoding.
pub enum Content {
    Text(Arc<str>),
    Bytes(Vec<u8>),
}

impl<'l> Files<'l> {
    pub(super) fn new(loader: &'l Loader) -> Self {
        Self { loader }
    }

    pub fn limits(&self) -> &'l Limits {
        &self.loader.limits
    }

    /// The main template: inline, or the first file of its name in the roots.
    pub fn open(&self, source: Source, roots: &[&str]) -> Result<SourceFile> {
        match source {
            Source::Inline(text) => Ok(SourceFile::inline(text)),
            Source::File(name) => self.find(name, roots, roots)?.ok_or_else(|| not_found(name, roots)),
        }
    }

    /// The first file of this name in the folders. One that is found outside the roots is an error.
    pub fn find(&self, name: &str, folders: &[&str], roots: &[&str]) -> Result<Option<SourceFile>> {
        let mut refusals = Vec::new();
        for folder in folders {
            let candidate = path::join(folder, name);
            match self.read(&candidate, roots) {
                Ok(None) => {}
                Err(error) if error.kind() == ErrorKind::Forbidden && !self.exists(&candidate) => refusals.push(error),
                found => return found,
            }
        }
        let all_refused = refusals.len() == folders.len();
        refusals.into_iter().next().filter(|_| all_refused).map_or(Ok(None), Err)
    }

    /// A UTF-8 file. None if there is no such file, or it is a folder.
    pub fn read(&self, path: &str, roots: &[&str]) -> Result<Option<SourceFile>> {
        let path = path::join("", path);
        let text = match self.content(&path, roots)? {
            None => return Ok(None),
            Some(Content::Text(text)) => text,
            Some(Content::Bytes(bytes)) => decode(&path, &bytes)?.into(),
        };
        Ok(Some(SourceFile::new(&path, text)))
    }

    /// A file in any encoding. None if there is no such file, or it is a folder.
    pub fn content(&self, path: &str, roots: &[&str]) -> Result<Option<Content>> {
        let path = path::join("", path);
        let on_disk = self.resolve(&path, roots);
        if let Some(text) = self.loader.memory.get(&path).filter(|_| self.is_inside(&path, roots)) {
            return Ok(Some(Content::Text(text.clone())));
        }
        // Opening anything but a regular file, such as a named pipe, could block.
        let Some(file) = on_disk?.filter(|file| file.is_file()) else { return Ok(None) };
        let mut bytes = Vec::new();
        let most = (self.limits().template_size as u64).saturating_add(1);
        File::open(file)
            .and_then(|file| file.take(most).read_to_end(&mut bytes))
            .map_err(|it| unreadable(&path, &it))?;
        self.limits().check(Limit::TemplateSize, bytes.len())?;
        Ok(Some(Content::Bytes(bytes)))
    }

    /// The names of the files directly in a folder, sorted. None if there is no such folder.
    pub fn list(&self, folder: &str, roots: &[&str]) -> Result<Option<Vec<String>>> {
        let folder = path::join("", folder);
        let on_disk = self.resolve(&folder, roots)?.filter(|found| found.is_dir());
        let in_memory = || self.loader.memory.keys().filter_map(|name| path::below(name, &folder));
        if on_disk.is_none() && in_memory().all(str::is_empty) {
            return Ok(None);
        }
        let mut names: BTreeSet<String> = in_memory().filter(|name| !name.contains('/')).map(String::from).collect();
        if let Some(found) = on_disk {
            let entries = fs::read_dir(found).map_err(|error| unreadable(&folder, &error))?;
            let files = entries.flatten().filter(|entry| entry.path().is_file());
            names.extend(files.filter_map(|entry| entry.file_name().into_string().ok()));
        }
        Ok(Some(names.into_iter().collect()))
    }

    fn exists(&self, path: &str) -> bool {
        self.loader.memory.contains_key(path) || self.on_disk(path).is_some_and(|file| file.is_file())
    }

    fn on_disk(&self, path: &str) -> Option<PathBuf> {
        self.loader.root.as_ref().map(|root| PathBuf::from(".").join(root).join(path))
    }

    /// Whether the path is in one of the roots by its spelling.
    fn is_inside(&self, path: &str, roots: &[&str]) -> bool {
        let inside_from = |base: &str| {
            let path = path::join(base, path);
            roots.iter().any(|root| path::below(&path, &path::join(base, root)).is_some())
        };
        let absolute_root = || std::path::absolute(self.on_disk("")?).ok();
        inside_from("") || absolute_root().is_some_and(|root| inside_from(&root.to_string_lossy()))
    }

    /// Where the path really leads on disk, with links followed. None if nothing is there.
    fn resolve(&self, path: &str, roots: &[&str]) -> Result<Option<PathBuf>> {
        if !self.is_inside(path, roots) {
            return Err(outside(path, "is"));
        }
        let real = match self.on_disk(path).map(fs::canonicalize) {
            Some(Ok(real)) => real,
            Some(Err(error)) if error.kind() == io::ErrorKind::PermissionDenied => {
                return Err(unreadable(path, &error));
            }
            _ => return Ok(None),
        };
        let mut real_roots = roots.iter().filter_map(|root| self.on_disk(root)?.canonicalize().ok());
        if real_roots.any(|root| real.starts_with(root)) { Ok(Some(real)) } else { Err(outside(path, "is a link to")) }
    }
}

fn decode<'b>(path: &str, bytes: &'b [u8]) -> Result<&'b str> {
    str::from_utf8(bytes).map_err(|error| {
        let readable = SourceFile::new(path, String::from_utf8_lossy(bytes));
        Error::new(ErrorKind::Io, "the file is not UTF-8; convert it").at(&readable, error.valid_up_to())
    })
}

fn outside(path: &str, verb: &str) -> Error {
    Error::new(
        ErrorKind::Forbidden,
        format!("`{path}` {verb} a place outside the folders that templates may come from"),
    )
}

fn unreadable(path: &str, error: &io::Error) -> Error {
    Error::new(ErrorKind::Io, format!("cannot read `{path}`: {error}"))
}

/// The error for a file that is in none of these folders.
pub fn not_found(name: &str, folders: &[&str]) -> Error {
    let mut shown: Vec<String> =
        folders.iter().map(|folder| format!("`{}`", if folder.is_empty() { "." } else { folder })).collect();
    shown.dedup();
    Error::new(ErrorKind::NotFound, format!("cannot find the file `{name}`; looked in {}", shown.join(", ")))
}
