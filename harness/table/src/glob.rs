//! The files that a pattern names.

use std::collections::HashSet;
use std::ffi::OsStr;
use std::path::{Component, MAIN_SEPARATOR, Path, PathBuf};

use glob::Pattern;

use crate::{Error, text, walk};

/// Whether the path has a wildcard.
pub(crate) fn is_glob(path: &Path) -> bool {
    let mut names = path.components().filter(|step| matches!(step, Component::Normal(_)));
    names.any(|name| name.as_os_str().to_string_lossy().contains(['*', '?', '[']))
}

/// The paths of the files that `pattern` finds from `folder`, in order, with `/` between their steps. A pattern that
/// ends in `/` finds folders instead. As in a shell, a wildcard does not match the dot that starts a name.
pub fn files(folder: &Path, pattern: &str) -> Result<Vec<String>, String> {
    let wants_folders = pattern.ends_with('/');
    let all_below = if pattern.trim_end_matches('/').ends_with("**") { "/*" } else { "" };
    let found = search(folder, Path::new(&[pattern, all_below].concat()), Hidden::Skipped);
    let mut paths = Vec::new();
    for (path, kind) in found.map_err(|error| error.to_string())? {
        // A link to nothing is a file that cannot be read, which its reader will say.
        if (kind == Kind::Folder) != wants_folders {
            continue;
        }
        let unnamed = |path| format!("the name of {} is not UTF-8; rename it", text::path(Path::new(&path)));
        let path = path.into_os_string().into_string().map_err(unnamed)?;
        paths.push(if MAIN_SEPARATOR == '/' { path } else { path.replace(MAIN_SEPARATOR, "/") });
    }
    paths.sort_unstable();
    paths.dedup();
    Ok(paths)
}

/// The files and folders that `pattern` matches from `root`, in order of path.
pub(crate) fn matches(root: &Path, pattern: &Path) -> Result<Vec<PathBuf>, Error> {
    let mut paths: Vec<PathBuf> =
        search(root, pattern, Hidden::Matched)?.iter().map(|(path, _)| root.join(path)).collect();
    paths.sort();
    paths.dedup();
    Ok(paths)
}

/// Whether a wildcard matches the dot that starts a name.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Hidden {
    Matched,
    Skipped,
}

/// What a path leads to.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    File,
    Folder,
    Nothing,
}

/// All that `pattern` matches, by its path from `root` and in no order.
fn search(root: &Path, pattern: &Path, hidden: Hidden) -> Result<Vec<(PathBuf, Kind)>, Error> {
    let (mut start, mut steps) = (PathBuf::new(), Vec::new());
    for step in pattern.components() {
        let bad = |cause| Error::usage(format!("bad glob: {cause}")).in_file(&text::path(pattern));
        match step {
            Component::Prefix(_) | Component::RootDir => start.push(step),
            Component::CurDir if hidden == Hidden::Skipped => {}
            _ => steps.push(Step::read(step.as_os_str()).map_err(bad)?),
        }
    }
    let mut search = Search { root, hidden, found: Vec::new(), seen: HashSet::new() };
    search.follow(start, Kind::Folder, &steps)?;
    Ok(search.found)
}

/// What stands between two slashes.
enum Step<'a> {
    Name(&'a OsStr),
    /// `*` and then plain text, as most are.
    Ending(&'a [u8]),
    Pattern(Pattern),
    AnyFolders,
}

impl<'a> Step<'a> {
    fn read(step: &'a OsStr) -> Result<Self, &'static str> {
        let is_plain = |text: &[u8]| !text.iter().any(|byte| b"*?[".contains(byte));
        Ok(match step.as_encoded_bytes() {
            b"**" => Self::AnyFolders,
            [b'*', ending @ ..] if is_plain(ending) => Self::Ending(ending),
            name if is_plain(name) => Self::Name(step),
            _ => Self::Pattern(Pattern::new(&step.to_string_lossy()).map_err(|error| error.msg)?),
        })
    }

    fn matches(&self, name: &OsStr, hidden: Hidden) -> bool {
        let is_seen = hidden == Hidden::Matched || !matches!(name.as_encoded_bytes(), [b'.', ..]);
        match self {
            Self::Name(own) => name == *own,
            Self::Ending(ending) => is_seen && name.as_encoded_bytes().ends_with(ending),
            Self::Pattern(own) => (is_seen || own.as_str().starts_with('.')) && own.matches(&name.to_string_lossy()),
            Self::AnyFolders => is_seen,
        }
    }
}

struct Search<'a> {
    root: &'a Path,
    hidden: Hidden,
    found: Vec<(PathBuf, Kind)>,
    /// The folders that a `**` has entered, with how many steps were left, since links can lead in a circle.
    seen: HashSet<(PathBuf, usize)>,
}

impl Search<'_> {
    fn follow(&mut self, path: PathBuf, kind: Kind, steps: &[Step<'_>]) -> Result<(), Error> {
        let [step, rest @ ..] = steps else {
            self.found.push((path, kind));
            return Ok(());
        };
        if kind == Kind::File {
            return Ok(());
        }
        let here = self.root.join(&path);
        let here = walk::here_if_empty(&here);
        let unreadable = |cause| Error::io(format_args!("read {}", text::path(here)), cause);
        match step {
            _ if kind == Kind::Nothing => return walk::is_folder(here).map(drop),
            Step::Name(name) if here.join(name).symlink_metadata().is_err() => return Ok(()),
            Step::Name(name) => return self.follow(path.join(name), Kind::of(&here.join(name)), rest),
            Step::AnyFolders if !self.seen.insert((here.canonicalize().map_err(unreadable)?, rest.len())) => {
                return Ok(());
            }
            Step::AnyFolders => self.follow(path.clone(), kind, rest)?,
            Step::Ending(_) | Step::Pattern(_) => {}
        }
        let mut entries = Vec::new();
        for entry in walk::names(here).map_err(unreadable)? {
            let (name, own) = entry.map_err(unreadable)?;
            if step.matches(&name, self.hidden) {
                let kind = if own.is_file() { Kind::File } else { Kind::of(&here.join(&name)) };
                entries.push((own.is_symlink(), name, kind));
            }
        }
        let is_descending = matches!(step, Step::AnyFolders);
        // A folder that can be reached in two ways is found by the same one each time.
        if is_descending {
            entries.retain(|(_, _, kind)| *kind != Kind::File);
            entries.sort_by(|a, b| (a.0, &a.1).cmp(&(b.0, &b.1)));
        }
        let steps = if is_descending { steps } else { rest };
        entries.into_iter().try_for_each(|(_, name, kind)| self.follow(path.join(name), kind, steps))
    }
}

impl Kind {
    fn of(path: &Path) -> Self {
        path.metadata().map_or(Self::Nothing, |facts| if facts.is_dir() { Self::Folder } else { Self::File })
    }
}
