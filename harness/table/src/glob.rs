//! The files that a table names with a glob.

use std::path::{MAIN_SEPARATOR, Path};

use crate::text;
use crate::walk::{self, Hidden, Kind};

/// The paths of the files that `pattern` finds from `folder`, in order, with `/` between their steps. A pattern that
/// ends in `/` finds folders instead. As in a shell, a wildcard does not match the dot that starts a name.
pub fn files(folder: &Path, pattern: &str) -> Result<Vec<String>, String> {
    let wants_folders = pattern.ends_with('/');
    let all_below = if pattern.trim_end_matches('/').ends_with("**") { "/*" } else { "" };
    let found = walk::search(folder, Path::new(&[pattern, all_below].concat()), Hidden::Skipped);
    let mut paths = Vec::new();
    for (path, kind) in found.map_err(|error| error.to_string())? {
        // A link to nothing is a file that cannot be read, which its reader will say.
        if (kind == Kind::Folder) != wants_folders {
            continue;
        }
        let unnamed = |path| format!("the name of {} is not UTF-8; rename it", text::path(Path::new(&path)));
        let path = path.into_os_string().into_string().map_err(unnamed)?;
        paths.push(if MAIN_SEPARATOR == '/' { path } else { path.replace(MAIN_SEPARATOR, "/") });
    }
    paths.sort_unstable();
    paths.dedup();
    Ok(paths)
}
