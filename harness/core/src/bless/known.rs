//! Keeping the tables' lists of known failures: doubting their lines, and `--record-failures`.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use playtable_platform::{Durability, LockedFile};
use playtable_table::remark::Level;
use playtable_table::rows::Rows;
use playtable_table::source::Origin;
use playtable_table::{Error, text};

use crate::verdict::{Notice, Notices, Problem, Row, Status};

/// What a run with `--record-failures` has found out about each table's list.
#[derive(Default)]
pub struct FailureLists(Vec<Revision>);

struct Revision {
    rows: Arc<Rows>,
    failing: Vec<usize>,
    mended: HashSet<usize>,
}

impl FailureLists {
    /// Gives each row the verdict that it will have once the lists are written.
    pub fn take(&mut self, rows: &mut [Row]) {
        for row in rows {
            let table = Arc::clone(&row.rows);
            let Some(known) = &table.known_failures else {
                refuse(row, "its table names no list; give it `known_failures = \"FILE\"`");
                continue;
            };
            if self.0.last().is_none_or(|last| !Arc::ptr_eq(&last.rows, &table)) {
                self.0.push(Revision { rows: Arc::clone(&table), failing: Vec::new(), mended: HashSet::new() });
            }
            let revision = self.0.last_mut().expect("there is one for the row's table");
            if row.outcome.as_ref().is_some_and(|outcome| !outcome.has_started()) {
                refuse(row, "the subject or its reference did not start, which is no failure of this row");
            } else if row.status == Status::Fail {
                revision.failing.push(row.index);
                (row.case.todo, row.status, row.fails_run) = (Some(known.reason("")), Status::Todo, false);
            } else if row.is_mended {
                revision.mended.insert(row.index);
                (row.case.todo, row.problems, row.fails_run, row.is_mended) = (None, Vec::new(), false, false);
                row.status = if row.case.has_check() { Status::Pass } else { Status::Open };
            }
        }
    }

    pub fn write(self, notices: &mut Notices) {
        for revision in self.0 {
            let Some(known) = &revision.rows.known_failures else { continue };
            let notice = match revision.write() {
                Ok(None) => continue,
                Ok(Some(change)) => Notice::new(Level::Note, "recorded", change).aside(),
                Err(cause) => {
                    Notice::new(Level::Failure, "not recorded", format!("cannot record the failures: {cause}"))
                }
            };
            notices.push(notice.in_file(&known.source.label));
        }
    }
}

impl Revision {
    /// Says what changed, if anything did. The list is read again under its lock, since under nextest each row's
    /// process writes its own line.
    fn write(&self) -> Result<Option<String>, String> {
        let Some(path) = self.rows.known_failures.as_ref().map(|known| &known.source.path) else { return Ok(None) };
        let lock = || std::fs::create_dir_all(path.parent().unwrap_or(path)).and_then(|()| LockedFile::at(path));
        let lock = lock().map_err(|cause| cause.to_string())?;
        let known = self.rows.read_known_failures().map_err(|error| error.message().to_owned())?;
        let Some((known, Origin::File(encoding))) = known.as_ref().map(|known| (known, known.source.origin)) else {
            return Ok(None);
        };
        let failing: Vec<(usize, &str)> = self.failing.iter().map(|&row| (row, self.rows.name(row))).collect();
        let text = known.revised(&failing, &self.mended);
        if known.exists && text == known.source.text {
            return Ok(None);
        }
        lock.replace(&encoding.encode(&text)?, Durability::Machine).map_err(|cause| cause.to_string())?;
        let gone = known.lines.iter().filter(|line| line.row.is_none_or(|row| self.mended.contains(&row))).count();
        Ok(Some(format!("recorded {}, and removed {gone}", text::count(failing.len(), "new failure"))))
    }
}

fn refuse(row: &mut Row, cause: &str) {
    if row.status == Status::Fail {
        row.problems.push(Problem { check: None, message: format!("not recorded: {cause}"), difference: None });
    }
}

/// Warns of a list that is missing, and of its lines that name no row, unless this run is to mend them.
pub fn doubt_list(rows: &Rows, is_recording: bool, notices: &mut Notices) {
    let Some(known) = rows.known_failures.as_ref().filter(|_| !is_recording) else { return };
    if !known.exists {
        let message = "there is no such list of known failures; `--record-failures` writes it";
        notices.push(Notice::new(Level::Warning, "no list", message).in_file(&known.source.label));
    }
    for line in known.lines.iter().filter(|line| line.row.is_none()) {
        let (table, name) = (&rows.sheet.source.label, text::shorten(&line.name, 100));
        let message = format!("{table} has no row `{name}`; remove it from this list, or run with `--record-failures`");
        notices.add(&known.source, &line.span.warning("gone", message));
    }
}

/// Refuses a list that is also the table, its suite or its subject, which recording would write over.
pub fn misnamed_list(rows: &Rows) -> Option<Error> {
    let list = &rows.known_failures.as_ref()?.source;
    let real = list.path.canonicalize().ok()?;
    let uses = rows.input_paths().into_iter().filter(|path| path.canonicalize().is_ok_and(|path| path == real));
    let message = format!("its `known_failures`, {}, is also a file that it reads; name a new file", list.label);
    (uses.count() > 1).then(|| Error::usage(message).in_file(&rows.sheet.source.label))
}

/// Refuses a list that two tables name: each would take the other's lines for rows that are gone.
pub fn shared_list(tables: &[Arc<Rows>]) -> Option<Error> {
    let mut owners = HashMap::new();
    tables.iter().find_map(|rows| {
        let list = &rows.known_failures.as_ref()?.source.label;
        let table = (&rows.sheet.source.label, &rows.sheet.document.title);
        let other = owners.insert(list, table).filter(|other| *other != table)?;
        let message =
            format!("its `known_failures`, {list}, is also that of a table in {}; give each its own", other.0);
        Some(Error::usage(message).in_file(table.0))
    })
}
