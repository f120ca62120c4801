//! From a file, a folder or a glob to table files, and their names.

use std::collections::{HashMap, HashSet};

use std::path::{Component, Path, PathBuf};

use crate::glob::{self, is_glob};
pub use crate::walk::is_litter;
use crate::walk::{self, Walk};
use crate::{Error, format, text};

/// A file that may hold tables.
#[derive(Debug, Clone)]
pub struct TableFile {
    /// Where to read it.
    pub path: PathBuf,
    /// The path as reports show it.
    pub label: String,
    /// The first part of its rows' names.
    pub name: String,
    /// It came from a folder or a glob, so it may turn out to be something else.
    pub is_scanned: bool,
}

/// The files that `pattern` names, in order of path. It and their labels are relative to `root`.
pub fn files(root: &Path, pattern: &Path) -> Result<Vec<TableFile>, Error> {
    let mut finder = Finder { root, base: pattern, files: Vec::new(), walk: Walk::default() };
    let path = root.join(pattern);
    if path.is_dir() {
        finder.enter(&path)?;
        finder.finish()?;
    } else if path.symlink_metadata().is_ok() {
        finder.base = pattern.parent().unwrap_or(pattern);
        finder.add(path, false);
    } else if is_glob(pattern) {
        finder.base = literal_start(pattern);
        for path in glob::matches(root, pattern)? {
            finder.visit(path)?;
            finder.finish()?;
        }
    } else {
        return Err(Error::usage("there is no such file or folder").in_file(&text::path(pattern)));
    }
    Ok(finder.files)
}

/// Lengthens names that several files share: first by the extension, then to the whole path.
pub fn disambiguate(files: &mut [&mut TableFile]) {
    let with_extension =
        |file: &TableFile| format!("{}.{}", file.name, file.path.extension().unwrap_or_default().to_string_lossy());
    // The sheet `b` of a.xlsx would have the name of a/b.csv.
    let folders: HashSet<String> =
        files.iter().filter_map(|file| Some(file.name.rsplit_once('/')?.0.to_owned())).collect();

    for file in files.iter_mut().filter(|file| folders.contains(&file.name)) {
        if format::of(&file.path).is_some_and(|format| format.has_titles()) {
            file.name = with_extension(file);
        }
    }
    let renamings: [&dyn Fn(&TableFile) -> String; 2] = [&with_extension, &|file| file.label.clone()];
    for rename in renamings {
        let mut owners: HashMap<String, HashSet<PathBuf>> = HashMap::new();
        for file in files.iter() {
            owners.entry(file.name.clone()).or_default().insert(std::path::absolute(&file.path).unwrap_or_default());
        }
        for file in files.iter_mut().filter(|file| owners[&file.name].len() > 1) {
            file.name = rename(file);
        }
    }
}

/// A table's name: its path below the nearest `cases` folder, or else below `base`, less the extension.
pub fn table_name(path: &Path, base: &Path) -> String {
    let cases = path.ancestors().skip(1).find(|folder| folder.ends_with("cases"));
    let below = path.strip_prefix(cases.unwrap_or(base)).unwrap_or(path).with_extension("");
    let steps = below.components().filter(|step| matches!(step, Component::Normal(_)));
    steps.map(|step| text::path(step.as_ref()).into_owned()).collect::<Vec<_>>().join("/")
}

/// The steps of `pattern` before its first wildcard.
pub fn literal_start(pattern: &Path) -> &Path {
    pattern.ancestors().find(|start| !is_glob(start)).unwrap_or(pattern)
}

/// The first of `homes` where there is such a thing as `pattern`, or else the first. All start from `root`.
pub fn home<'a>(root: &Path, homes: &'a [PathBuf], pattern: &Path) -> Option<&'a PathBuf> {
    homes.iter().find(|home| root.join(home).join(literal_start(pattern)).exists()).or(homes.first())
}

/// `pattern` from its [`home`].
pub fn locate(root: &Path, homes: &[PathBuf], pattern: &Path) -> PathBuf {
    match home(root, homes, pattern) {
        Some(home) if is_glob(pattern) && is_glob(home) => {
            Path::new(&::glob::Pattern::escape(&home.to_string_lossy())).join(pattern)
        }
        Some(home) => home.join(pattern),
        None => pattern.to_owned(),
    }
}

/// Whether a tool fills this folder, not a person.
pub fn is_build_output(folder: &Path) -> bool {
    folder.join("CACHEDIR.TAG").exists() || folder.ends_with("node_modules")
}

/// Whether the file's name is that of a table.
pub fn is_table(file: &Path) -> bool {
    format::of(file).is_some()
}

struct Finder<'a> {
    root: &'a Path,
    base: &'a Path,
    files: Vec<TableFile>,
    walk: Walk,
}

impl Finder<'_> {
    fn add(&mut self, path: PathBuf, is_scanned: bool) {
        let relative = path.strip_prefix(self.root).unwrap_or(&path);
        let (label, name) = (text::path(relative).into_owned(), table_name(relative, self.base));
        self.files.push(TableFile { path, label, name, is_scanned });
    }

    fn enter(&mut self, folder: &Path) -> Result<(), Error> {
        self.walk.enter(folder).map_err(|cause| Error::io(format_args!("read {}", text::path(folder)), cause))
    }

    /// Visits all that is in the folders which were entered.
    fn finish(&mut self) -> Result<(), Error> {
        while let Some(entry) = self.walk.next() {
            self.visit(entry.path)?;
        }
        Ok(())
    }

    fn visit(&mut self, path: PathBuf) -> Result<(), Error> {
        if is_litter(&path) {
            return Ok(());
        }
        match walk::is_folder(&path) {
            Ok(true) if !is_build_output(&path) => self.enter(&path)?,
            Ok(false) if is_table(&path) => self.add(path, true),
            Ok(_) => {}
            // A link to nothing is refused when it is read, unless it turns out to be part of a fixture.
            Err(_) => self.add(path, true),
        }
        Ok(())
    }
}
