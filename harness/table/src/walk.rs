//! Looking through folders. Nothing is passed over because its name is not UTF-8, or because it cannot be read.

use std::collections::HashSet;
use std::fs;
use std::path::{Component, Path, PathBuf};

use glob::Pattern;

use crate::{Error, ErrorKind, text};

/// Whether the path has a wildcard.
pub fn is_glob(path: &Path) -> bool {
    let mut names = path.components().filter(|step| matches!(step, Component::Normal(_)));
    names.any(|name| name.as_os_str().to_string_lossy().contains(['*', '?', '[']))
}

/// Hidden files, and what editors, office suites and archivers leave beside a file. A backup such as `a.csv~` or
/// `a.csv.bak` has no table's extension.
pub fn is_litter(path: &Path) -> bool {
    path.file_name().is_some_and(|name| {
        let name = name.to_string_lossy();
        name.starts_with(['.', '#']) || name.starts_with("~$") || name == "__MACOSX"
    })
}

/// What the folder holds, in order of name. A folder of no name is the working one.
pub fn entries(folder: &Path) -> Result<Vec<PathBuf>, Error> {
    let unreadable = |cause| Error::io(format_args!("read {}", text::path(folder)), cause);
    let entries = fs::read_dir(here_if_empty(folder)).map_err(unreadable)?;
    let paths = entries.map(|entry| Ok(folder.join(entry?.file_name())));
    let mut paths = paths.collect::<Result<Vec<_>, _>>().map_err(unreadable)?;
    paths.sort();
    Ok(paths)
}

fn here_if_empty(folder: &Path) -> &Path {
    if folder.as_os_str().is_empty() { Path::new(".") } else { folder }
}

/// Whether this is a link to nothing.
pub fn is_dangling(path: &Path) -> bool {
    !path.exists() && path.is_symlink()
}

/// Whether the path leads to a folder. A link to nothing is an error, since it may stand for any number of rows.
pub fn is_folder(path: &Path) -> Result<bool, Error> {
    match path.metadata() {
        Ok(facts) => Ok(facts.is_dir()),
        Err(_) if is_litter(path) => Ok(false),
        Err(cause) => Err(match path.read_link() {
            Ok(target) => {
                let message = format!("this link leads to {}, which cannot be reached", text::path(&target));
                Error::new(ErrorKind::Io, message + "; mend the link, or remove it")
            }
            Err(_) => Error::io("read it", cause),
        }
        .in_file(&text::path(path))),
    }
}

/// The files and folders that `pattern` matches from `root`, in order of path.
pub fn matches(root: &Path, pattern: &Path) -> Result<Vec<PathBuf>, Error> {
    let mut paths = vec![root.to_owned()];
    let mut steps = pattern.components().peekable();
    while let Some(step) = steps.next() {
        let name = step.as_os_str().to_string_lossy();
        let mut reached = Vec::new();
        if !is_glob(step.as_ref()) {
            reached.extend(paths.iter().map(|path| path.join(step)));
            reached.retain(|path| !matches!(step, Component::Normal(_)) || path.symlink_metadata().is_ok());
        } else if name == "**" {
            let mut seen = HashSet::new();
            paths.into_iter().try_for_each(|folder| descend(folder, &mut seen, &mut reached))?;
        } else {
            let bad = |error: glob::PatternError| Error::usage(format!("bad glob: {}", error.msg));
            let wanted = Pattern::new(&name).map_err(|error| bad(error).in_file(&text::path(pattern)))?;
            let is_wanted = |path: &PathBuf| wanted.matches(&path.file_name().unwrap_or_default().to_string_lossy());
            for folder in &paths {
                reached.extend(entries(folder)?.into_iter().filter(is_wanted));
            }
        }
        let is_last = steps.peek().is_none();
        paths = Vec::with_capacity(reached.len());
        for path in reached {
            if matches!(step, Component::Prefix(_)) || is_folder(here_if_empty(&path))? || is_last {
                paths.push(path);
            }
        }
    }
    paths.sort();
    paths.dedup();
    Ok(paths)
}

/// Adds the folder and all below it. `seen` has those already added, since links can lead in a circle.
fn descend(folder: PathBuf, seen: &mut HashSet<PathBuf>, folders: &mut Vec<PathBuf>) -> Result<(), Error> {
    let unreadable = |cause| Error::io(format_args!("read {}", text::path(&folder)), cause);
    if !seen.insert(here_if_empty(&folder).canonicalize().map_err(unreadable)?) {
        return Ok(());
    }
    for path in entries(&folder)? {
        if is_folder(&path)? {
            descend(path, seen, folders)?;
        }
    }
    folders.push(folder);
    Ok(())
}
