//! Filling a row's fresh folder, and reading what the row left in it. Nothing outside it is ever written.

use std::fs::{self, File, Permissions};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use playtable_platform as platform;
use playtable_table::case::{After, Extent};
use playtable_table::walk::{Entry, Walk};
use playtable_table::{find, text};

use crate::outcome::Left;
use crate::tree::{KEEPER, Tree};

/// Copying one folder, or parts of it, into another.
pub struct Copy<'a> {
    from: PathBuf,
    to: &'a Path,
    /// trycmd leaves `.keep` files behind.
    pub takes_keepers: bool,
    /// What tools fill is left behind, as it must be where the folder is a whole project.
    takes_build_output: bool,
}

/// What becomes of a file that is there already.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Writing {
    Replace,
    Append,
}

impl<'a> Copy<'a> {
    pub fn new(from: &Path, to: &'a Path, table_folder: &Path) -> io::Result<Self> {
        let from = from.canonicalize()?;
        if !from.is_dir() {
            return Err(io::Error::other("it is not a folder"));
        }
        let takes_build_output = !table_folder.canonicalize()?.starts_with(&from);
        Ok(Self { from, to, takes_keepers: true, takes_build_output })
    }

    pub fn all(&self) -> io::Result<()> {
        self.fill(Vec::new(), Walk::of(&self.from)?)
    }

    /// Copies what is at a relative path, unless the copy has something there.
    pub fn part(&self, path: &Path) -> io::Result<()> {
        let is_there = |root: &Path| root.join(path).symlink_metadata().is_ok();
        if is_there(&self.from) && !is_there(self.to) {
            make_parents(self.to, path)?;
            let (mut folders, mut walk) = (Vec::new(), Walk::default());
            self.item(path, &mut folders, &mut walk)?;
            self.fill(folders, walk)?;
        }
        Ok(())
    }

    /// Copies all that the walk finds. A folder gets its mode last, since that may forbid writing in it.
    fn fill(&self, mut folders: Vec<(PathBuf, Permissions)>, mut walk: Walk) -> io::Result<()> {
        while let Some(Entry { path, .. }) = walk.next() {
            self.item(path.strip_prefix(&self.from).unwrap_or(&path), &mut folders, &mut walk)?;
        }
        folders.into_iter().rev().try_for_each(|(copy, mode)| fs::set_permissions(copy, mode))
    }

    fn item(&self, path: &Path, folders: &mut Vec<(PathBuf, Permissions)>, walk: &mut Walk) -> io::Result<()> {
        let (original, copy) = (self.from.join(path), self.to.join(path));
        let named = |cause| naming(path, &cause);
        let facts = original.symlink_metadata().map_err(named)?;
        if facts.is_symlink() {
            // A link that led back into the original would let the row write there.
            let target = fs::read_link(&original).map_err(named)?;
            let real = target.is_absolute().then(|| target.canonicalize().unwrap_or_else(|_| target.clone()));
            let inside = real.and_then(|real| Some(self.to.join(real.strip_prefix(&self.from).ok()?)));
            return platform::make_link(&inside.unwrap_or(target), &copy, original.is_dir()).map_err(named);
        }
        if facts.is_dir() {
            // The copy may itself lie below the original.
            let is_copy =
                self.to.parent().and_then(|scratch| scratch.canonicalize().ok()).is_some_and(|it| it == original);
            let is_made_by_tools = find::is_build_output(&original) || path.ends_with(".git");
            if is_copy || (!self.takes_build_output && is_made_by_tools) {
                return Ok(());
            }
            fs::create_dir(&copy).map_err(named)?;
            folders.push((copy, facts.permissions()));
            return walk.enter(&original).map_err(named);
        }
        if !facts.is_file() {
            return Err(naming(path, &io::Error::other("it is no file, folder or link")));
        }
        if path.ends_with(KEEPER) && !self.takes_keepers {
            return Ok(());
        }
        let write = || {
            let mut file = File::create_new(&copy)?;
            io::copy(&mut File::open(&original)?, &mut file)?;
            // A program may tell by a file's time whether it has changed.
            let _ = facts.modified().and_then(|time| file.set_modified(time));
            file.set_permissions(facts.permissions())
        };
        write().map_err(named)
    }
}

fn naming(path: &Path, cause: &io::Error) -> io::Error {
    io::Error::new(cause.kind(), format!("{}: {cause}", text::path(path)))
}

/// Makes the folders above a relative path, unless a link would put them outside `root`.
fn make_parents(root: &Path, path: &Path) -> io::Result<()> {
    let parent = root.join(path.parent().unwrap_or(Path::new("")));
    let nearest = parent.ancestors().find(|folder| folder.symlink_metadata().is_ok()).unwrap_or(root);
    if nearest != root && !nearest.canonicalize()?.starts_with(root.canonicalize()?) {
        return Err(io::Error::other("a link on its path leads out of the row's folder"));
    }
    fs::create_dir_all(parent)
}

/// The paths were checked, when the table was read, to have no `..`. A file that is replaced keeps its mode.
pub fn write_files(root: &Path, files: &[(String, String)], writing: Writing) -> io::Result<()> {
    for (name, text) in files {
        let write = || {
            // Else the text would go to a device, or to a hidden stream of another file.
            if cfg!(windows) && !name.split(['/', '\\']).all(|step| step == "." || text::is_legal_on_windows(step)) {
                return Err(io::Error::other("Windows has no files of such a name; rename it, or set `skip.windows`"));
            }
            if cfg!(windows) && files.iter().any(|(other, _)| other != name && other.eq_ignore_ascii_case(name)) {
                return Err(io::Error::other("Windows takes another of the files for this one; rename either"));
            }
            make_parents(root, name.as_ref())?;
            let path = root.join(name);
            let old = path.symlink_metadata().ok();
            let start = if old.is_some() && writing == Writing::Append { fs::read(&path)? } else { Vec::new() };
            // It may be a link, or read-only.
            if old.is_some() {
                fs::remove_file(&path)?;
            }
            let mut file = File::create_new(&path)?;
            file.write_all(&[&start, text.as_bytes()].concat())?;
            old.filter(|old| old.is_file()).map_or(Ok(()), |old| file.set_permissions(old.permissions()))
        };
        write().map_err(|cause| naming(name.as_ref(), &cause))?;
    }
    Ok(())
}

/// As much of the row's folder as `after` looks at.
pub fn left(after: &After, root: &Path, table_folder: &Path) -> Left {
    match after {
        After::Files(files) => {
            Left { found: Tree::read_paths(root, &mut files.iter().map(|file| Path::new(&file.path))), stored: None }
        }
        After::Tree(folder, extent) => {
            let stored = Tree::read(&table_folder.join(folder), &|_| true).ok();
            let is_listed = |path: &Path| stored.as_ref().is_some_and(|stored| stored.0.contains_key(path));
            let found = Tree::read(root, &|path| *extent == Extent::Whole || is_listed(path));
            Left { found: found.unwrap_or_default(), stored }
        }
    }
}
