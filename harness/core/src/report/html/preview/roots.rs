//! The files that a row's page may show: those that the row brings, and those inside its roots.

use std::fs;
use std::path::{Path, PathBuf};

use playtable_table::subject::Subject;
use playtable_table::value::Value;

use crate::verdict::Row;

/// The options in which a dialect takes folders to search.
const FOLDER_OPTIONS: [&str; 2] = ["path", "base_dir"];

pub struct Roots<'a> {
    row: &'a Row,
    /// The table's folder, and the search folders of a template.
    folders: Vec<PathBuf>,
}

/// A file's name below a root. It has no `.` or `..`, so it cannot climb out.
#[derive(Clone, Default, PartialEq)]
pub struct Address(Vec<String>);

impl<'a> Roots<'a> {
    pub fn of(row: &'a Row) -> Self {
        let mut roots = Self { row, folders: vec![row.rows.sheet.folder.clone()] };
        let options = roots.template_field("options");
        for named in FOLDER_OPTIONS.iter().filter_map(|option| options?.get(option)) {
            let names = match named.structure() {
                Value::List(names) => names,
                name => std::slice::from_ref(name),
            };
            roots
                .folders
                .extend(names.iter().filter_map(Value::as_text).map(|name| row.rows.sheet.folder.join(&*name)));
        }
        roots
    }

    /// Where the page itself stands: at its template's file, or else at the top.
    pub fn page(&self) -> Address {
        let file = self.template_field("file").and_then(Value::as_text);
        file.and_then(|file| Address::default().follow(&file)).unwrap_or_default()
    }

    /// The first file at the address, which may have up to `most` bytes.
    pub fn read(&self, address: &Address, most: usize) -> Option<Result<Vec<u8>, TooLarge>> {
        let name = address.0.join("/");
        if let Some(bytes) = self.brought(&name) {
            return Some(if bytes.len() > most { Err(TooLarge) } else { Ok(bytes) });
        }
        let (path, size) = self.folders.iter().find_map(|folder| self.file_inside(&folder.join(&name)))?;
        if size > most as u64 { Some(Err(TooLarge)) } else { fs::read(path).ok().map(Ok) }
    }

    /// A field of `given`, if the subject is a built-in one.
    fn template_field(&self, name: &str) -> Option<&'a Value> {
        let is_built_in = matches!(self.row.rows.subject(&self.row.case), Some(Subject::Named(_)));
        self.row.case.inputs.given.as_ref().filter(|_| is_built_in)?.get(name)
    }

    fn brought(&self, name: &str) -> Option<Vec<u8>> {
        let mut written = self.row.case.inputs.files.iter().flatten();
        let written = written.find(|(path, _)| path == name).map(|(_, text)| text.as_bytes().to_vec());
        written.or_else(|| in_map(self.template_field("files")?, name))
    }

    /// Its real path and its size. A link may not lead out of the roots, nor to a file of another kind.
    fn file_inside(&self, path: &Path) -> Option<(PathBuf, u64)> {
        let real = path.canonicalize().ok().filter(|real| real.extension() == path.extension())?;
        let is_inside = self.folders.iter().any(|root| root.canonicalize().is_ok_and(|root| real.starts_with(root)));
        let size = real.metadata().ok().filter(|found| is_inside && found.is_file())?.len();
        Some((real, size))
    }
}

pub struct TooLarge;

/// The dots of a name nest, in a column's header and in a bare TOML key.
fn in_map(files: &Value, name: &str) -> Option<Vec<u8>> {
    let whole = files.get(name).and_then(Value::as_bytes).map(Into::into);
    whole.or_else(|| name.match_indices('.').find_map(|(dot, _)| in_map(files.get(&name[..dot])?, &name[dot + 1..])))
}

impl Address {
    /// Where a URL that is written in this file leads, unless that is another site or above the root.
    pub fn follow_url(&self, url: &str) -> Option<Self> {
        let path = url.trim_ascii().split(['?', '#']).next()?;
        if path.starts_with("//") { None } else { self.follow(&percent_decoded(path)?) }
    }

    /// In small letters.
    pub fn extension(&self) -> Option<String> {
        Some(self.0.last()?.rsplit_once('.')?.1.to_ascii_lowercase())
    }

    fn follow(&self, path: &str) -> Option<Self> {
        let folder = self.0.split_last().filter(|_| !path.starts_with('/')).map(|(_, folder)| folder);
        let mut steps = folder.unwrap_or_default().to_vec();
        for step in path.split('/') {
            match step {
                "" | "." => {}
                ".." => _ = steps.pop()?,
                // A scheme, or on Windows a drive or a share.
                _ if step.contains([':', '\\']) => return None,
                _ => steps.push(step.to_owned()),
            }
        }
        Some(Self(steps))
    }
}

fn percent_decoded(text: &str) -> Option<String> {
    let mut pieces = text.split('%');
    let mut bytes = pieces.next()?.as_bytes().to_vec();
    for piece in pieces {
        let digits = piece.get(..2).filter(|digits| digits.bytes().all(|digit| digit.is_ascii_hexdigit()));
        match digits.and_then(|digits| u8::from_str_radix(digits, 16).ok()) {
            Some(byte) => bytes.extend([&[byte], &piece.as_bytes()[2..]].concat()),
            None => bytes.extend([b"%", piece.as_bytes()].concat()),
        }
    }
    String::from_utf8(bytes).ok()
}
