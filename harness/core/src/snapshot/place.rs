//! Where snapshots are filed. How their paths are made can never change.

use std::collections::BTreeMap;
use std::path::{Component, Path, PathBuf};

use playtable_platform::real_path;
use playtable_table::key::Target;
use playtable_table::rows::Rows;
use playtable_table::source::Origin;
use playtable_table::walk::{Entry, Walk};
use playtable_table::words::Word;
use playtable_table::{find, text};

use super::Header;

const LONGEST_SLUG: usize = 40;
const HASH_DIGITS: usize = 12;

/// What a header has as its function where the table has no file, so that it is never taken for an orphan.
pub const OF_TEXT: &str = "Table::parse";

/// The place of one table's snapshots.
pub struct Shelf<'a> {
    rows: &'a Rows,
    /// The `snapshots` folder.
    pub root: PathBuf,
    /// The table's own folder below it.
    pub folder: PathBuf,
    /// The table's file, from the folder that holds `root`.
    pub source: String,
}

impl<'a> Shelf<'a> {
    pub fn of(rows: &'a Rows) -> Self {
        let table = table_file(rows);
        let home = table.parent().unwrap_or(&table);
        // A project that happens to be kept below a folder called `cases` does not write outside itself.
        let is_project = |folder: &Path| ["Cargo.toml", ".git"].iter().any(|mark| folder.join(mark).exists());
        let cases = home.ancestors().take_while(|folder| !is_project(folder)).find(|folder| folder.ends_with("cases"));
        let base = cases.and_then(Path::parent).unwrap_or(home);
        let layout = home.strip_prefix(cases.unwrap_or(home)).unwrap_or(Path::new(""));
        // `...csv` would lead upwards, and cargo-insta does not look in hidden folders.
        let stem = table.file_stem().unwrap_or_default().to_string_lossy();
        let stem = if stem.starts_with('.') { format!("_{stem}") } else { stem.into_owned() };
        let root = base.join("snapshots");
        let source = text::with_slashes(table.strip_prefix(base).unwrap_or(&table).to_string_lossy()).into_owned();
        // One that is there already was made before its name had to suit Windows, and stays in use.
        let is_kept = text::is_legal_on_windows(&stem) || (!cfg!(windows) && root.join(layout).join(&stem).is_dir());
        let stem = if is_kept { stem } else { format!("_{}", slug(&stem)) };
        Self { rows, folder: root.join(layout).join(stem), root, source }
    }

    pub fn function(&self) -> Option<&'a str> {
        self.rows.owner.as_ref().map(|owner| owner.path.as_str())
    }

    /// A readable name, made distinct by a hash of all that tells one snapshot from another.
    pub fn path(&self, row: usize, target: Target) -> PathBuf {
        let title = self.rows.sheet.document.title.as_deref().unwrap_or_default();
        let (function, row) = (self.function().unwrap_or_default(), self.rows.name(row));
        let identity = [&self.source, title, function, row].map(|part| format!("{}:{part}", part.len())).concat();
        let hash = text::stable_hash(format!("{identity}{target}").as_bytes());
        let hash = (hash ^ (hash >> 48)) & ((1 << (4 * HASH_DIGITS)) - 1);
        let slugs: Vec<String> = [function, row].into_iter().map(slug).filter(|slug| !slug.is_empty()).collect();
        let dash = if slugs.is_empty() { "" } else { "-" };
        self.folder.join(format!("{}{dash}{target}-{hash:0HASH_DIGITS$x}.snap", slugs.join("-")))
    }

    pub fn header(&self, row: usize, target: Target) -> Header {
        Header {
            source: self.source.clone(),
            row: self.rows.name(row).to_owned(),
            target: target.word().to_owned(),
            function: self
                .function()
                .or((self.rows.sheet.source.origin == Origin::Memory).then_some(OF_TEXT))
                .map(str::to_owned),
        }
    }
}

/// The absolute path of the file in which the table is written.
fn table_file(rows: &Rows) -> PathBuf {
    let (source, folder) = (&rows.sheet.source, &rows.sheet.folder);
    let name = source.path.file_name().unwrap_or_default();
    // The compiler names a file from the workspace's root, which is at or above the package's.
    let in_workspace = || folder.ancestors().map(|root| root.join(&source.path)).find(|file| file.is_file());
    let file = (source.origin == Origin::Rust).then(in_workspace).flatten();
    let folder = file.as_deref().and_then(Path::parent).unwrap_or(folder);
    let climbs = folder.components().any(|step| step == Component::ParentDir);
    climbs.then(|| real_path(folder).ok()).flatten().unwrap_or_else(|| folder.components().collect()).join(name)
}

/// The text's ASCII letters and digits, which every file system keeps as they are.
fn slug(text: &str) -> String {
    let words: Vec<&str> = text.split(|c: char| !c.is_ascii_alphanumeric()).filter(|word| !word.is_empty()).collect();
    text::head(&words.join("_"), LONGEST_SLUG).to_ascii_lowercase()
}

/// Whether a `Shelf` made this name. Other snapshots in the folder are insta's own.
fn is_of_row(file: &Path) -> bool {
    let file = stored(file);
    let name = file.file_name().and_then(|name| name.to_str()?.strip_suffix(".snap"));
    let mut parts = name.unwrap_or_default().rsplit('-');
    parts.next().is_some_and(|hash| hash.len() == HASH_DIGITS && hash.bytes().all(|digit| digit.is_ascii_hexdigit()))
        && parts.next().and_then(Target::from_word).is_some()
}

/// Each folder from `root` down, with the stored and pending snapshots of rows in it. Links are not followed.
pub fn folders(root: &Path) -> Vec<(PathBuf, Vec<PathBuf>)> {
    let mut found = BTreeMap::from([(root.to_owned(), Vec::new())]);
    let mut walk = Walk::of(root).unwrap_or_default();
    while let Some(Entry { path, kind }) = walk.next() {
        if kind.is_dir() && may_hold_snapshots(&path) {
            let _ = walk.enter(&path);
            found.insert(path, Vec::new());
        } else if !kind.is_dir() && is_of_row(&path) {
            found.entry(path.parent().unwrap_or(root).to_owned()).or_default().push(path);
        }
    }
    found.into_iter().collect()
}

fn may_hold_snapshots(folder: &Path) -> bool {
    !folder.ends_with(".git") && !find::is_build_output(folder)
}

/// The stored snapshot that a file is, or waits to replace.
pub fn stored(file: &Path) -> PathBuf {
    if file.extension().is_some_and(|extension| extension == "new") { file.with_extension("") } else { file.to_owned() }
}

/// Where the replacement of a snapshot waits. `INSTA_PENDING_DIR` stands for the workspace's root.
pub fn pending(snapshot: &Path) -> PathBuf {
    let variable = |name| std::env::var_os(name).filter(|value| !value.is_empty()).map(PathBuf::from);
    let moved = variable("INSTA_PENDING_DIR").and_then(|folder| {
        let workspace = variable("INSTA_WORKSPACE_ROOT")
            .or_else(|| snapshot.ancestors().find(|root| root.join("Cargo.lock").exists()).map(Path::to_owned))
            .or_else(|| std::env::current_dir().ok())?;
        Some(folder.join(snapshot.strip_prefix(workspace).ok()?))
    });
    moved.as_deref().unwrap_or(snapshot).with_extension("snap.new")
}

/// The path as messages show it.
pub fn label(path: &Path) -> String {
    let here = std::env::current_dir().unwrap_or_default();
    text::one_line(&text::path(path.strip_prefix(here).unwrap_or(path))).into_owned()
}
