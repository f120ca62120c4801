//! The expected files and folders that blessing must leave alone, since something else needs them as they are.

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use playtable_table::format::Refusal;
use playtable_table::rows::Rows;
use playtable_table::{scan, text};

use super::Wish;
use super::files::{Content, FileDraft};
use crate::verdict::Row;

/// The wishes that would change what a row reads or another expects, by their places in `rows`.
pub fn contested(rows: &[Row], wishes: &[(usize, Wish)]) -> HashMap<usize, Refusal> {
    let mut refusals = HashMap::new();
    let wishes: Vec<_> = wishes.iter().filter(|(_, wish)| !wish.files.is_empty()).collect();
    for wishes in wishes.chunk_by(|a, b| Arc::ptr_eq(&rows[a.0].rows, &rows[b.0].rows)) {
        let by_row = wishes.iter().map(|(place, wish)| (rows[*place].index, wish)).collect();
        let uses = Uses::of(&rows[wishes[0].0].rows, by_row);
        for (place, wish) in wishes {
            refusals.extend(wish.files.iter().find_map(|draft| uses.refusal(draft)).map(|refusal| (*place, refusal)));
        }
    }
    refusals
}

/// What one table does with files, by their real paths.
struct Uses<'a> {
    table: &'a Rows,
    wishes: HashMap<usize, &'a Wish>,
    inputs: HashSet<PathBuf>,
    /// The rows that expect each.
    expected: HashMap<PathBuf, Vec<usize>>,
    /// The folders above all these, with one that each holds.
    holders: HashMap<PathBuf, PathBuf>,
}

impl<'a> Uses<'a> {
    fn of(table: &'a Rows, wishes: HashMap<usize, &'a Wish>) -> Self {
        let inputs: HashSet<PathBuf> = table.input_paths().iter().map(|path| real(path)).collect();
        let (mut expected, mut holders) = (HashMap::<_, Vec<usize>>::new(), HashMap::new());
        for row in 0..table.len() {
            table.expected_paths(row).iter().for_each(|path| expected.entry(real(path)).or_default().push(row));
        }
        for path in inputs.iter().chain(expected.keys()) {
            holders.extend(path.ancestors().skip(1).map(|folder| (folder.to_owned(), path.clone())));
        }
        Self { table, wishes, inputs, expected, holders }
    }

    fn refusal(&self, draft: &FileDraft) -> Option<Refusal> {
        let (name, path) = (&draft.name, real(&draft.path));
        if self.inputs.contains(&path) {
            return Some(format!(
                "`{name}` is an input of the table too, which is never written; give the check its own"
            ));
        }
        if let Some(held) = self.holders.get(&path).cloned().or_else(|| precious(&path, draft)) {
            let held = text::path(held.strip_prefix(&path).unwrap_or(&held)).into_owned();
            return Some(format!("`{name}` holds `{held}`, which would be lost; give `after` a folder of its own"));
        }
        let agrees = |row: &usize| {
            let drafts = self.wishes.get(row).into_iter().flat_map(|wish| &wish.files);
            let mut drafts = drafts.filter(|other| real(&other.path) == path).peekable();
            drafts.peek().is_some() && drafts.all(|other| other.content == draft.content)
        };
        let other = self.table.name(*self.expected.get(&path)?.iter().find(|row| !agrees(row))?);
        Some(format!("the row `{other}` expects `{name}` too, and would not write the same; give each its own"))
    }
}

/// A repository or a table that the draft of the folder `root` would remove.
fn precious(root: &Path, draft: &FileDraft) -> Option<PathBuf> {
    let Content::Tree { changes, .. } = &draft.content else { return None };
    let mut removed = changes.iter().filter(|(_, item)| item.is_none()).map(|(path, _)| root.join(path));
    removed.find(|path| path.ends_with(".git") || scan::is_runnable(path))
}

/// The path with links followed, as far as it exists.
fn real(path: &Path) -> PathBuf {
    match (path.canonicalize(), path.parent().zip(path.file_name())) {
        (Ok(path), _) => path,
        (Err(_), Some((folder, name))) => real(folder).join(name),
        (Err(_), None) => path.to_owned(),
    }
}
