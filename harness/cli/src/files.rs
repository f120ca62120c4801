//! Small jobs on files.

use std::path::{Path, PathBuf};
use std::{fs, io};

use playtable::Error;
use playtable::driver::Shell;
use playtable_table::text;

/// The folder that holds the file, which is `.` for a bare name.
pub fn folder_of(file: &Path) -> &Path {
    file.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// Leaves a file alone if it already holds `content`, since Cargo goes by its time.
pub fn update(file: &Path, content: impl AsRef<[u8]>) -> Result<(), Error> {
    if fs::read(file).is_ok_and(|old| old == content.as_ref()) {
        return Ok(());
    }
    fs::create_dir_all(folder_of(file)).and_then(|()| fs::write(file, content)).map_err(cannot("write", file))
}

/// Makes "cannot ACTION PATH: CAUSE".
pub fn cannot<'a>(action: &'a str, path: &'a Path) -> impl Fn(io::Error) -> Error + 'a {
    move |cause| Error::io(format!("{action} {}", text::path(path)), cause)
}

/// The path, so spelled that it cannot be taken for a flag.
pub fn dashless(path: &Path) -> PathBuf {
    if path.to_string_lossy().starts_with('-') { Path::new(".").join(path) } else { path.to_owned() }
}

/// The path as it is typed into a shell.
pub fn typed(path: &Path) -> String {
    Shell::in_use().word(&text::path(&dashless(path))).into_owned()
}
