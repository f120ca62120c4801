//! From a file, a folder or a glob to table files, and their names.

use std::collections::{HashMap, HashSet};
use std::fs;
use std::path::{Component, Path, PathBuf};

use crate::{Error, format};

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
    let mut finder = Finder { root, base: pattern, files: Vec::new(), folders: HashSet::new() };
    let path = root.join(pattern);
    if path.is_dir() {
        finder.scan(&path)?;
    } else if path.symlink_metadata().is_ok() {
        finder.base = pattern.parent().unwrap_or(pattern);
        finder.add(path, false);
    } else if is_glob(pattern) {
        finder.base = literal_start(pattern);
        finder.expand(pattern)?;
    } else {
        return Err(Error::usage("there is no such file or folder").in_file(&pattern.to_string_lossy()));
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
    steps.map(|step| step.as_os_str().to_string_lossy()).collect::<Vec<_>>().join("/")
}

/// The steps of `pattern` before its first wildcard.
pub fn literal_start(pattern: &Path) -> &Path {
    pattern.ancestors().find(|start| !is_glob(start)).unwrap_or(pattern)
}

/// `pattern` from the first of `homes` where there is such a thing, or else from the first. All start from `root`.
pub fn locate(root: &Path, homes: &[PathBuf], pattern: &Path) -> PathBuf {
    let home = homes.iter().find(|home| root.join(home).join(literal_start(pattern)).exists()).or(homes.first());
    match home {
        Some(home) if is_glob(pattern) => Path::new(&glob::Pattern::escape(&home.to_string_lossy())).join(pattern),
        Some(home) => home.join(pattern),
        None => pattern.to_owned(),
    }
}

fn is_glob(path: &Path) -> bool {
    path.to_string_lossy().contains(['*', '?', '['])
}

/// Hidden files, and what editors, office suites and archivers leave beside a file. A backup such as `a.csv~` or
/// `a.csv.bak` has no table's extension.
pub fn is_litter(path: &Path) -> bool {
    path.file_name().is_some_and(|name| {
        let name = name.to_string_lossy();
        name.starts_with(['.', '#']) || name.starts_with("~$") || name == "__MACOSX"
    })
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
    /// Folders already scanned, since links can lead in a circle.
    folders: HashSet<PathBuf>,
}

impl Finder<'_> {
    fn add(&mut self, path: PathBuf, is_scanned: bool) {
        let relative = path.strip_prefix(self.root).unwrap_or(&path);
        let (label, name) = (relative.to_string_lossy().into_owned(), table_name(relative, self.base));
        self.files.push(TableFile { path, label, name, is_scanned });
    }

    fn expand(&mut self, pattern: &Path) -> Result<(), Error> {
        let root = glob::Pattern::escape(&self.root.to_string_lossy());
        let matches = glob::glob(&Path::new(&root).join(pattern).to_string_lossy())
            .map_err(|error| Error::usage(format!("bad glob: {}", error.msg)).in_file(&pattern.to_string_lossy()))?;
        for path in matches {
            self.visit(
                path.map_err(|error| Error::io(format_args!("read {}", error.path().display()), error.error()))?,
            )?;
        }
        Ok(())
    }

    fn scan(&mut self, folder: &Path) -> Result<(), Error> {
        let unreadable = |cause| Error::io(format_args!("read {}", folder.display()), cause);
        if !self.folders.insert(folder.canonicalize().map_err(unreadable)?) {
            return Ok(());
        }
        let entries = fs::read_dir(folder).map_err(unreadable)?.map(|entry| Ok(entry?.path()));
        let mut paths = entries.collect::<Result<Vec<_>, _>>().map_err(unreadable)?;
        paths.sort();
        paths.into_iter().try_for_each(|path| self.visit(path))
    }

    fn visit(&mut self, path: PathBuf) -> Result<(), Error> {
        if is_litter(&path) {
            return Ok(());
        }
        if path.is_dir() {
            return if is_build_output(&path) { Ok(()) } else { self.scan(&path) };
        }
        if is_table(&path) {
            self.add(path, true);
        }
        Ok(())
    }
}
