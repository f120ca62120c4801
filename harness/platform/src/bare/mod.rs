//! A target with no processes, such as wasm. A crate's tests compile here, and each row fails with the reason.

mod files;
mod processes;

pub use files::{
    FolderLock, copy_rights, file_holding, id_and_change, is_program, lock, output_ids, path_from_bytes, real_path,
    remove_folder, rename, spellings, try_lock, unlock,
};
pub use processes::{
    Family, Group, Guarded, Keyboard, Lifeline, Line, Memory, Pipe, Stage, Warden, ancestors, command, enable_escapes,
    parent_id, post_sentry, silently, terminal_width,
};

fn unsupported<T>() -> std::io::Result<T> {
    let reason = "each row runs in another process, and this target has none";
    Err(std::io::Error::new(std::io::ErrorKind::Unsupported, reason))
}
