//! Telling `--watch`, which is another process, what the tables name.

use std::fs;
use std::path::{Path, PathBuf};

use playtable_table::rows::Rows;

use crate::ambient;
use crate::run::wire::Wire;

/// What a run reads besides its tables.
#[derive(Debug, Default)]
pub struct WatchList {
    /// Files, and folders with all in them.
    pub named: Vec<PathBuf>,
    /// Folders in which a new file may make a new row.
    pub searched: Vec<PathBuf>,
}

impl WatchList {
    /// The variable that asks a run to write its list, and says where.
    pub const VARIABLE: &str = ambient::WATCH_LIST;

    /// `None` until the run has written it.
    pub fn read(file: &Path) -> Option<Self> {
        let (named, searched) = Wire::take(&mut fs::read(file).ok()?.as_slice())?;
        Some(Self { named, searched })
    }

    pub(crate) fn write_if_asked(tables: &[&Rows]) {
        let Some(file) = std::env::var_os(Self::VARIABLE) else { return };
        let named: Vec<PathBuf> = tables.iter().flat_map(|rows| rows.named_paths()).collect();
        let searched: Vec<PathBuf> = tables.iter().flat_map(|rows| rows.searched_folders()).collect();
        let mut bytes = Vec::new();
        (named, searched).put(&mut bytes);
        // Its folder is gone only if the watcher is.
        let _ = fs::write(file, bytes);
    }
}
