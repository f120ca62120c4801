//! The files and folders that a table names. A scan does not take them for tables, and `--watch` follows them.

use std::path::{Component, Path, PathBuf};

use super::Rows;
use crate::case::{After, Case};
use crate::document::{Body, Settings};
use crate::find;
use crate::key::Key;
use crate::subject::Subject;
use crate::value::node::NodeKind;
use crate::words::Word;

const NAMING_KEYS: [Key; 4] = [Key::Load, Key::Folder, Key::After, Key::Function];

impl Rows {
    /// Absolute paths, some of which may not exist.
    pub fn named_paths(&self) -> Vec<PathBuf> {
        self.paths(&|case| self.expected_paths_of(case))
    }

    /// Those that its rows read, the table itself, and the files in its commands. Blessing writes none of them.
    pub fn input_paths(&self) -> Vec<PathBuf> {
        let files_in = |subject: Option<&Subject>| match subject {
            Some(Subject::Command(line)) => {
                let paths = line.words.iter().map(|word| self.locate(word.trim_start_matches("{dir}/")));
                paths.filter(|path| path.is_file()).collect()
            }
            _ => Vec::new(),
        };
        let mut paths = self.paths(&|case| files_in(case.subject.as_ref()));
        paths.append(&mut files_in(self.chosen.as_ref().or(self.sheet.document.settings.subject.as_ref())));
        paths.extend(self.sheet.source.path.file_name().map(|name| self.locate(name)));
        paths
    }

    /// What its rows read, and `more` for each.
    fn paths(&self, more: &dyn Fn(&Case) -> Vec<PathBuf>) -> Vec<PathBuf> {
        let mut paths: Vec<PathBuf> = self.sheet.document.settings.named.iter().map(|path| self.locate(path)).collect();
        paths.extend(self.found.iter().flat_map(|found| &found.paths).map(|path| self.locate(path)));
        if self.may_name_paths() {
            for row in 0..self.len() {
                let case = self.unloaded_case(row);
                let inputs = case.loads.iter().filter(|load| load.purpose.target().is_none()).map(|load| &load.path);
                paths.extend(inputs.chain(&case.inputs.folder).map(|path| self.locate(path)));
                if let Some(Subject::Script(script)) = &case.subject {
                    paths.extend(script.function.iter().map(|function| self.locate(&function.file)));
                }
                paths.append(&mut more(&case));
            }
        }
        paths
    }

    /// The folders in which a new file could make a new row.
    pub fn searched_folders(&self) -> Vec<PathBuf> {
        let Settings { each, foreign, .. } = &self.sheet.document.settings;
        let patterns = foreign.iter().flat_map(|foreign| &foreign.globs).filter(|glob| !self.locate(glob).is_file());
        let globs = each.iter().flat_map(|each| &each.globs).chain(patterns);
        globs.map(|glob| self.locate(find::literal_start(Path::new(glob)))).collect()
    }

    /// The files and the folder that hold what the row must give, unless it is skipped.
    pub fn expected_paths(&self, row: usize) -> Vec<PathBuf> {
        let case = self.unloaded_case(row);
        if case.skip.is_some() { Vec::new() } else { self.expected_paths_of(&case) }
    }

    /// The absolute path of what the table calls `path`, spelled in one way.
    pub fn locate(&self, path: impl AsRef<Path>) -> PathBuf {
        plain(&self.sheet.folder.join(path))
    }

    fn expected_paths_of(&self, case: &Case) -> Vec<PathBuf> {
        let files = case.loads.iter().filter(|load| load.purpose.target().is_some()).map(|load| &load.path);
        let tree = if let Some(After::Tree(folder, _)) = &case.after { Some(folder) } else { None };
        files.chain(tree).map(|path| self.locate(path)).collect()
    }

    /// It spares most tables a second reading of their rows.
    fn may_name_paths(&self) -> bool {
        let document = &self.sheet.document;
        let is_set = |key: &Key| {
            match &document.body {
            _ if document.settings.defaults.iter().any(|default| default.key == *key) => true,
            Body::Grid(_) => self.columns.as_ref().is_some_and(|columns| columns.shape(*key).is_some()),
            Body::Records(records) => records.iter().any(
                |record| matches!(&record.kind, NodeKind::Map(entries) if entries.iter().any(|it| it.key == key.word())),
            ),
        }
        };
        document.settings.transcript.is_some() || document.settings.foreign.is_some() || NAMING_KEYS.iter().any(is_set)
    }
}

/// The absolute path with no `.` or `..` in it.
fn plain(path: &Path) -> PathBuf {
    let Some(up) = path.ancestors().find(|start| start.components().next_back() == Some(Component::ParentDir)) else {
        return std::path::absolute(path).map_or_else(|_| path.to_owned(), |path| path.components().collect());
    };
    let mut plain = plain(up.parent().filter(|it| !it.as_os_str().is_empty()).unwrap_or(Path::new(".")));
    // Above a link lies the folder of what it leads to.
    if plain.is_symlink() {
        plain = plain.canonicalize().unwrap_or(plain);
    }
    plain.pop();
    plain.extend(path.strip_prefix(up).unwrap_or(path));
    plain
}
