//! All of playtable that talks to the operating system, and all its `unsafe`. It knows nothing of rows.
//!
//! It is released together with `playtable`, and has no stable API: depend on that instead.
//!
//! `os` holds what only Linux offers, or its stand-in in plain POSIX. The rest is POSIX.

#![allow(unsafe_code)]

#[cfg(not(unix))]
compile_error!("playtable isolates rows with POSIX process groups and pipes; on Windows, use it under WSL");

mod channel;
mod family;
mod guarded;
mod keyboard;
mod ledger;
mod locked_file;
#[cfg_attr(all(target_os = "linux", not(feature = "portable")), path = "linux.rs")]
#[cfg_attr(not(all(target_os = "linux", not(feature = "portable"))), path = "portable.rs")]
mod os;
mod process;
mod sentry;
mod signals;
mod stage;
mod warden;

use std::ffi::OsString;
use std::fs::File;
use std::io::{self, Seek, Write};
use std::os::fd::AsFd;
use std::os::unix::ffi::OsStringExt;
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};

pub use channel::Channel;
pub use family::Family;
use family::kill_descendants;
pub use guarded::Guarded;
pub use keyboard::Keyboard;
pub use ledger::Ledger;
pub use locked_file::{Durability, LockedFile};
pub use process::{Process, Stream};
pub use sentry::post_sentry;
pub use signals::Termination;
pub use stage::{Aftermath, Stage};
pub use warden::Warden;

/// Whether the process that started this one set `variable` to its own id. The variable is cleared.
pub fn take_mark(variable: &str) -> bool {
    let parent = std::env::var(variable).ok().and_then(|mark| mark.parse().ok());
    if parent != Some(std::os::unix::process::parent_id()) {
        return false;
    }
    // SAFETY: a worker does this before any row runs. Its only other thread is libtest's, which waits for this one.
    unsafe { std::env::remove_var(variable) };
    true
}

/// A nameless file that holds `bytes`, ready to be read from its start.
pub fn file_holding(bytes: &[u8]) -> io::Result<File> {
    let mut file = os::nameless_file()?;
    file.write_all(bytes)?;
    file.rewind()?;
    Ok(file)
}

/// The path that `OsStr::as_encoded_bytes` gave.
pub fn path_from_bytes(bytes: Vec<u8>) -> PathBuf {
    OsString::from_vec(bytes).into()
}

/// Whether `path` is a file that can be run.
pub fn is_program(path: &Path) -> bool {
    path.metadata().is_ok_and(|facts| facts.is_file() && facts.permissions().mode() & 0o111 != 0)
}

/// Removes a folder and all in it, even where a row took away the right to.
pub fn remove_folder(folder: &Path) {
    fn unlock(folder: &Path) {
        let _ = std::fs::set_permissions(folder, std::fs::Permissions::from_mode(0o700));
        let entries = std::fs::read_dir(folder).into_iter().flatten().flatten();
        entries
            .filter(|entry| entry.file_type().is_ok_and(|kind| kind.is_dir()))
            .for_each(|entry| unlock(&entry.path()));
    }
    if std::fs::remove_dir_all(folder).is_err() && !folder.is_symlink() {
        unlock(folder);
        let _ = std::fs::remove_dir_all(folder);
    }
}

/// Runs `work` with standard output and error going nowhere, for every thread.
pub fn silently(work: impl FnOnce()) -> io::Result<()> {
    use rustix::stdio::{dup2_stderr, dup2_stdout};

    let nowhere = File::options().write(true).open("/dev/null")?;
    let (stdout, stderr) = (stage::out_of_the_way(io::stdout())?, stage::out_of_the_way(io::stderr())?);
    stage::flush();
    dup2_stdout(&nowhere).and_then(|()| dup2_stderr(&nowhere))?;
    work();
    stage::flush();
    Ok(dup2_stdout(stdout).and_then(|()| dup2_stderr(stderr))?)
}

/// The width of the terminal that `stream` is, if it is one.
pub fn terminal_width(stream: impl AsFd) -> Option<usize> {
    rustix::termios::tcgetwinsize(stream).ok().map(|size| size.ws_col.into()).filter(|&width| width > 0)
}
