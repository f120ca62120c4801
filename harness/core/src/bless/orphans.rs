//! Snapshots that no row uses. They are judged from the tables that were read, never from the rows that ran.

use std::cell::LazyCell;
use std::collections::{BTreeSet, HashMap, HashSet};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use playtable_table::remark::Level;
use playtable_table::rows::Rows;
use playtable_table::source::Origin;
use playtable_table::walk::{self, Entry, Walk};
use playtable_table::{Error, find};

use crate::snapshot;
use crate::snapshot::place::{self, Shelf};
use crate::snapshot::{Header, file};
use crate::verdict::Notice;

/// A warning for each orphan that lies among the snapshots of these tables.
pub fn name_orphans(tables: &[&Rows]) -> Vec<Notice> {
    let warning = Notice::new(Level::Warning, "orphan", "no row uses this orphaned snapshot; --prune removes it");
    orphans(tables).iter().map(|(_, orphan)| warning.clone().in_file(&place::label(orphan)).aside()).collect()
}

/// Removes the orphans that lie among the snapshots of these tables.
pub fn prune(tables: &[&Rows]) -> Result<(), Error> {
    for (root, orphan) in orphans(tables) {
        let label = place::label(&orphan);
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
    // A table that is handed over as text may be one of many under its name.
    for rows in read.iter().filter(|rows| rows.sheet.source.origin != Origin::Memory) {
        let shelf = Shelf::of(rows);
        roots.insert(shelf.root.clone());
        tables.entry(shelf.folder.clone()).or_default().push((rows, shelf));
    }
    let mut orphans = BTreeSet::new();
    for root in &roots {
        let parses_text = LazyCell::new(|| may_parse_text(root));
        for (folder, files) in place::folders(root).into_iter().filter(|(_, files)| !files.is_empty()) {
            let unused = in_folder(root, files, tables.get(&folder).map_or(&[], Vec::as_slice), &|| *parses_text);
            orphans.extend(unused.into_iter().map(|file| (root.clone(), file)));
        }
    }
    orphans
}

/// `tables` are those of this run that keep their snapshots in the folder. Others may too, or other functions.
fn in_folder(
    root: &Path,
    mut files: Vec<PathBuf>,
    tables: &[(&Rows, Shelf<'_>)],
    parses_text: &dyn Fn() -> bool,
) -> Vec<PathBuf> {
    let header = |file: &Path| file::read(file).ok().flatten().map(|(header, _)| header);
    let has_no_table = |header: &Header| {
        let may_be_of_text = header.function.as_deref().map_or_else(parses_text, |function| function == place::OF_TEXT);
        is_surely_gone(&root.with_file_name(&header.source)) && !may_be_of_text
    };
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

/// Behind a link to nothing, a table may only be out of reach. A header cannot spell a name that is not UTF-8.
fn is_surely_gone(table: &Path) -> bool {
    let is_misspelt = table.as_os_str().to_str().is_some_and(|path| path.contains(char::REPLACEMENT_CHARACTER));
    matches!(table.try_exists(), Ok(false)) && !table.ancestors().any(walk::is_dangling) && !is_misspelt
}

/// Whether code of the package around `root` may call `Table::parse`, whose older snapshots do not say so.
fn may_parse_text(root: &Path) -> bool {
    let package = root.ancestors().find(|folder| folder.join("Cargo.toml").is_file());
    let mut walk = package.and_then(|package| Walk::of(package).ok()).unwrap_or_default();
    while let Some(Entry { path, kind }) = walk.find(|entry| !walk::is_litter(&entry.path)) {
        if kind.is_dir() && !find::is_build_output(&path) {
            let _ = walk.enter(&path);
        } else if path.extension().is_some_and(|extension| extension == "rs")
            && std::fs::read_to_string(&path).is_ok_and(|code| code.contains("Table::parse"))
        {
            return true;
        }
    }
    false
}
