//! All of playtable that talks to the operating system, and all its `unsafe`. It knows nothing of rows.
//!
//! It is released together with `playtable`, and has no stable API: depend on that instead.
//!
//! `system` is one of three folders, which have the same names in them: `unix`, `windows`, or `bare` for a target that
//! has no processes. The modules beside them are the same everywhere.

#![allow(unsafe_code)]

#[cfg_attr(all(unix, not(target_family = "wasm")), path = "unix/mod.rs")]
#[cfg_attr(windows, path = "windows/mod.rs")]
#[cfg_attr(any(not(any(unix, windows)), target_family = "wasm"), path = "bare/mod.rs")]
mod system;

mod at_exit;
mod channel;
mod comparable;
mod ending;
mod entries;
mod ledger;
mod lock;
mod locked_file;
mod process;
mod stamp;
pub mod temporary;

pub use at_exit::at_exit;
pub use channel::{Channel, Equipment};
pub use comparable::{Comparable, type_id};
pub use ending::{Aftermath, Termination};
pub use entries::{is_executable, make_link, set_executable};
pub use ledger::Ledger;
pub use lock::Lock;
pub use locked_file::{Durability, LockedFile};
pub use process::{Process, Stream};
pub use stamp::{FileId, Stamp};
pub use system::{
    Family, Guarded, Keyboard, Lifeline, Pipe, Stage, Warden, ancestors, command, enable_escapes, file_holding,
    is_program, path_from_bytes, post_sentry, real_path, remove_folder, silently, spellings, terminal_width,
};

/// What a process puts in a variable so that the program which it starts, and no other, finds it with [`take_mark`].
///
/// `program` is needed where a runner may stand between the two.
pub fn mark(program: Option<&std::path::Path>) -> std::ffi::OsString {
    let name =
        program.and_then(|program| Some(program.read_link().as_deref().unwrap_or(program).file_name()?.to_owned()));
    name.unwrap_or_else(|| std::process::id().to_string().into())
}

/// Whether `variable` holds a [`mark`] for this process. If so, it is cleared.
pub fn take_mark(variable: &str) -> bool {
    let Some(found) = std::env::var_os(variable) else { return false };
    let is_of_parent = system::parent_id().is_some_and(|parent| found == *parent.to_string());
    if !is_of_parent && !std::env::current_exe().is_ok_and(|program| program.file_name() == Some(&found)) {
        return false;
    }
    // SAFETY: a worker does this before any row runs. Its only other thread is libtest's, which waits for this one.
    unsafe { std::env::remove_var(variable) };
    true
}
