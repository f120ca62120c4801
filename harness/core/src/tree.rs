//! What a folder holds, as data.

use std::collections::BTreeMap;
use std::fs::{self, Metadata};
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

use playtable_platform as platform;
use playtable_table::limits::Limit;
use playtable_table::walk::{Entry, Walk};

/// It stands for its folder, since git keeps no empty ones.
pub const KEEPER: &str = ".keep";

/// Each path below a folder, parents first.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Tree(pub BTreeMap<PathBuf, Item>);

#[derive(Debug, Clone, PartialEq)]
pub enum Item {
    File {
        bytes: Vec<u8>,
        is_executable: bool,
    },
    Link(PathBuf),
    Folder,
    /// It is there, but for this reason nothing is known of it.
    Unread(String),
}

impl Tree {
    /// All below `root` that `is_wanted`, as are its parents. Links are not followed.
    pub fn read(root: &Path, is_wanted: &dyn Fn(&Path) -> bool) -> io::Result<Self> {
        let (mut tree, mut room) = (Self::default(), Limit::Output.get());
        let mut walk = Walk::of(root)?;
        while let Some(Entry { path: whole, .. }) = walk.next() {
            let (path, facts) = (whole.strip_prefix(root).unwrap_or(&whole), whole.symlink_metadata());
            let is_keeper = path.ends_with(KEEPER) && facts.as_ref().is_ok_and(|it| it.is_file() && it.len() == 0);
            if is_keeper || !is_wanted(path) {
                continue;
            }
            let item = match Item::read(&whole, facts, &mut room) {
                Item::Link(target) => {
                    Item::Link(target.strip_prefix(root).map_or(target.clone(), |rest| Path::new("[CWD]").join(rest)))
                }
                Item::Folder => {
                    walk.enter(&whole).map_or_else(|cause| Item::Unread(cause.to_string()), |()| Item::Folder)
                }
                item => item,
            };
            tree.0.insert(path.to_owned(), item);
        }
        Ok(tree)
    }

    /// Those of the paths that are there, with links followed as a reader of the file would.
    pub fn read_paths(root: &Path, paths: &mut dyn Iterator<Item = &Path>) -> Self {
        let (mut tree, mut room) = (Self::default(), Limit::Output.get());
        for path in paths {
            let whole = root.join(path);
            match whole.metadata().or_else(|_| whole.symlink_metadata()) {
                Err(cause) if matches!(cause.kind(), ErrorKind::NotFound | ErrorKind::NotADirectory) => {}
                _ if cfg!(windows) && !is_spelled_so(root, path) => {}
                facts => drop(tree.0.insert(path.to_owned(), Item::read(&whole, facts, &mut room))),
            }
        }
        tree
    }
}

impl Item {
    /// `room` is how many more bytes may be held.
    fn read(path: &Path, facts: io::Result<Metadata>, room: &mut usize) -> Self {
        let read = |facts: Metadata| match facts.file_type() {
            kind if kind.is_dir() => Ok(Self::Folder),
            kind if kind.is_symlink() => fs::read_link(path).map(Self::Link),
            // Reading a pipe could wait for ever.
            kind if !kind.is_file() => Ok(Self::Unread("it is no file, folder or link".to_owned())),
            _ if facts.len() > *room as u64 => Ok(Self::Unread(Limit::Output.exceeded("the files hold more than"))),
            _ => {
                *room -= facts.len() as usize;
                Ok(Self::File { bytes: fs::read(path)?, is_executable: platform::is_executable(&facts) })
            }
        };
        facts.and_then(read).unwrap_or_else(|cause| Self::Unread(cause.to_string()))
    }

    /// To follow "is".
    pub fn describe(&self) -> String {
        match self {
            Self::File { .. } => "a file".to_owned(),
            Self::Link(target) => format!("a link to `{}`", shown(target)),
            Self::Folder => "a folder".to_owned(),
            Self::Unread(cause) => format!("unreadable ({cause})"),
        }
    }
}

/// Windows also finds a file by other letter cases, and finds devices that no folder lists.
fn is_spelled_so(root: &Path, path: &Path) -> bool {
    path.ancestors().all(|path| {
        let Some((folder, name)) = path.parent().zip(path.file_name()) else { return true };
        fs::read_dir(root.join(folder)).into_iter().flatten().flatten().any(|entry| entry.file_name() == name)
    })
}

/// A relative path, as every system's reports show it.
pub fn shown(path: &Path) -> String {
    path.to_string_lossy().replace(std::path::MAIN_SEPARATOR, "/")
}
