//! Which files are watched.

use std::collections::{BTreeMap, BTreeSet, HashSet};
use std::path::{Path, PathBuf};

use playtable::driver::{Options, WatchList};
use playtable_platform::{FileId, Stamp, real_path};
use playtable_table::find::{is_build_output, is_litter, literal_start};
use playtable_table::walk::Walk;

use crate::files::folder_of;

/// A folder that was not named may be the whole disk, so only this many of its nearest entries are looked at.
const MOST_SURROUNDINGS: usize = 5_000;
/// How the names end of files that programs write and no run reads.
const BY_PRODUCTS: [&str; 8] = ["~", ".swp", ".tmp", ".bak", ".log", ".pyc", ".snap.new", ".profraw"];

pub type Stamps = BTreeMap<PathBuf, Stamp>;

/// What a scan found.
#[derive(Default)]
pub struct Listing {
    pub stamps: Stamps,
    /// Where a change to it would happen.
    pub folders: BTreeSet<PathBuf>,
}

pub struct Scope {
    /// Files, and folders of any size.
    pub(super) named: Vec<PathBuf>,
    /// Single files that a run may use, or may write.
    pub(super) extras: Vec<PathBuf>,
    /// The files and folders that tables name. Hidden files in those count too.
    used: HashSet<PathBuf>,
    /// Where templates, scripts and other tables are likely to be.
    surroundings: Vec<PathBuf>,
    reports: Vec<PathBuf>,
    /// Standard output and error, which may be files in these folders.
    streams: Vec<FileId>,
    pub(super) rewrites_tables: bool,
}

impl Scope {
    /// The working folder, less what a run with these options writes.
    pub fn new(options: &Options) -> Self {
        Self {
            named: Vec::new(),
            extras: Vec::new(),
            used: HashSet::new(),
            surroundings: vec![real(Path::new("."))],
            reports: options.report_files().map(Path::to_owned).collect(),
            streams: FileId::of_own_output(),
            rewrites_tables: options.rewrites_tables(),
        }
    }

    pub fn surroundings(mut self, folders: impl IntoIterator<Item = PathBuf>) -> Self {
        self.surroundings.extend(folders.into_iter().map(|folder| real(&folder)));
        self
    }

    /// Adds files, folders and globs, and what lies around them.
    pub fn named(mut self, patterns: impl IntoIterator<Item = PathBuf>) -> Self {
        for pattern in patterns {
            let path = real(if pattern.exists() { &pattern } else { literal_start(&pattern) });
            self.surroundings.extend((!path.is_dir()).then(|| folder_of(&path).to_owned()));
            self.named.push(path);
        }
        self
    }

    /// Adds those words of a command that are files.
    pub fn scripts(mut self, words: impl IntoIterator<Item = PathBuf>) -> Self {
        self.extras.extend(words.into_iter().filter(|word| word.is_file()).map(|file| real(&file)));
        self
    }

    /// Adds what the tables name, and gives the files that this brings into view.
    pub(super) fn follow(&mut self, list: WatchList) -> Stamps {
        let before = self.scan().stamps;
        // A fixture may be the whole project, in which runs write.
        let here = real(Path::new("."));
        let (wide, used): (Vec<_>, Vec<_>) =
            list.named.iter().map(|path| real(path)).partition(|path| here.starts_with(path));
        for folder in list.searched.iter().map(|folder| real(folder)).chain(wide) {
            self.surroundings.extend((!self.surroundings.contains(&folder)).then_some(folder));
        }
        self.used.extend(used);
        let mut after = self.scan().stamps;
        after.retain(|file, _| !before.contains_key(file));
        after
    }

    /// Whether a table names the file, or a folder above it.
    pub(super) fn is_used(&self, file: &Path) -> bool {
        file.ancestors().any(|path| self.used.contains(path))
    }

    pub(super) fn scan(&self) -> Listing {
        let mut scan = Scan { scope: self, listing: Listing::default(), walk: Walk::default() };
        self.used.iter().chain(&self.named).chain(&self.extras).for_each(|path| scan.descend(path, usize::MAX));
        // The innermost first, so that a large one cannot crowd it out.
        let mut surroundings: Vec<&PathBuf> = self.surroundings.iter().collect();
        surroundings.sort_by_key(|folder| std::cmp::Reverse(folder.components().count()));
        surroundings.into_iter().for_each(|folder| scan.descend(folder, MOST_SURROUNDINGS));
        for report in &self.reports {
            scan.listing.stamps.remove(&real(report));
        }
        // A single file may lie outside every folder that was listed.
        let files = self.named.iter().chain(&self.extras).chain(&self.used).filter(|path| path.is_file());
        scan.listing.folders.extend(files.map(|file| folder_of(file).to_owned()));
        scan.listing
    }
}

struct Scan<'a> {
    scope: &'a Scope,
    listing: Listing,
    walk: Walk,
}

impl Scan<'_> {
    fn descend(&mut self, start: &Path, mut allowance: usize) {
        let is_used = self.scope.used.contains(start);
        let is_wanted =
            |path: &Path| if is_used { !is_of_editor(path) } else { !is_litter(path) && !is_by_product(path) };
        let mut next = Some(start.to_owned());
        while let Some(path) = next.take().or_else(|| Some(self.walk.find(|entry| is_wanted(&entry.path))?.path)) {
            let Ok(facts) = path.metadata() else { continue };
            let Some(stamp) = Stamp::new(&path, &facts) else { continue };
            if facts.is_file() && !self.scope.streams.contains(&stamp.id) {
                self.listing.stamps.insert(path, stamp);
            } else if facts.is_dir() && (path == start || !is_build_output(&path)) {
                let Ok(count) = self.walk.enter_last(&path, allowance) else { continue };
                self.listing.folders.insert(path);
                allowance -= count;
            }
        }
    }
}

/// Whether an editor or playtable keeps the file while it works on another.
fn is_of_editor(path: &Path) -> bool {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    name.starts_with(".#") || name.starts_with(".playtable-") || ["~", ".swp", "#"].iter().any(|it| name.ends_with(it))
}

fn is_by_product(path: &Path) -> bool {
    BY_PRODUCTS.iter().any(|ending| path.as_os_str().as_encoded_bytes().ends_with(ending.as_bytes()))
}

/// One spelling for each file. A link to a file stays a link, since it may be pointed elsewhere.
pub fn real(path: &Path) -> PathBuf {
    let path = Path::new(".").join(path);
    let real = match path.file_name().filter(|_| !path.is_dir()) {
        Some(name) => real_path(folder_of(&path)).map(|folder| folder.join(name)),
        None => real_path(&path),
    };
    real.or_else(|_| std::path::absolute(&path)).unwrap_or(path)
}
