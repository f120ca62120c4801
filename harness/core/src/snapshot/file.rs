//! insta's `.snap` and `.snap.new` files.

use std::path::{Path, PathBuf};
use std::{fs, io};

use playtable_platform::{Durability, LockedFile};

use super::envelope::Envelope;
use super::{Content, place};

const AS_JSON: &str = " as JSON";
const OF: &str = " of ";

/// Whose snapshot a file is, in keys that `cargo insta accept` keeps.
#[derive(Debug, Clone)]
pub struct Header {
    /// The table's file, from the folder that holds `snapshots`.
    pub source: String,
    /// The row's name.
    pub row: String,
    /// What was looked at, such as `stdout`.
    pub target: String,
    /// The Rust function that ran the row, if the table is a function's.
    pub function: Option<String>,
}

/// A snapshot that is not yet stored.
#[derive(Debug, Clone)]
pub struct Draft {
    pub path: PathBuf,
    pub header: Header,
    pub content: Content,
}

/// A `.snap.new` file.
#[derive(Debug)]
pub struct Pending {
    pub draft: Draft,
    /// What it would replace.
    pub stored: Option<Content>,
}

/// `None` if there is no such file.
pub fn read(path: &Path) -> Result<Option<(Header, Content)>, String> {
    match path.metadata() {
        Err(cause) if cause.kind() == io::ErrorKind::NotFound => return Ok(None),
        Err(cause) => return Err(cause.to_string()),
        Ok(facts) if !facts.is_file() || facts.len() == 0 => return Err("it is empty, or not a file".to_owned()),
        Ok(_) => {}
    }
    let text = fs::read_to_string(path).map_err(|cause| cause.to_string())?;
    let Envelope { source, description: row, expression, body } = Envelope::open(&text)?;
    let subject = expression.strip_suffix(AS_JSON).unwrap_or(&expression);
    let (target, function) = subject.split_once(OF).map_or((subject, None), |(target, name)| (target, Some(name)));
    let header = Header { source, row, target: target.to_owned(), function: function.map(str::to_owned) };
    Ok(Some((header, Content { body, is_json: subject != expression })))
}

impl Draft {
    /// Makes this the stored snapshot. The error is a whole sentence.
    pub fn store(&self) -> Result<(), String> {
        self.write(&self.path)?;
        self.discard();
        Ok(())
    }

    /// Leaves this beside the stored snapshot, for review.
    pub fn leave_pending(&self) -> Result<(), String> {
        self.write(&place::pending(&self.path))
    }

    /// Removes the pending file, if there is one.
    pub fn discard(&self) {
        discard_pending(&self.path);
    }

    fn write(&self, path: &Path) -> Result<(), String> {
        let Header { source, row: description, target, function } = self.header.clone();
        let function = function.map(|function| format!("{OF}{function}")).unwrap_or_default();
        let expression = format!("{target}{function}{}", if self.content.is_json { AS_JSON } else { "" });
        let text = Envelope { source, description, expression, body: self.content.body.clone() }.sealed();
        fs::create_dir_all(path.parent().unwrap_or(path))
            .and_then(|()| LockedFile::at(path)?.replace(text.as_bytes(), Durability::Process))
            .map_err(|cause| format!("cannot write {}: {cause}", place::label(path)))
    }
}

pub fn discard_pending(snapshot: &Path) {
    let _ = fs::remove_file(place::pending(snapshot));
}

impl Pending {
    /// `None` unless the file is a pending snapshot.
    pub fn read(file: PathBuf) -> Option<Self> {
        let path = Some(place::stored(&file)).filter(|path| *path != file)?;
        let (header, content) = read(&file).ok()??;
        let stored = read(&path).ok().flatten().map(|(_, content)| content);
        Some(Self { draft: Draft { path, header, content }, stored })
    }
}
