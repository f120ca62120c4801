//! What a run does about its snapshots, by the variables that insta and cargo-insta use.

use std::fs::OpenOptions;
use std::io::Write;
use std::path::{Path, PathBuf};

use playtable_table::rows::Rows;
use playtable_table::words::Word;
use playtable_table::{Error, find, walk, words};

use crate::snapshot::place::Shelf;
use crate::snapshot::{Stored, file};
use crate::verdict::{Problem, Row, Status};
use crate::{snapshot, verdict};

words! {
    /// A value of `INSTA_UPDATE`: what becomes of a snapshot that is missing or has changed.
    #[derive(Default)]
    enum Mode {
        #[default]
        No = "no",
        Auto = "auto" | "",
        New = "new",
        Unseen = "unseen",
        Always = "always" | "force" | "1",
    }
}

/// By default nothing is written.
#[derive(Debug, Clone, Copy, Default)]
pub struct Update {
    mode: Mode,
    /// `cargo insta test` asks for this, and then fails by itself if a snapshot is pending.
    pending_passes: bool,
}

impl Update {
    pub fn from_environment() -> Result<Self, Error> {
        let variable = |name| std::env::var(name).ok();
        let is_ci = variable("CI").map_or(variable("TF_BUILD").is_some(), |ci| !matches!(&*ci, "" | "0" | "false"));
        let mode = Mode::parse("value", &variable("INSTA_UPDATE").unwrap_or_default())
            .map_err(|unknown| Error::usage(format!("INSTA_UPDATE: {unknown}")))?;
        let mode = if mode == Mode::Auto && is_ci { Mode::No } else { mode };
        Ok(Self { mode, pending_passes: variable("INSTA_FORCE_PASS").as_deref() == Some("1") })
    }

    pub fn without_forced_pass(self) -> Self {
        Self { pending_passes: false, ..self }
    }

    /// Whether a row that failed may yet not fail the run.
    pub fn forgives(self) -> bool {
        self.pending_passes || matches!(self.mode, Mode::Unseen | Mode::Always)
    }

    /// Stores or leaves pending each snapshot that the row did not match, and clears away pending files that are stale.
    pub fn apply(self, row: &mut Row) {
        if row.outcome.is_none() {
            return;
        }
        let is_acceptable = row.status == Status::Fail && verdict::ended_as_expected(&row.case, row.outcome.as_ref());
        let mut pending = 0;
        for check in 0..row.case.checks.len() {
            let Some(snapshot) = row.snapshot(check) else { continue };
            let problem = row.problems.iter().position(|problem| problem.check == Some(check));
            let draft = problem.filter(|_| is_acceptable).and_then(|_| row.draft(check));
            let (Some(problem), Some(draft)) = (problem, draft) else {
                file::discard_pending(&snapshot.path);
                continue;
            };
            let written = match (self.mode, &snapshot.stored) {
                (Mode::No, _) => Ok(()),
                (Mode::Always, _) | (Mode::Unseen, Stored::Missing) => {
                    draft.store().map(|()| drop(row.problems.remove(problem)))
                }
                _ => draft.leave_pending().map(|()| {
                    pending += usize::from(is_seen_by_cargo_insta(&draft.path, &row.rows));
                    row.problems[problem].message += "; accept it with `playtable review` or `cargo insta review`";
                }),
            };
            row.problems.extend(written.err().map(|message| Problem { check: None, message, difference: None }));
        }
        if is_acceptable && row.problems.is_empty() {
            row.note_blessed();
        } else if is_acceptable && self.pending_passes && row.problems.len() == pending {
            row.fails_run = false;
        }
    }
}

/// Whether `cargo insta test` will find this snapshot pending, and so fail. It looks only in packages' own folders.
fn is_seen_by_cargo_insta(snapshot: &Path, rows: &Rows) -> bool {
    let is_under_cargo = rows.owner.is_some() || std::env::var_os("INSTA_CARGO_INSTA").is_some();
    let Some(package) = std::env::var_os("CARGO_MANIFEST_DIR").filter(|_| is_under_cargo) else { return true };
    let real = |path: &Path| path.canonicalize().ok();
    let folder = snapshot.ancestors().skip(1).find_map(real).unwrap_or_default();
    let package = real(package.as_ref()).unwrap_or_default();
    let is_passed_over =
        |folder: &Path| walk::is_litter(folder) || find::is_build_output(folder) || folder.join("Cargo.toml").exists();
    folder.starts_with(&package) && !folder.ancestors().take_while(|folder| *folder != package).any(is_passed_over)
}

/// Tells `cargo insta test --unreferenced` that the snapshots of these rows of these tables are in use.
pub fn record_references(used: &mut dyn Iterator<Item = (&Rows, Vec<usize>)>) -> Result<(), Error> {
    let Some(list) = std::env::var_os("INSTA_SNAPSHOT_REFERENCES_FILE").map(PathBuf::from) else { return Ok(()) };
    let mut lines = Vec::new();
    for (rows, indexes) in used {
        let shelf = Shelf::of(rows);
        for row in indexes {
            for target in snapshot::targets(&rows.case(row)) {
                lines.extend_from_slice(shelf.path(row, target).as_os_str().as_encoded_bytes());
                lines.push(b'\n');
            }
        }
    }
    let appended = OpenOptions::new().append(true).create(true).open(&list).and_then(|mut list| list.write_all(&lines));
    appended.map_err(|cause| Error::io(format_args!("write {}", list.display()), cause))
}
