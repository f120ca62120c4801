//! Looking through folders. Nothing is passed over because its name is not UTF-8, or because it cannot be read.

use std::collections::HashSet;
use std::ffi::OsStr;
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
    let mut paths: Vec<PathBuf> =
        search(root, pattern, Hidden::Matched)?.iter().map(|(path, _)| root.join(path)).collect();
    paths.sort();
    paths.dedup();
    Ok(paths)
}

/// Whether a wildcard matches the dot that starts a name.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Hidden {
    Matched,
    Skipped,
}

/// What a path leads to.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Kind {
    File,
    Folder,
    Nothing,
}

/// All that `pattern` matches, by its path from `root` and in no order.
pub(crate) fn search(root: &Path, pattern: &Path, hidden: Hidden) -> Result<Vec<(PathBuf, Kind)>, Error> {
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
        let here = here_if_empty(&here);
        let unreadable = |cause| Error::io(format_args!("read {}", text::path(here)), cause);
        match step {
            _ if kind == Kind::Nothing => return is_folder(here).map(drop),
            Step::Name(name) if here.join(name).symlink_metadata().is_err() => return Ok(()),
            Step::Name(name) => return self.follow(path.join(name), Kind::of(&here.join(name)), rest),
            Step::AnyFolders if !self.seen.insert((here.canonicalize().map_err(unreadable)?, rest.len())) => {
                return Ok(());
            }
            Step::AnyFolders => self.follow(path.clone(), kind, rest)?,
            Step::Ending(_) | Step::Pattern(_) => {}
        }
        let mut entries = Vec::new();
        for entry in fs::read_dir(here).map_err(unreadable)? {
            let entry = entry.map_err(unreadable)?;
            let name = entry.file_name();
            if step.matches(&name, self.hidden) {
                let own = entry.file_type().map_err(unreadable)?;
                let kind = if own.is_file() { Kind::File } else { Kind::of(&entry.path()) };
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
