//! Which other program has started this one, as its variables tell.

use std::fs;
use std::sync::LazyLock;

use std::path::PathBuf;

/// Where builds and lists of failures are kept.
pub const CACHE: &str = "PLAYTABLE_CACHE";

/// Where `playtable review` waits for the changed rows of the tests that it runs.
pub const REVIEW_FOLDER: &str = "PLAYTABLE_REVIEW_FOLDER";

/// The file in which `--watch` waits for the paths that the tables name.
pub const WATCH_LIST: &str = "PLAYTABLE_WATCH_LIST";

/// The variable that says where temporary files go.
pub const TEMPORARY_FOLDER: &str = if cfg!(windows) { "TMP" } else { "TMPDIR" };

pub fn is_under_review() -> bool {
    std::env::var_os(REVIEW_FOLDER).is_some()
}

pub fn is_under_nextest() -> bool {
    std::env::var_os("NEXTEST").is_some()
}

/// Only Linux says who traces a process. strace and coverage tools do too, so the tracer is known by its name.
pub fn is_under_debugger() -> bool {
    static IS_SEEN: LazyLock<bool> = LazyLock::new(|| {
        let tracer = || {
            let status = fs::read_to_string("/proc/self/status").ok()?;
            let tracer = status.lines().find_map(|line| line.strip_prefix("TracerPid:"))?.trim();
            fs::read_to_string(format!("/proc/{tracer}/comm")).ok()
        };
        cfg!(target_os = "linux") && tracer().is_some_and(|name| name.contains("gdb") || name.contains("lldb"))
    });
    *IS_SEEN
}

/// The folder that [`CACHE`] names, or else one in the user's home.
pub fn cache_folder() -> Option<PathBuf> {
    let variable = |name| std::env::var_os(name).filter(|value| !value.is_empty()).map(PathBuf::from);
    #[allow(deprecated, reason = "only Rust 1.85 and 1.86 say so")]
    let in_home = || Some(std::env::home_dir()?.join(".cache"));
    let usual = || variable("LOCALAPPDATA").filter(|_| cfg!(windows)).or_else(in_home);
    let shared = || variable("XDG_CACHE_HOME").filter(|folder| folder.is_absolute()).or_else(usual);
    variable(CACHE).or_else(|| Some(shared()?.join("playtable")))
}

/// This program's name, less the hash that cargo puts after a test's.
pub fn program_name() -> String {
    let program = std::env::current_exe().unwrap_or_default();
    let program = program.file_stem().unwrap_or_default().to_string_lossy();
    program.rsplit_once('-').filter(|(_, hash)| hash.len() == 16).map_or(&*program, |(name, _)| name).to_owned()
}
