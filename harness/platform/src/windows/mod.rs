//! Windows 10 and later. A job object stands for a process group, and named pipes for the pipes and the socket.

mod family;
mod files;
mod group;
mod guarded;
mod handles;
mod job;
mod keyboard;
mod line;
mod memory;
mod paths;
mod pipe;
mod programs;
mod sentry;
mod signals;
mod stage;
mod stdio;
mod warden;
mod watches;

pub use family::{Family, ancestors};
pub use files::{
    FolderLock, copy_rights, file_holding, id_and_change, lock, output_ids, remove_folder, rename, try_lock, unlock,
};
pub use group::{Group, parent_id};
pub use guarded::Guarded;
pub use keyboard::Keyboard;
pub use line::Line;
pub use memory::Memory;
pub use paths::{path_from_bytes, real_path, spellings};
pub use pipe::Pipe;
pub use programs::{command, is_program};
pub use sentry::{Lifeline, post_sentry};
pub use stage::Stage;
pub use stdio::{enable_escapes, silently, terminal_width};
pub use warden::Warden;
