//! Unix. `os` holds what only Linux offers, or its stand-in in plain POSIX. The rest is POSIX.

mod calls;
mod descriptors;
mod family;
mod files;
mod group;
mod guarded;
mod keyboard;
mod line;
mod memory;
#[cfg_attr(all(target_os = "linux", not(feature = "portable")), path = "linux.rs")]
#[cfg_attr(not(all(target_os = "linux", not(feature = "portable"))), path = "portable.rs")]
mod os;
mod pipe;
mod programs;
mod sentry;
mod signals;
mod stage;
mod stdio;
#[cfg_attr(
    not(all(target_os = "linux", target_arch = "x86_64", target_pointer_width = "64", not(feature = "portable"))),
    path = "no_tripwire.rs"
)]
mod tripwire;
mod warden;

pub use family::Family;
pub use files::{
    FolderLock, copy_rights, file_holding, id_and_change, lock, output_ids, path_from_bytes, real_path, remove_folder,
    rename, spellings, try_lock, unlock,
};
pub use group::{Group, parent_id};
pub use guarded::Guarded;
pub use keyboard::Keyboard;
pub use line::Line;
pub use memory::Memory;
pub use pipe::Pipe;
pub use programs::{ancestors, command, is_program};
pub use sentry::{Lifeline, post_sentry};
pub use stage::Stage;
pub use stdio::{enable_escapes, silently, terminal_width};
pub use warden::Warden;
