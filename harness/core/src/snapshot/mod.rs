//! Snapshots: expected values that are kept in insta's files, one for each row and target.

mod content;
mod file;
mod orphans;
mod place;
mod update;

use std::path::{Path, PathBuf};

pub use content::Content;
pub use file::{Draft, Header, Pending};
pub use orphans::tend_orphans;
pub use update::{Update, record_references};

use crate::case::{Case, Matcher, Target};
use crate::check;
use crate::suite::Row;
use crate::table::rows::Rows;
use place::Shelf;

/// What is on file for one check.
#[derive(Debug, Clone, Default)]
pub enum Stored {
    #[default]
    Missing,
    /// With the cause.
    Unreadable(String),
    Found(Content),
}

/// The value of the `snapshot` matcher. It is empty until [`load`] fills it.
#[derive(Debug, Clone, Default)]
pub struct Snapshot {
    pub path: PathBuf,
    /// The path as reports show it.
    pub label: String,
    pub stored: Stored,
}

/// Reads the row's snapshots into its checks, so that judging it needs no file.
pub fn load(rows: &Rows, row: usize, case: &mut Case) {
    let shelf = Shelf::of(rows);
    for check in &mut case.checks {
        if let Matcher::Snapshot(snapshot) = &mut check.matcher {
            let path = shelf.path(row, check.target);
            let stored = match file::read(&path) {
                Ok(found) => found.map_or(Stored::Missing, |(_, content)| Stored::Found(content)),
                Err(cause) => Stored::Unreadable(cause),
            };
            **snapshot = Snapshot { label: place::label(&path), path, stored };
        }
    }
}

/// The snapshot that would make this check of the row hold, if it is a `snapshot` and has something to look at.
pub fn draft(row: &Row, check: usize) -> Option<Draft> {
    let check = &row.case.checks[check];
    let Matcher::Snapshot(snapshot) = &check.matcher else { return None };
    let actual = check::actual(row.outcome.as_ref()?, check.target)?;
    let header = Shelf::of(&row.rows).header(row.index, check.target);
    Some(Draft { path: snapshot.path.clone(), header, content: Content::of(&actual) })
}

/// The folder of a table's snapshots.
pub fn folder(rows: &Rows) -> PathBuf {
    Shelf::of(rows).folder
}

/// The snapshots of rows that wait for review below `folder`.
pub fn pending(folder: &Path) -> Vec<Pending> {
    place::folders(folder).into_iter().flat_map(|(_, files)| files).filter_map(Pending::read).collect()
}

fn targets(case: &Case) -> impl Iterator<Item = Target> {
    case.checks.iter().filter(|check| matches!(check.matcher, Matcher::Snapshot(_))).map(|check| check.target)
}
