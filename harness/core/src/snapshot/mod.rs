//! Snapshots: expected values that are kept in insta's files, one for each row and target.

mod content;
mod envelope;
pub(crate) mod file;
pub(crate) mod place;

use std::path::{Path, PathBuf};

pub use content::Content;
pub use file::{Draft, Header, Pending};
use place::Shelf;
use playtable_table::case::Case;
use playtable_table::key::Target;
use playtable_table::matcher::{Difference, Matcher, Mismatch};
use playtable_table::rows::Rows;
use playtable_table::value::Value;

/// What is on file for one check.
#[derive(Debug, Clone)]
pub enum Stored {
    Missing,
    /// With the cause.
    Unreadable(String),
    Found(Content),
}

/// The value of a `snapshot` matcher.
#[derive(Debug, Clone)]
pub struct Snapshot {
    pub target: Target,
    pub path: PathBuf,
    pub stored: Stored,
}

/// Reads the row's snapshots, so that judging it needs no file.
pub fn load(rows: &Rows, row: usize, case: &Case) -> Vec<Snapshot> {
    let shelf = Shelf::of(rows);
    let read = |target| {
        let path = shelf.path(row, target);
        let stored = match file::read(&path) {
            Ok(found) => found.map_or(Stored::Missing, |(_, content)| Stored::Found(content)),
            Err(cause) => Stored::Unreadable(cause),
        };
        Snapshot { target, path, stored }
    };
    targets(case).map(read).collect()
}

impl Snapshot {
    /// Whether it holds only because it does not tell `Some(None)` from `None`, as older snapshots do not.
    pub fn is_unclear(&self, actual: &Value) -> bool {
        actual.has_some()
            && self.exact_mismatch(actual).is_some()
            && self.exact_mismatch(&actual.without_some()).is_none()
    }

    pub fn mismatch(&self, actual: &Value) -> Option<Mismatch> {
        self.exact_mismatch(actual).filter(|_| !self.is_unclear(actual))
    }

    fn exact_mismatch(&self, actual: &Value) -> Option<Mismatch> {
        let (actual, label) = (Content::of(actual), || place::label(&self.path));
        let as_new = || Some(Difference { expected: String::new(), actual: actual.shown() });
        let (complaint, difference) = match &self.stored {
            Stored::Missing => (format!("has no snapshot yet, in {}", label()), as_new()),
            Stored::Unreadable(cause) => {
                (format!("has a snapshot that cannot be read, {}: {cause}", label()), as_new())
            }
            Stored::Found(stored) if stored.is_json != actual.is_json => (
                format!("is {}, and its snapshot is {}, in {}", actual.kind(), stored.kind(), label()),
                stored.difference(&actual),
            ),
            Stored::Found(stored) => {
                let difference = stored.difference(&actual)?;
                (format!("differs from its snapshot{}, {}", stored.places(&actual), label()), Some(difference))
            }
        };
        Some(Mismatch { complaint, difference })
    }
}

/// The folder of a table's snapshots.
pub fn folder(rows: &Rows) -> PathBuf {
    Shelf::of(rows).folder
}

/// The snapshots of rows that wait for review below `folder`.
pub fn pending(folder: &Path) -> Vec<Pending> {
    place::folders(folder).into_iter().flat_map(|(_, files)| files).filter_map(Pending::read).collect()
}

/// What the case has snapshots of.
pub fn targets(case: &Case) -> impl Iterator<Item = Target> {
    case.checks.iter().filter(|check| matches!(check.matcher, Matcher::Snapshot)).map(|check| check.target)
}
