//! Snapshots that no row uses. They are judged from the tables that were read, never from the rows that ran.

use std::collections::{BTreeSet, HashMap, HashSet};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use playtable_table::Error;
use playtable_table::rows::Rows;

use crate::snapshot;
use crate::snapshot::place::{self, Shelf};
use crate::snapshot::{Header, file};

/// What becomes of a snapshot that no row uses.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Orphans {
    Name,
    Prune,
}

/// Names or removes the orphans that lie among the snapshots of these tables.
pub fn tend_orphans(tables: &[&Rows], fate: Orphans) -> Result<(), Error> {
    for (root, orphan) in orphans(tables) {
        let label = place::label(&orphan);
        if fate == Orphans::Name {
            let _ = writeln!(io::stderr(), "warning: {label}: no row uses this orphaned snapshot; --prune removes it");
            continue;
        }
        match std::fs::remove_file(&orphan) {
            Ok(()) => drop(writeln!(io::stderr(), "note: pruned {label}")),
            // Another test of the same run came first.
            Err(cause) if cause.kind() == io::ErrorKind::NotFound => {}
            Err(cause) => return Err(Error::io(format_args!("prune {label}"), cause)),
        }
        let mut folders = orphan.ancestors().skip(1).take_while(|folder| *folder != root);
        let _ = folders.try_for_each(std::fs::remove_dir);
    }
    Ok(())
}

/// Each orphan, after the `snapshots` folder that holds it.
fn orphans(read: &[&Rows]) -> BTreeSet<(PathBuf, PathBuf)> {
    let mut roots = BTreeSet::new();
    let mut tables: HashMap<PathBuf, Vec<(&Rows, Shelf<'_>)>> = HashMap::new();
    for rows in read {
        let shelf = Shelf::of(rows);
        roots.insert(shelf.root.clone());
        tables.entry(shelf.folder.clone()).or_default().push((rows, shelf));
    }
    let mut orphans = BTreeSet::new();
    for root in &roots {
        for (folder, files) in place::folders(root).into_iter().filter(|(_, files)| !files.is_empty()) {
            let unused = in_folder(root, files, tables.get(&folder).map_or(&[], Vec::as_slice));
            orphans.extend(unused.into_iter().map(|file| (root.clone(), file)));
        }
    }
    orphans
}

/// `tables` are those of this run that keep their snapshots in the folder. Others may too, or other functions.
fn in_folder(root: &Path, mut files: Vec<PathBuf>, tables: &[(&Rows, Shelf<'_>)]) -> Vec<PathBuf> {
    let header = |file: &Path| file::read(file).ok().flatten().map(|(header, _)| header);
    let has_no_table = |header: &Header| matches!(root.with_file_name(&header.source).try_exists(), Ok(false));
    // One file is enough to show that the folder is another table's, so not every test reads every snapshot.
    if tables.is_empty() && !header(&files[0]).is_some_and(|header| has_no_table(&header)) {
        return Vec::new();
    }
    let mut used = HashSet::new();
    for (rows, shelf) in tables {
        for row in 0..rows.len() {
            used.extend(snapshot::targets(&rows.case(row)).map(|target| shelf.path(row, target)));
        }
    }
    let is_of_this_run = |header: &Header| {
        tables.iter().any(|(_, shelf)| shelf.source == header.source && shelf.function() == header.function.as_deref())
    };
    files.retain(|file| {
        !used.contains(&place::stored(file))
            && header(file).is_some_and(|header| is_of_this_run(&header) || has_no_table(&header))
    });
    files
}
