//! What a folder's entries have besides their bytes: links, and the right to be run.

use std::fs::Metadata;
use std::io;
use std::path::Path;

/// Makes a symbolic link at `link`. Windows must be told whether it leads to a folder.
pub fn make_link(target: &Path, link: &Path, is_to_folder: bool) -> io::Result<()> {
    #[cfg(windows)]
    return if is_to_folder {
        std::os::windows::fs::symlink_dir(target, link)
    } else {
        std::os::windows::fs::symlink_file(target, link)
    };
    #[cfg(not(windows))]
    let _ = is_to_folder;
    #[cfg(unix)]
    return std::os::unix::fs::symlink(target, link);
    #[cfg(not(any(unix, windows)))]
    Err(io::Error::other(format!("this system cannot link {} to {}", link.display(), target.display())))
}

/// Whether the file's owner may run it, which is all that git keeps of its mode. Only Unix has such a right.
#[cfg(unix)]
pub fn is_executable(facts: &Metadata) -> bool {
    std::os::unix::fs::MetadataExt::mode(facts) & 0o100 != 0
}

/// Gives the right to run the file to all who may read it, or takes it from all.
#[cfg(unix)]
pub fn set_executable(path: &Path, is_executable: bool) -> io::Result<()> {
    use std::os::unix::fs::PermissionsExt;

    let mode = path.metadata()?.permissions().mode();
    let mode = if is_executable { mode | (mode & 0o444) >> 2 } else { mode & !0o111 };
    std::fs::set_permissions(path, std::fs::Permissions::from_mode(mode))
}

/// No file has a right to be run here.
#[cfg(not(unix))]
pub fn is_executable(_: &Metadata) -> bool {
    false
}

/// No file has a right to be run here.
#[cfg(not(unix))]
pub fn set_executable(_: &Path, _: bool) -> io::Result<()> {
    Ok(())
}
