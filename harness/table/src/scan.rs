//! Telling the tables that a scan found from the files that those tables name.

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::find::TableFile;
use crate::rows::Rows;
use crate::sheet::Sheet;
use crate::text;

/// The tables with rows that a scan would find in the file, if it is sound.
pub fn tables_in(path: &Path) -> Vec<Rows> {
    let label = text::path(path).into_owned();
    let file = TableFile { path: path.to_owned(), name: label.clone(), label, is_scanned: true };
    let sheets = if path.is_file() { Sheet::load(&file, &[]).unwrap_or_default() } else { Vec::new() };
    let tables = sheets.into_iter().filter_map(|sheet| Rows::bind(Arc::new(sheet), None, None, &[]).ok());
    tables.filter(|rows| !rows.is_empty()).collect()
}

/// Whether the file is a table that says what runs it, as other data hardly would.
pub fn is_runnable(path: &Path) -> bool {
    tables_in(path).iter().any(|rows| rows.subject(&rows.case(0)).is_some())
}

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
