//! Which other program has started this one, as its variables tell.

use std::fs;
use std::sync::LazyLock;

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
