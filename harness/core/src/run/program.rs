//! How this very program is started again: the same build, under the same runner.

use std::env::consts::{ARCH, OS};
use std::io;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::LazyLock;

use playtable_platform::{self as platform, Stamp};

use super::protocol::WORKER_MARK;
use crate::flag;

/// Where this program is, and how its file was when that was first asked.
static ORIGINAL: LazyLock<Option<(PathBuf, Stamp)>> = LazyLock::new(|| {
    let path = std::env::current_exe().ok()?;
    Stamp::of(&path).map(|stamp| (path, stamp))
});

static RUNNER: LazyLock<Result<Vec<String>, &str>> = LazyLock::new(|| {
    let of_cargo =
        std::env::vars_os().find(|(name, value)| is_target_runner(&name.to_string_lossy()) && !value.is_empty());
    let of_cargo = of_cargo.map(|(_, words)| words.to_string_lossy().into_owned());
    // Wine is already around this program, and could not be started from inside it.
    match of_cargo.filter(|words| !(cfg!(windows) && words.contains("wine"))) {
        Some(words) => Ok(words.split_whitespace().map(str::to_owned).collect()),
        None => flag::split_words(&std::env::var("PLAYTABLE_RUNNER").unwrap_or_default())
            .ok_or("a quote in PLAYTABLE_RUNNER is not closed"),
    }
});

/// Whether workers start under another program, such as valgrind.
pub fn has_runner() -> bool {
    RUNNER.as_ref().is_ok_and(|words| !words.is_empty())
}

/// A file that holds the build which is running.
pub fn path() -> io::Result<PathBuf> {
    match &*ORIGINAL {
        Some((path, stamp)) if Stamp::of(path) == Some(*stamp) => Ok(path.clone()),
        _ => Some(PathBuf::from(format!("/proc/{}/exe", std::process::id())))
            .filter(|image| image.exists())
            .ok_or_else(|| io::Error::other("this program's file was replaced during the run; run it again")),
    }
}

/// What starts the program at `path` as a worker.
pub fn command(path: &Path) -> io::Result<Command> {
    let runner = RUNNER.as_deref().map_err(|&cause| io::Error::other(cause))?;
    let mut command = Command::new(runner.first().map_or_else(|| path.to_owned(), |runner| locate(runner)));
    if let [_, arguments @ ..] = runner {
        command.args(arguments).arg(path);
    }
    command.env(WORKER_MARK, platform::mark(has_runner().then_some(path)));
    Ok(command)
}

/// Cargo reads a runner's path from where it was started, and runs a test in its package's folder, often below that.
fn locate(runner: &str) -> PathBuf {
    let here = std::env::current_dir().ok().filter(|_| runner.contains(std::path::is_separator));
    let found = here.and_then(|here| here.ancestors().map(|folder| folder.join(runner)).find(|file| file.is_file()));
    found.unwrap_or_else(|| runner.into())
}

/// Whether this is `CARGO_TARGET_<triple>_RUNNER` for the target of this build. Only a build script is told the triple.
fn is_target_runner(variable: &str) -> bool {
    let Some(triple) = variable.strip_prefix("CARGO_TARGET_").and_then(|rest| rest.strip_suffix("_RUNNER")) else {
        return false;
    };
    let triple = triple.to_ascii_lowercase();
    let is_arch = match ARCH {
        "x86" => triple.starts_with("i686") || triple.starts_with("i586"),
        arch => triple.starts_with(arch),
    };
    let libraries =
        [("gnu", cfg!(target_env = "gnu")), ("musl", cfg!(target_env = "musl")), ("msvc", cfg!(target_env = "msvc"))];
    is_arch
        && triple.contains(if OS == "macos" { "darwin" } else { OS })
        && libraries.iter().all(|(library, is_ours)| triple.contains(library) == *is_ours)
}
