//! All of playtable that talks to the operating system, and all its `unsafe`. It knows nothing of rows.
//!
//! It is released together with `playtable`, and has no stable API: depend on that instead.
//!
//! `system` is one of three folders, which have the same names in them: `unix`, `windows`, or `bare` for a target that
//! has no processes. The modules beside them are the same everywhere.

#![allow(unsafe_code)]

#[cfg_attr(all(unix, not(target_family = "wasm")), path = "unix/mod.rs")]
#[cfg_attr(any(not(unix), target_family = "wasm"), path = "bare/mod.rs")]
mod system;

mod channel;
mod ending;
mod ledger;
mod lock;
mod locked_file;
mod process;
mod stamp;

pub use channel::{Channel, Equipment};
pub use ending::{Aftermath, Termination};
pub use ledger::Ledger;
pub use lock::Lock;
pub use locked_file::{Durability, LockedFile};
pub use process::{Process, Stream};
pub use stamp::{FileId, Stamp};
pub use system::{
    Family, Guarded, Keyboard, Lifeline, Pipe, Stage, Warden, file_holding, is_program, path_from_bytes, post_sentry,
    remove_folder, silently, terminal_width,
};

/// Whether the process that started this one set `variable` to its own id. The variable is cleared.
pub fn take_mark(variable: &str) -> bool {
    let mark = std::env::var(variable).ok().and_then(|mark| mark.parse().ok());
    if mark.is_none() || mark != system::parent_id() {
        return false;
    }
    // SAFETY: a worker does this before any row runs. Its only other thread is libtest's, which waits for this one.
    unsafe { std::env::remove_var(variable) };
    true
}
