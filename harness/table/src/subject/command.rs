//! A command as a subject: its words, and the placeholders in them.

use std::collections::HashMap;
use std::ffi::{OsStr, OsString};
use std::path::{Path, PathBuf};

use super::Script;
use crate::key::Key;
use crate::source::Fault;
use crate::text;
use crate::value::Value;
use crate::value::node::Node;

/// A program and its arguments, which may hold `{given}`, `{given.x}` and `{dir}`.
#[derive(Debug, Clone, PartialEq)]
pub struct CommandLine {
    /// The program, then its arguments, as they were written.
    pub words: Vec<String>,
    /// Where a program with a relative path is looked for first.
    home: Option<PathBuf>,
}

enum Piece<'a> {
    Literal(&'a str),
    /// With the path into it, such as `.a.b`.
    Given(&'a str),
    Dir,
    Path(&'a str),
    Stem(&'a str),
}

impl CommandLine {
    /// `None` if there is no program.
    pub fn new(words: Vec<String>) -> Option<Self> {
        words.first().is_some_and(|program| !program.is_empty()).then_some(Self { words, home: None })
    }

    /// As `new`, for a command that was typed in the working folder: `./script` is looked for there.
    pub fn typed_here(words: Vec<String>) -> Option<Self> {
        Some(Self { home: std::env::current_dir().ok(), ..Self::new(words)? })
    }

    /// Reads the list of words under `key`.
    pub fn read(node: Node, key: &str) -> Result<Self, Fault> {
        let span = node.span;
        Self::new(node.arguments(key)?).ok_or_else(|| span.fault(format!("`{key}` is empty; name a program")))
    }

    /// The function that it names, if it is one word of the form `FILE:NAME` in a language that is built in.
    pub fn as_script(&self) -> Option<Script> {
        let [word] = self.words.as_slice() else { return None };
        let script = Script::parse(word).ok().filter(|script| script.language().is_some())?;
        Some(self.home.iter().fold(script, |script, home| script.found_in(home)))
    }

    /// The fields of `given` that its placeholders name.
    pub fn fields(&self) -> Vec<String> {
        self.paths().iter().filter_map(|path| path.first()).map(|&field| field.to_owned()).collect()
    }

    /// Whether a placeholder stands for all of `given`.
    pub fn takes_whole_given(&self) -> bool {
        self.paths().iter().any(Vec::is_empty)
    }

    /// The steps into `given` of each placeholder.
    fn paths(&self) -> Vec<Vec<&str>> {
        let steps = |piece| match piece {
            Piece::Given(path) => Some(path.split('.').skip(1).collect()),
            _ => None,
        };
        self.words.iter().flat_map(|word| pieces(word, None)).filter_map(steps).collect()
    }

    /// The parts of `given` that no placeholder reads, by their paths from it. One that is named like a check is an
    /// error, since that check would never be applied.
    pub fn unread(&self, given: &Value) -> Result<Vec<String>, String> {
        let (paths, mut unread) = (self.paths(), Vec::new());
        find_unread(given, "", &paths.iter().map(Vec::as_slice).collect::<Vec<_>>(), &mut unread);
        let check = |path: &str| Key::check_hinted_by(path.rsplit('.').next()?);
        match unread.iter().find_map(|path| Some((path, check(path)?))) {
            Some((path, check)) => Err(format!(
                "`given` does not fit: the command never takes `{path}`; did you mean the check `{check}`?"
            )),
            None if unread == [""] => Ok(vec![Key::Given.to_string()]),
            None => Ok(unread),
        }
    }

    /// The program and its arguments for one row, or why its `given` does not fit.
    pub fn expand(
        &self,
        given: Option<&Value>,
        file: Option<&str>,
        table_folder: &Path,
        working_folder: &Path,
    ) -> Result<Vec<OsString>, String> {
        let mut words = Vec::with_capacity(self.words.len());
        for word in &self.words {
            let mut expanded = OsString::new();
            for piece in pieces(word, file) {
                match piece {
                    // In a fresh folder, the path would lead nowhere.
                    Piece::Path(path)
                        if working_folder != table_folder
                            && !expanded.as_encoded_bytes().ends_with(b"/")
                            && !working_folder.join(path).exists() =>
                    {
                        expanded.push(table_folder.join(path))
                    }
                    Piece::Path(text) | Piece::Stem(text) => expanded.push(text),
                    Piece::Literal(text) => expanded.push(text),
                    Piece::Dir => expanded.push(table_folder),
                    Piece::Given(path) => {
                        let value = path.split('.').skip(1).fold(given, |value, step| value?.get(step));
                        let missing = || {
                            format!("`given` does not fit: the command takes `{{given{path}}}`, which the row lacks")
                        };
                        expanded.push(&*value.ok_or_else(missing)?.to_plain());
                    }
                }
            }
            words.push(expanded);
        }
        let program = Path::new(&words[0]);
        if program.is_relative() && words[0].to_string_lossy().contains(std::path::is_separator) {
            let folders = self.home.as_deref().into_iter().chain([working_folder, table_folder]);
            let found = folders.map(|folder| folder.join(program)).find(|path| is_there(path));
            words[0] = found.unwrap_or_else(|| working_folder.join(program)).into();
        }

        Ok(words)
    }
}

/// On Windows a program's extension may be left out.
fn is_there(program: &Path) -> bool {
    let with = |ending: &str| PathBuf::from([program.as_os_str(), ending.as_ref()].join(OsStr::new("")));
    program.is_file() || (cfg!(windows) && [".com", ".exe", ".bat", ".cmd"].iter().any(|ending| with(ending).is_file()))
}

/// `read` are the paths that are read from `value`, which stands at `path`.
fn find_unread(value: &Value, path: &str, read: &[&[&str]], unread: &mut Vec<String>) {
    let mut below: HashMap<&str, Vec<&[&str]>> = HashMap::new();
    for steps in read {
        let [first, rest @ ..] = steps else { return };
        below.entry(first).or_default().push(rest);
    }
    let parts: Vec<(String, &Value)> = match value.structure() {
        Value::Map(entries) if path.is_empty() || !read.is_empty() => {
            entries.iter().map(|(key, part)| (key.clone(), part)).collect()
        }
        Value::List(items) if !read.is_empty() => (0..).map(|at: usize| at.to_string()).zip(items).collect(),
        _ if !read.is_empty() || (path.is_empty() && value.is_null()) => Vec::new(),
        _ => return unread.push(path.to_owned()),
    };
    for (step, part) in parts {
        let read = below.get(step.as_str()).map_or(&[][..], Vec::as_slice);
        find_unread(part, &if path.is_empty() { step.clone() } else { format!("{path}.{step}") }, read, unread);
    }
}

/// `file` is the row's, if `each` made it. Only then are `{path}` and `{stem}` placeholders.
fn pieces<'a>(word: &'a str, file: Option<&'a str>) -> Vec<Piece<'a>> {
    let mut pieces = Vec::new();
    let mut rest = word;
    while let Some(brace) = rest.find('{') {
        pieces.push(Piece::Literal(&rest[..brace]));
        rest = &rest[brace..];
        let doubled = placeholder(&rest[1..], file).filter(|(_, length)| rest[1 + length..].starts_with('}'));
        let (piece, length) = match doubled {
            Some((_, length)) => (Piece::Literal(&rest[1..=length]), length + 2),
            None => placeholder(rest, file).unwrap_or((Piece::Literal("{"), 1)),
        };
        pieces.push(piece);
        rest = &rest[length..];
    }
    pieces.push(Piece::Literal(rest));
    pieces
}

/// The placeholder that `text` starts with, and its length.
fn placeholder<'a>(text: &'a str, file: Option<&'a str>) -> Option<(Piece<'a>, usize)> {
    let (name, _) = text.strip_prefix('{')?.split_once('}')?;
    let is_step = |step: &str| !step.is_empty() && step.chars().all(|c| c.is_alphanumeric() || "_- ".contains(c));
    let piece = match name.strip_prefix("given") {
        Some(path) if path.is_empty() || path.strip_prefix('.')?.split('.').all(is_step) => Piece::Given(path),
        _ if name == "dir" => Piece::Dir,
        _ if name == "path" => Piece::Path(file?),
        _ if name == "stem" => Piece::Stem(text::stem(file?)),
        _ => return None,
    };
    Some((piece, name.len() + 2))
}
