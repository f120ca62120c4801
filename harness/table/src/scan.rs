//! Telling the tables that a scan found from the files that those tables name.

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};

use crate::find::TableFile;
use crate::rows::Rows;

/// The files and folders that tables have named so far, with links followed.
#[derive(Default)]
pub struct Named {
    paths: HashSet<PathBuf>,
    real_folders: HashMap<PathBuf, PathBuf>,
}

impl Named {
    /// The files in the order to read them: a table is seldom deeper than what it names, which then need not be read.
    pub fn order<'a>(files: impl Iterator<Item = &'a TableFile>) -> Vec<&'a TableFile> {
        let mut files: Vec<&TableFile> = files.collect();
        files.sort_by_cached_key(|file| file.path.components().count());
        files
    }

    /// Adds what the table names, but for itself and the folders above it, in which other tables are at home too.
    pub fn add(&mut self, rows: &Rows) {
        let paths = rows.named_paths();
        if paths.is_empty() {
            return;
        }
        let table = self.real(&rows.sheet.source.path);
        for path in paths {
            let path = if path.is_dir() { path.canonicalize().unwrap_or(path) } else { self.real(&path) };
            if !table.starts_with(&path) {
                self.paths.insert(path);
            }
        }
    }

    /// Whether a scan found the file, and a table names it or a folder above it.
    pub fn holds(&mut self, file: &TableFile) -> bool {
        file.is_scanned && !self.paths.is_empty() && self.real(&file.path).ancestors().any(|it| self.paths.contains(it))
    }

    /// The last step is not followed, since it may lead nowhere.
    fn real(&mut self, path: &Path) -> PathBuf {
        let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
        let real = || folder.canonicalize().unwrap_or_else(|_| folder.to_owned());
        self.real_folders.entry(folder.to_owned()).or_insert_with(real).join(path.file_name().unwrap_or_default())
    }
}
