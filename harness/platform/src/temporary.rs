//! New files and folders, under names that nobody could have taken beforehand.

use std::fs::{self, File, OpenOptions};
use std::hash::{BuildHasher, RandomState};
use std::io;
use std::path::{self, Path, PathBuf};

const TRIES: usize = 100;

/// Makes a folder in `parent`, and gives its absolute path. The caller removes it.
pub fn new_folder(parent: &Path) -> io::Result<PathBuf> {
    under_new_name(parent, "playtable-", |path| fs::create_dir(path)).map(|((), path)| path)
}

/// Makes a file in `folder` that only its owner can open, and gives its absolute path too. The caller removes it.
pub fn new_file(folder: &Path) -> io::Result<(File, PathBuf)> {
    let mut options = OpenOptions::new();
    options.read(true).write(true).create_new(true);
    #[cfg(unix)]
    std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o600);
    under_new_name(folder, ".playtable-", |path| options.open(path))
}

/// A file that lasts only while it is open, on the disk of `folder`.
pub fn nameless_file(folder: &Path) -> io::Result<File> {
    let (file, path) = new_file(folder)?;
    fs::remove_file(path)?;
    Ok(file)
}

/// `create` must fail if the name is taken.
fn under_new_name<T>(folder: &Path, prefix: &str, create: impl Fn(&Path) -> io::Result<T>) -> io::Result<(T, PathBuf)> {
    let mut tries = 0;
    loop {
        // Each state has new keys, which start from the system's randomness.
        let name = format!("{prefix}{:08x}", RandomState::new().hash_one(0) as u32);
        let path = path::absolute(folder.join(name))?;
        match create(&path) {
            Ok(made) => return Ok((made, path)),
            Err(cause) if cause.kind() == io::ErrorKind::AlreadyExists && tries < TRIES => tries += 1,
            Err(cause) => return Err(io::Error::new(cause.kind(), format!("{cause}, in {}", folder.display()))),
        }
    }
}
