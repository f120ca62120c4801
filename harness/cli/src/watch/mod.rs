//! `--watch`: running again when a file is saved.
//!
//! Events say when to look, and comparing listings of the files says what changed. That sees every way of saving, and
//! tells exactly which changes fell within a run. Any change between runs is a save. One within a run may be the run's
//! own work, so it counts only for a file that looks like an input, and only so many times in a row.

mod events;
mod scanner;
mod scope;

use std::collections::{BTreeSet, HashMap, HashSet};
use std::io::{IsTerminal, Write};
use std::path::{Path, PathBuf};
use std::thread::sleep;
use std::time::Duration;

use playtable::Error;
use playtable::driver::{WatchList, complain};
use playtable_platform::{Stamp, take_mark};
use playtable_table::find::is_table;
use playtable_table::text::{self, one_line};

use self::scanner::Scanner;
pub use self::scope::Scope;
use self::scope::{Stamps, real};
use crate::child::{self, Echo, Lookout};

const WATCHED_MARK: &str = "PLAYTABLE_WATCHED";

/// An editor saves in several steps, and `tee` writes after the run has ended.
const SETTLING_TIME: Duration = Duration::from_millis(50);

/// How many runs in a row a file may cut short, if people write its kind.
const MOST_RESTARTS: usize = 10;
const WRITTEN_BY_PEOPLE: &str =
    "rs toml yaml yml md tmpl tpl tal tt py pl pm rb sh js ts php lua awk tcl go c h cpp java";
/// Programs write these too, so they get one.
const WRITTEN_BY_EITHER: &str = "csv tsv json jsonl xlsx ods html htm xhtml xml";

pub struct Watcher {
    scope: Scope,
    scanner: Scanner,
    /// The files as they were last seen.
    stamps: Stamps,
    /// The files that were there when the run began. Any other is its output.
    there_at_start: HashSet<PathBuf>,
    /// The files that a person is known to edit.
    saved: HashSet<PathBuf>,
    /// The files that runs are known to write.
    outputs: HashSet<PathBuf>,
    /// If an experiment was built, the only Rust files that matter.
    sources: Option<HashSet<PathBuf>>,
    changed_in_run: HashSet<PathBuf>,
    /// In how many earlier runs in a row each file changed.
    streaks: HashMap<PathBuf, usize>,
    /// The saves that call for the next run.
    causes: BTreeSet<PathBuf>,
}

/// Calls `run`, and again after each save, until the process is ended.
pub fn repeat(scope: Scope, mut run: impl FnMut(&mut Watcher) -> Result<(), Error>) -> ! {
    let mut watcher = Watcher::new(scope);
    loop {
        watcher.there_at_start = watcher.stamps.keys().cloned().collect();
        if let Err(error) = run(&mut watcher) {
            complain(&[error]);
        }
        watcher.end_run();
        watcher.wait_for_save();
    }
}

/// Runs this process's own command line after each save, in a process that a later save can end.
pub fn repeat_command(scope: Scope) -> ! {
    repeat(scope, |watcher| {
        let mut command = child::playtable()?;
        command.args(std::env::args_os().skip(1)).env(WATCHED_MARK, std::process::id().to_string());
        child::run(&mut command, None, Echo::Only, Some(watcher)).map(drop)
    })
}

/// Whether `repeat_command` started this process. Ask once, before any thread starts.
pub fn is_watched() -> bool {
    take_mark(WATCHED_MARK)
}

impl Watcher {
    fn new(scope: Scope) -> Self {
        let mut scanner = Scanner::new();
        Self {
            stamps: scanner.scan(&scope),
            scanner,
            there_at_start: HashSet::new(),
            saved: scope.named.iter().cloned().collect(),
            outputs: HashSet::new(),
            sources: None,
            changed_in_run: HashSet::new(),
            streaks: HashMap::new(),
            causes: BTreeSet::new(),
            scope,
        }
    }

    /// Watches what went into a build, wherever it is. If that `is_all`, other Rust files are no longer watched.
    pub fn set_sources(&mut self, sources: &[PathBuf], is_all: bool) {
        let sources: HashSet<PathBuf> = sources.iter().map(|source| real(source)).collect();
        for source in sources.iter().filter(|source| !source.is_dir()) {
            if !self.scope.extras.contains(source) {
                self.scope.extras.push(source.clone());
            }
            if let Some(stamp) = Stamp::of(source).filter(|_| !self.stamps.contains_key(source)) {
                self.stamps.insert(source.clone(), stamp);
                self.there_at_start.insert(source.clone());
            }
        }
        self.sources = is_all.then_some(sources);
    }

