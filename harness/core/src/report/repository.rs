//! Paths as a CI service wants them: from the root of the repository, and not from where the run was started.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use playtable_table::source::Source;
use playtable_table::text;

use crate::verdict::Row;

/// Finds the paths of rows' files, once for each file.
#[derive(Default)]
pub struct RepositoryPaths(Option<(Arc<Source>, String)>);

impl RepositoryPaths {
    pub fn of(&mut self, row: &Row) -> &str {
        let source = row.rows.home(row.index);
        self.0.take_if(|(known, _)| !Arc::ptr_eq(known, source));
        let find = || from_root(&source.path).unwrap_or_else(|| source.label.clone());
        &self.0.get_or_insert_with(|| (Arc::clone(source), find())).1
    }
}

/// `None` if the file is in no repository.
pub fn from_root(file: &Path) -> Option<String> {
    // The compiler names a Rust file from the workspace's root, which is at or above a test's working folder.
    let here = std::env::current_dir().ok()?;
    let file = here.ancestors().find_map(|folder| folder.join(file).canonicalize().ok())?;
    // In a submodule or a worktree, `.git` is a file.
    let checkout = file.ancestors().find(|folder| folder.join(".git").exists()).map(Path::to_owned);
    let workspace = |name| PathBuf::from(std::env::var_os(name)?).canonicalize().ok();
    let root = checkout.or_else(|| ["GITHUB_WORKSPACE", "CI_PROJECT_DIR"].into_iter().find_map(workspace))?;
    Some(text::path(file.strip_prefix(root).ok()?).into_owned())
}
