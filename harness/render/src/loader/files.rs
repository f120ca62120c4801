//! The files as one compilation sees them. Each is read once, and what was asked is kept for the caches.

use std::cell::RefCell;
use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use xxhash_rust::xxh3::xxh3_128;

use super::storage::{Content, Storage};
use super::{Charset, Loader, path};
use crate::source::SourceFile;
use crate::{Error, ErrorKind, Limits, Result, Source};

/// Every method takes a path from the root, and `roots`: the folders, also from the root, that it must stay in.
/// Those come from options, so they are trusted, and may themselves lie anywhere.
pub struct Files<'l> {
    loader: &'l Loader,
    answers: RefCell<BTreeMap<Question, Result<Answer>>>,
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
struct Question {
    topic: Topic,
    path: String,
    roots: Vec<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
enum Topic {
    Content,
    Names,
    Existence,
}

#[derive(Clone)]
enum Answer {
    Missing,
    Present,
    Content(Content),
    Names(Vec<String>),
}

/// A question about files, and a digest of its answer.
#[derive(Debug, Serialize, Deserialize)]
pub struct Dependency(Question, String);

/// A template's file, before it is decoded.
pub struct Found {
    pub path: String,
    pub content: Content,
}

impl Found {
    pub fn decode(self, charset: Charset) -> Result<SourceFile> {
        match self.content {
            Content::Text(text) => Ok(SourceFile::new(&self.path, text)),
            Content::Bytes(bytes) => Ok(SourceFile::new(&self.path, charset.decode(&self.path, &bytes)?)),
        }
    }
}

impl<'l> Files<'l> {
    pub(super) fn new(loader: &'l Loader) -> Self {
        Self { loader, answers: RefCell::default() }
    }

    pub fn limits(&self) -> &'l Limits {
        &self.loader.limits
    }

    /// The main template of a dialect that reads only UTF-8: inline, or the first file of its name in the roots.
    pub fn open(&self, source: Source, roots: &[&str]) -> Result<SourceFile> {
        match source {
            Source::Inline(text) => Ok(SourceFile::inline(text)),
            Source::File(name) => {
                self.find(name, roots, roots)?.ok_or_else(|| not_found(name, roots))?.decode(Charset::UTF_8)
            }
        }
    }

    /// The first file of this name in the folders. One that is found outside the roots is an error.
    pub fn find(&self, name: &str, folders: &[&str], roots: &[&str]) -> Result<Option<Found>> {
        let mut refusals = Vec::new();
        for path in folders.iter().map(|folder| path::join(folder, name)) {
            match self.content(&path, roots) {
                Ok(None) => {}
                Ok(Some(content)) => return Ok(Some(Found { path, content })),
                Err(error) if error.kind() == ErrorKind::Forbidden && !self.exists(&path) => refusals.push(error),
                Err(error) => return Err(error),
            }
        }
        let all_refused = refusals.len() == folders.len();
        refusals.into_iter().next().filter(|_| all_refused).map_or(Ok(None), Err)
    }

    /// Whether there is such a file at all, inside the roots or not.
    pub fn exists(&self, path: &str) -> bool {
        !matches!(self.ask(Topic::Existence, path, &[]), Ok(Answer::Missing))
    }

    /// A file in any encoding. None if there is no such file, or it is a folder.
    pub fn content(&self, path: &str, roots: &[&str]) -> Result<Option<Content>> {
        Ok(if let Answer::Content(content) = self.ask(Topic::Content, path, roots)? { Some(content) } else { None })
    }

    /// The names of the files directly in a folder, sorted. None if there is no such folder.
    pub fn list(&self, folder: &str, roots: &[&str]) -> Result<Option<Vec<String>>> {
        Ok(if let Answer::Names(names) = self.ask(Topic::Names, folder, roots)? { Some(names) } else { None })
    }

    fn ask(&self, topic: Topic, path: &str, roots: &[&str]) -> Result<Answer> {
        let roots = roots.iter().map(|&root| root.to_owned()).collect();
        let question = Question { topic, path: path::join("", path), roots };
        self.answers.borrow_mut().entry(question).or_insert_with_key(|question| self.answer(question)).clone()
    }

    fn answer(&self, Question { topic, path, roots }: &Question) -> Result<Answer> {
        let storage = Storage { loader: self.loader, roots };
        let found = match topic {
            Topic::Content => storage.content(path)?.map(Answer::Content),
            Topic::Names => storage.list(path)?.map(Answer::Names),
            Topic::Existence => storage.exists(path).then_some(Answer::Present),
        };
        Ok(found.unwrap_or(Answer::Missing))
    }

    pub(super) fn into_dependencies(self) -> Vec<Dependency> {
        self.answers.into_inner().into_iter().map(|(question, answer)| Dependency(question, digest(&answer))).collect()
    }

    pub(super) fn still_holds(&self, Dependency(question, earlier): &Dependency) -> bool {
        digest(&self.answer(question)) == *earlier
    }
}

fn digest(answer: &Result<Answer>) -> String {
    let hashed = |kind: &str, bytes: &[u8]| format!("{kind} {:032x}", xxh3_128(bytes));
    match answer {
        Ok(Answer::Missing) => "missing".to_owned(),
        Ok(Answer::Present) => "present".to_owned(),
        Ok(Answer::Content(Content::Text(text))) => hashed("text", text.as_bytes()),
        Ok(Answer::Content(Content::Bytes(bytes))) => hashed("bytes", bytes),
        Ok(Answer::Names(names)) => hashed("names", names.join("/").as_bytes()),
        Err(error) => hashed("error", error.message().as_bytes()),
    }
}

/// The error for a file that is in none of these folders.
pub fn not_found(name: &str, folders: &[&str]) -> Error {
    let mut shown: Vec<String> =
        folders.iter().map(|folder| format!("`{}`", if folder.is_empty() { "." } else { folder })).collect();
    shown.dedup();
    Error::new(ErrorKind::NotFound, format!("cannot find the file `{name}`; looked in {}", shown.join(", ")))
}
