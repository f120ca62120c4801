//! The files that a table names with a glob.

use std::fs;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use ::glob::Pattern;

/// The paths of the files that `pattern` finds from `folder`, in order, with `/` between their steps. A pattern that
/// ends in `/` finds folders instead. As in a shell, a wildcard does not match the dot that starts a name.
pub fn files(folder: &Path, pattern: &str) -> Result<Vec<String>, String> {
    let steps = pattern.split('/').filter(|step| !matches!(*step, "" | ".")).map(Step::read);
    let mut steps = steps.collect::<Result<Vec<_>, _>>().map_err(|cause| format!("bad glob `{pattern}`: {cause}"))?;
    if matches!(steps.last(), Some(Step::AnyFolders)) {
        steps.push(Step::Ending(""));
    }
    let mut search = Search { folder, wants_folders: pattern.ends_with('/'), found: Vec::new(), above: Vec::new() };
    search.follow(if pattern.starts_with('/') { "/" } else { "" }, &steps)?;
    search.found.sort_unstable();
    search.found.dedup();
    Ok(search.found)
}

/// What stands between two slashes.
enum Step<'a> {
    Name(&'a str),
    /// `*` and then plain text, as most are.
    Ending(&'a str),
    Pattern(Pattern),
    AnyFolders,
}

impl<'a> Step<'a> {
    fn read(step: &'a str) -> Result<Self, &'static str> {
        let is_plain = |text: &str| !text.contains(['*', '?', '[']);
        Ok(match step.strip_prefix('*') {
            Some("*") => Self::AnyFolders,
            Some(ending) if is_plain(ending) => Self::Ending(ending),
            _ if is_plain(step) => Self::Name(step),
            _ => Self::Pattern(Pattern::new(step).map_err(|error| error.msg)?),
        })
    }

    fn matches(&self, name: &str) -> bool {
        let is_hidden = name.starts_with('.');
        match self {
            Self::Name(own) => name == *own,
            Self::Ending(ending) => !is_hidden && name.ends_with(ending),
            Self::Pattern(pattern) => (!is_hidden || pattern.as_str().starts_with('.')) && pattern.matches(name),
            Self::AnyFolders => !is_hidden,
        }
    }
}

struct Search<'a> {
    folder: &'a Path,
    wants_folders: bool,
    found: Vec<String>,
    /// The folders that `**` has entered on the way here, since links can lead in a circle.
    above: Vec<PathBuf>,
}

impl Search<'_> {
    /// `start` is empty, or ends in a slash.
    fn follow(&mut self, start: &str, steps: &[Step<'_>]) -> Result<(), String> {
        let [step, rest @ ..] = steps else { return Ok(()) };
        let here = self.folder.join(start);
        match step {
            Step::Name(name) if here.join(name).symlink_metadata().is_err() => Ok(()),
            Step::Name(name) => self.take(start, name, here.join(name).is_dir(), rest),
            Step::AnyFolders => {
                let real = here.canonicalize().unwrap_or_else(|_| here.clone());
                if self.above.contains(&real) {
                    return Ok(());
                }
                let outer = std::mem::take(&mut self.above);
                self.follow(start, rest)?;
                self.above = outer;
                self.above.push(real);
                for (name, _) in entries(&here, step, true)? {
                    self.follow(&[start, &name, "/"].concat(), steps)?;
                }
                self.above.pop();
                Ok(())
            }
            _ => entries(&here, step, !rest.is_empty())?
                .into_iter()
                .try_for_each(|(name, is_folder)| self.take(start, &name, is_folder, rest)),
        }
    }

    fn take(&mut self, start: &str, name: &str, is_folder: bool, rest: &[Step<'_>]) -> Result<(), String> {
        match rest {
            [] if is_folder == self.wants_folders => self.found.push([start, name].concat()),
            [_, ..] if is_folder => self.follow(&[start, name, "/"].concat(), rest)?,
            _ => {}
        }
        Ok(())
    }
}

/// The names in the folder that `step` matches, and whether each is a folder.
fn entries(folder: &Path, step: &Step<'_>, only_folders: bool) -> Result<Vec<(String, bool)>, String> {
    let unreadable = |cause| format!("cannot read {}: {cause}", folder.display());
    let listing = match fs::read_dir(folder) {
        Err(cause) if cause.kind() == ErrorKind::NotFound => return Ok(Vec::new()),
        listing => listing.map_err(unreadable)?,
    };
    let mut entries = Vec::new();
    for entry in listing {
        let entry = entry.map_err(unreadable)?;
        let kind = entry.file_type().map_err(unreadable)?;
        let is_folder = kind.is_dir() || (kind.is_symlink() && entry.path().is_dir());
        match entry.file_name().into_string() {
            _ if only_folders && !is_folder => {}
            Ok(name) if step.matches(&name) => entries.push((name, is_folder)),
            Err(name) if step.matches(&name.to_string_lossy()) => {
                return Err(format!("the name of {} is not UTF-8; rename it", entry.path().display()));
            }
            _ => {}
        }
    }
    Ok(entries)
}
