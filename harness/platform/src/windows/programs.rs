//! Finding a program as a shell does, through `PATHEXT`. The standard library tries only `.exe`.

use std::env;
use std::ffi::OsStr;
use std::path::{Path, PathBuf};
use std::process::Command;

/// What can be started as a process. `PATHEXT` also lists documents such as `.js`, which only a shell can open.
const RUNNABLE: [&str; 4] = ["com", "exe", "bat", "cmd"];

/// A command that runs `program`. A bare name is looked for along `search_path`, or else this process's `PATH`.
///
/// The standard library quotes the arguments of a batch file so that `cmd.exe` takes them for text.
pub fn command(program: &OsStr, search_path: Option<&OsStr>) -> Command {
    let path = Path::new(program);
    let found = if path.file_name() == Some(program) {
        let search_path = search_path.map(OsStr::to_owned).or_else(|| env::var_os("PATH")).unwrap_or_default();
        let mut folders = env::split_paths(&search_path).filter(|folder| !folder.as_os_str().is_empty());
        folders.find_map(|folder| program_at(&folder.join(program)))
    } else {
        program_at(path)
    };
    // `cmd.exe` would take a forward slash for the start of a flag.
    Command::new(found.and_then(|found| std::path::absolute(found).ok()).as_deref().unwrap_or(path))
}

/// Whether `path` is a file that can be run, or becomes one with an extension of `PATHEXT`.
pub fn is_program(path: &Path) -> bool {
    program_at(path).is_some()
}

fn program_at(path: &Path) -> Option<PathBuf> {
    let listed = env::var("PATHEXT").unwrap_or_else(|_| RUNNABLE.map(|kind| format!(".{kind}")).join(";"));
    let is_runnable = |file: &PathBuf| {
        file.extension().is_some_and(|own| RUNNABLE.iter().any(|kind| own.eq_ignore_ascii_case(kind))) && file.is_file()
    };
    let with_ending = |ending: &str| {
        let mut file = path.as_os_str().to_owned();
        file.push(ending.trim().to_ascii_lowercase());
        PathBuf::from(file)
    };
    [""].into_iter().chain(listed.split(';')).map(with_ending).find(is_runnable)
}
