//! Remembering which rows failed, for `--failed`.
//!
//! Each table that has any has a file in the cache folder, with a name on each line. A row stays there until it runs and
//! does not fail, so runs of parts of a table, even side by side, add up.

use std::collections::{BTreeSet, HashMap, HashSet};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;
use std::{fs, io};

use playtable_platform::{Durability, LockedFile};
use playtable_table::rows::Rows;
use playtable_table::text;

use crate::ambient;
use crate::verdict::{Row, Status};

/// A file that is older is most likely of a table that is gone.
const LONGEST_KEPT: Duration = Duration::from_secs(30 * 24 * 60 * 60);

/// The names of a table's rows that failed when they last ran.
pub fn remembered(rows: &Rows) -> BTreeSet<String> {
    file_of(rows).map(|file| read(&file)).unwrap_or_default()
}

/// A row as `remembered` names it.
pub fn name(rows: &Rows, row: usize) -> String {
    text::one_line(rows.name(row)).into_owned()
}

/// What one run has found. A row that is not in it ran, and did not fail.
#[derive(Default)]
pub struct Findings(HashMap<*const Rows, OfTable>);

#[derive(Default)]
struct OfTable {
    failed: Vec<usize>,
    skipped: HashSet<usize>,
}

impl Findings {
    pub fn add(&mut self, row: &Row) {
        if row.fails_run {
            self.0.entry(Arc::as_ptr(&row.rows)).or_default().failed.push(row.index);
        } else if matches!(row.status, Status::Skip) {
            self.0.entry(Arc::as_ptr(&row.rows)).or_default().skipped.insert(row.index);
        }
    }

    pub fn has_failure(&self) -> bool {
        self.0.values().any(|table| !table.failed.is_empty())
    }

    /// Stores what came of the `chosen` rows of a table.
    pub fn store(&self, rows: &Arc<Rows>, chosen: &[usize]) -> io::Result<()> {
        let nothing = OfTable::default();
        let OfTable { failed, skipped } = self.0.get(&Arc::as_ptr(rows)).unwrap_or(&nothing);
        let file = file_of(rows).ok_or_else(|| io::Error::other("there is no home folder"))?;
        let (folder, is_new) = (file.parent().unwrap_or(&file), !file.exists());
        if chosen.is_empty() || (is_new && failed.is_empty()) {
            return Ok(());
        }
        fs::create_dir_all(folder)?;
        let locked = LockedFile::at(&file)?;
        let mut names = read(&file);
        if chosen.len() == rows.unread + rows.len() {
            // The rows that the table no longer has are forgotten too.
            names = skipped.iter().filter_map(|&row| names.take(&name(rows, row))).collect();
        } else {
            chosen.iter().filter(|row| !skipped.contains(row)).for_each(|&row| _ = names.remove(&name(rows, row)));
        }
        names.extend(failed.iter().map(|&row| name(rows, row)));
        if names.is_empty() {
            return fs::remove_file(&file);
        }
        // One new file in sixteen pays for the search.
        if is_new && file.to_string_lossy().ends_with('0') {
            remove_old(folder);
        }
        locked.replace(names.into_iter().map(|name| name + "\n").collect::<String>().as_bytes(), Durability::Process)
    }
}

/// The same whatever path leads to the table, and another for each function that runs it.
fn file_of(rows: &Rows) -> Option<PathBuf> {
    let sheet = &rows.sheet;
    let path = sheet.source.path.canonicalize().unwrap_or_else(|_| sheet.folder.join(&sheet.source.path));
    let function = rows.owner.as_ref().map(|owner| (ambient::program_name(), &owner.path, &sheet.name));
    let key = format!("{path:?} {:?} {function:?}", sheet.document.title);
    Some(ambient::cache_folder()?.join(format!("failed/{:016x}", text::stable_hash(key.as_bytes()))))
}

fn read(file: &Path) -> BTreeSet<String> {
    fs::read_to_string(file).unwrap_or_default().lines().map(str::to_owned).collect()
}

fn remove_old(folder: &Path) {
    for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
        let age = entry.metadata().and_then(|facts| facts.modified()).ok().and_then(|time| time.elapsed().ok());
        if age.is_some_and(|age| age > LONGEST_KEPT) {
            let _ = fs::remove_file(entry.path());
        }
    }
}