    /// Overlooks a write, unless the file has changed again since.
    pub fn note_own_write(&mut self, file: &Path, content: &[u8]) {
        // Through a link, the file has two names.
        for file in [real(file)].into_iter().chain(playtable_platform::real_path(file)) {
            let stamp = Stamp::of(&file).filter(|_| std::fs::read(&file).is_ok_and(|now| now == content));
            if let Some((known, stamp)) = self.stamps.get_mut(&file).zip(stamp) {
                *known = stamp;
            }
        }
    }

    fn look_during_run(&mut self, may_rewrite_tables: bool) -> bool {
        for file in self.changes() {
            let streak = self.streaks.get(&file).copied().unwrap_or(0);
            if streak >= self.restarts_allowed(&file) {
                self.outputs.insert(file.clone());
            } else if !(may_rewrite_tables && (is_table(&file) || self.scope.is_used(&file))) {
                self.causes.insert(file.clone());
            }
            self.changed_in_run.insert(file);
        }
        !self.causes.is_empty()
    }

    fn restarts_allowed(&self, file: &Path) -> usize {
        let is_among = |kinds: &str| kinds.split(' ').any(|kind| file.extension().is_some_and(|own| own == kind));
        match self.there_at_start.contains(file) && !self.outputs.contains(file) {
            _ if self.saved.contains(file) => MOST_RESTARTS,
            true if is_among(WRITTEN_BY_PEOPLE) => MOST_RESTARTS,
            true if is_among(WRITTEN_BY_EITHER) => 1,
            _ => 0,
        }
    }

    fn end_run(&mut self) {
        let was_cut_short = !self.causes.is_empty();
        sleep(SETTLING_TIME);
        self.look_during_run(self.scope.rewrites_tables);
        // A run that was cut short may not have come to write its files.
        self.streaks.retain(|file, _| was_cut_short || self.changed_in_run.contains(file));
        for file in self.changed_in_run.drain() {
            *self.streaks.entry(file).or_default() += 1;
        }
    }

    fn wait_for_save(&mut self) {
        if self.causes.is_empty() {
            announce("watching for changes; Ctrl-C stops");
        }
        while self.causes.is_empty() {
            self.scanner.wait_until_due();
            self.take_saves();
        }
        sleep(SETTLING_TIME);
        self.take_saves();
        let causes = std::mem::take(&mut self.causes);
        let here = real(Path::new("."));
        // An editor's scratch file is gone by now.
        let first = causes.iter().find(|file| file.exists()).or(causes.first()).unwrap_or(&here);
        let name = text::path(first.strip_prefix(&here).unwrap_or(first));
        announce(&format!("{} changed; running again", one_line(&name)));
    }

    fn take_saves(&mut self) {
        for file in self.changes() {
            // Emptying or removing a run's output does not make it an input.
            if !self.streaks.contains_key(&file) && file.exists() {
                self.saved.insert(file.clone());
            }
            self.causes.insert(file);
        }
    }

    /// The files that were written, made or removed since the last look.
    fn changes(&mut self) -> Vec<PathBuf> {
        let old = std::mem::replace(&mut self.stamps, self.scanner.scan(&self.scope));
        if old == self.stamps {
            return Vec::new();
        }
        let matters = |file: &&PathBuf| {
            let is_rust = file.extension().is_some_and(|extension| extension == "rs");
            !is_rust || self.scope.is_used(file) || self.sources.as_ref().is_none_or(|sources| sources.contains(*file))
        };
        let files: BTreeSet<&PathBuf> = old.keys().chain(self.stamps.keys()).collect();
        files.into_iter().filter(|file| old.get(*file) != self.stamps.get(*file)).filter(matters).cloned().collect()
    }
}

/// A run is outdated if a file was saved since it began.
impl Lookout for Watcher {
    fn is_outdated_before_rows(&mut self) -> bool {
        // No table can have been blessed yet.
        self.look_during_run(false)
    }

    fn follow(&mut self, list: WatchList) {
        for (file, stamp) in self.scope.follow(list) {
            self.there_at_start.insert(file.clone());
            self.stamps.entry(file).or_insert(stamp);
        }
        self.saved.extend(self.stamps.keys().filter(|file| self.scope.is_used(file)).cloned());
    }

    fn is_outdated(&mut self) -> bool {
        self.scanner.is_due() && self.look_during_run(self.scope.rewrites_tables)
    }
}

fn announce(text: &str) {
    // A run that was cut short may have left its progress bar.
    let start = if std::io::stderr().is_terminal() { "\r\x1B[K" } else { "" };
    let _ = std::io::stderr().write_all(format!("{start}\n── {text} ──\n").as_bytes());
}
