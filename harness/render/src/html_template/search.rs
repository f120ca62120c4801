//! Finds and reads the main file and its includes.

use super::Options;
use super::open_mode::OpenMode;
use crate::loader::{Files, Found, not_found, path};
use crate::source::SourceFile;
use crate::{Error, ErrorKind, Result, Source};

pub struct Search<'a> {
    options: &'a Options,
    files: &'a Files<'a>,
    /// The search path, then the loader's root.
    roots: Vec<&'a str>,
    mode: OpenMode,
}

impl<'a> Search<'a> {
    pub fn new(options: &'a Options, files: &'a Files<'a>) -> Result<Self> {
        let roots = options.path.iter().map(String::as_str).chain([""]).collect();
        Ok(Self { options, files, roots, mode: OpenMode::parse(&options.open_mode)? })
    }

    pub fn main(&self, source: Source) -> Result<SourceFile> {
        match source {
            Source::Inline(text) => Ok(SourceFile::inline(text)),
            Source::File(name) => self.file(name, None)?.ok_or_else(|| self.missing(name, None)),
        }
    }

    /// None if the file is missing, and may be.
    pub fn include(&self, name: &str, includer: Option<&str>) -> Result<Option<SourceFile>> {
        if self.options.no_includes {
            return Err(Error::new(ErrorKind::Include, "TMPL_INCLUDE is not allowed, as `no_includes` is on"));
        }
        let beside = includer.filter(|_| !self.options.search_path_on_include).map(path::folder_of);
        match self.file(name, beside.as_deref()) {
            Ok(None) if self.options.die_on_missing_include => Err(self.missing(name, beside.as_deref())),
            found => found,
        }
    }

    fn file(&self, name: &str, beside: Option<&str>) -> Result<Option<SourceFile>> {
        let found = self.find(name, &self.folders(name, beside));
        let found = found.map_err(|error| error.advise(ErrorKind::Forbidden, "; add its folder to the option `path`"));
        found?.map(|found| self.mode.read(found)).transpose()
    }

    /// As in the original, a name with a leading slash is not looked for in the root as such.
    fn folders<'s>(&'s self, name: &str, beside: Option<&'s str>) -> Vec<&'s str> {
        let searched = if name.starts_with('/') { self.options.path.len() } else { self.roots.len() };
        beside.into_iter().chain(self.roots[..searched].iter().copied()).collect()
    }

    /// A leading slash may start a full path, or be a slip that the original forgives.
    fn find(&self, name: &str, folders: &[&str]) -> Result<Option<Found>> {
        if !name.starts_with('/') {
            return self.files.find(name, folders, &self.roots);
        }
        let whole = self.files.find(name, &[""], &self.roots);
        if matches!(whole, Ok(Some(_))) || folders.is_empty() {
            return whole;
        }
        match self.files.find(name.trim_start_matches('/'), folders, &self.roots)? {
            None if self.files.exists(name) => whole,
            found => Ok(found),
        }
    }

    fn missing(&self, name: &str, beside: Option<&str>) -> Error {
        let folders = self.folders(name, beside);
        not_found(name, if folders.is_empty() { &["/"] } else { &folders })
    }
}
