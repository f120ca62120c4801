//! Finding programs.

use std::ffi::OsStr;
use std::os::unix::fs::PermissionsExt;
use std::path::Path;
use std::process::Command;

/// A command that runs `program`. The system looks for a bare name along the command's own `PATH`.
pub fn command(program: &OsStr, _search_path: Option<&OsStr>) -> Command {
    Command::new(program)
}

/// Whether `path` is a file that can be run.
pub fn is_program(path: &Path) -> bool {
    path.metadata().is_ok_and(|facts| facts.is_file() && facts.permissions().mode() & 0o111 != 0)
}

/// The programs that led to this one. None is listed here, where `SHELL` tells which shell is in use.
pub fn ancestors() -> Vec<String> {
    Vec::new()
}
