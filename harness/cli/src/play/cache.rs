//! The folder in which all experiments are built.
//!
//! ```text
//! library/        the carried sources
//! experiments/N/  a package for each of the latest experiments
//! target/         Cargo's output, for all of them
//! running/        a link to each program that is running, so that the next build cannot take it away
//! ```

use std::collections::HashSet;
use std::fs::{self, File, TryLockError};
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use playtable::Error;
use playtable::driver::{CACHE, EXPERIMENT_PACKAGE, cache_folder};
use playtable_table::walk::{Entry, Walk};

use super::manifest;
use crate::carried;
use crate::child::note;
use crate::files::{self, cannot};

/// How many experiments keep their builds. The one played longest ago makes room for the next.
const SLOTS: usize = 16;
/// Tells backup tools, scans for tables and `--watch` to keep out.
const TAG: &str = "Signature: 8a477f597d28d172789f06886806bc55\n";

/// No other playtable uses it until this is dropped.
pub struct Cache {
    root: PathBuf,
    _lock: File,
}

/// An experiment's package.
pub struct Slot {
    pub folder: PathBuf,
    pub package: String,
    /// Whether the folder was another experiment's, or nobody's.
    pub is_new: bool,
}

impl Cache {
    pub fn lock() -> Result<Self, Error> {
        let root = home()?.join(concat!("play-", env!("CARGO_PKG_VERSION")));
        let open = || {
            fs::create_dir_all(&root)?;
            let lock = File::create(root.join("lock"))?;
            if let Err(TryLockError::WouldBlock) = lock.try_lock() {
                note("waiting for another experiment's build");
                lock.lock()?;
            }
            fs::write(root.join("CACHEDIR.TAG"), TAG)?;
            Ok(Self { root: playtable_platform::real_path(&root)?, _lock: lock })
        };
        open().map_err(|cause: std::io::Error| {
            Error::io(format!("use the cache {}", root.display()), format!("{cause}; set {CACHE} to another folder"))
        })
    }

    pub fn root(&self) -> &Path {
        &self.root
    }

    pub fn target(&self) -> PathBuf {
        self.root.join("target")
    }

    /// Makes the library's folder hold exactly this binary's sources, and gives it.
    pub fn unpack_library(&self) -> Result<PathBuf, Error> {
        let library = self.root.join("library");
        let mut wanted = HashSet::new();
        for (name, content) in carried::FILES {
            let file = library.join(name);
            match file.ends_with("Cargo.toml") {
                true => files::update(&file, manifest::for_library(carried::text(name)))?,
                false => files::update(&file, content)?,
            }
            wanted.insert(file);
        }
        remove_others(&library, &wanted);
        Ok(library)
    }

    pub fn slot_for(&self, experiment: &Path) -> Result<Slot, Error> {
        let folder = |number: usize| self.root.join(format!("experiments/{number}"));
        let deed = |number: &usize| folder(*number).join("experiment");
        let name = experiment.as_os_str().as_encoded_bytes();
        let own = (0..SLOTS).find(|number| fs::read(deed(number)).is_ok_and(|owner| owner == name));
        let last_use = |number: &usize| deed(number).metadata().and_then(|facts| facts.modified()).ok();
        let number = own.or_else(|| (0..SLOTS).min_by_key(last_use)).unwrap_or_default();
        let deed = deed(&number);
        files::update(&deed, name)?;
        File::options()
            .write(true)
            .open(&deed)
            .and_then(|file| file.set_modified(SystemTime::now()))
            .map_err(cannot("write", &deed))?;
        Ok(Slot { folder: folder(number), package: format!("{EXPERIMENT_PACKAGE}{number}"), is_new: own.is_none() })
    }

    /// A folder that is removed when it is dropped.
    pub fn scratch(&self) -> Result<tempfile::TempDir, Error> {
        let running = self.root.join("running");
        fs::create_dir_all(&running).and_then(|()| tempfile::tempdir_in(&running)).map_err(cannot("write", &running))
    }
}

fn home() -> Result<PathBuf, Error> {
    cache_folder()
        .ok_or_else(|| Error::usage(format!("there is no home folder to keep builds in; set {CACHE} to a folder")))
}

/// Removes what another build of playtable left: `a.rs` and `a/mod.rs` cannot both be there.
fn remove_others(folder: &Path, wanted: &HashSet<PathBuf>) {
    let mut walk = Walk::of(folder).unwrap_or_default();
    while let Some(Entry { path, kind }) = walk.next() {
        if kind.is_dir() {
            let _ = walk.enter(&path);
        } else if !wanted.contains(&path) {
            let _ = fs::remove_file(path);
        }
    }
}
