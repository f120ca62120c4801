//! The one error type, and how it shows its place.

use std::fmt::{self, Display};

use serde::{Deserialize, Serialize};

use crate::source::SourceFile;

/// The result of compiling or rendering.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why a template could not be compiled, rendered, saved or loaded.
///
/// It displays as the place, the message, an excerpt, and the includes that led there.
#[derive(Clone)]
pub struct Error(pub(crate) Box<Details>);

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Details {
    kind: ErrorKind,
    message: String,
    location: Option<Location>,
    related: Option<(String, Location)>,
    includes: Vec<Location>,
}

/// What sort of thing went wrong.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The template is ill-formed.
    Syntax,
    /// An option, or the name of a dialect, is unknown or has a bad value.
    Options,
    /// A rule is ill-formed or finds no target.
    Rules,
    /// The data does not suit the template.
    Data,
    /// A file or macro does not exist.
    NotFound,
    /// A path leaves the folders that templates may be read from.
    Forbidden,
    /// Includes form a cycle, nest too deeply, or are turned off.
    Include,
    /// One of the [`Limits`](crate::Limits) was passed. A template cannot catch this.
    Limit,
    /// Reading or writing failed, or a file is not in the expected encoding.
    Io,
    /// A template cannot be saved, or a saved one cannot be loaded.
    Saved,
    /// A method, modifier or closure of the calling program failed.
    Host,
}

impl Error {
    /// An error with no place yet. Returned from a method or closure, it is given the place of the call.
    pub fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        Self(Box::new(Details { kind, message: message.into(), location: None, related: None, includes: Vec::new() }))
    }

    /// What sort of thing went wrong.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// The message alone, with no place or excerpt.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// Where it went wrong, if that is in a template.
    pub fn location(&self) -> Option<&Location> {
        self.0.location.as_ref()
    }

    /// A second place that explains the first, such as where an element was opened, and its label.
    pub fn related(&self) -> Option<(&str, &Location)> {
        self.0.related.as_ref().map(|(label, location)| (label.as_str(), location))
    }

    /// The includes that led to [`location`](Self::location), innermost first.
    pub fn includes(&self) -> &[Location] {
        &self.0.includes
    }

    /// Sets the place, unless there is one already.
    pub(crate) fn at(mut self, file: &SourceFile, offset: usize) -> Self {
        self.0.location.get_or_insert_with(|| Location::new(file, offset));
        self
    }

    pub(crate) fn also_at(mut self, label: &str, file: &SourceFile, offset: usize) -> Self {
        self.0.related = Some((label.to_owned(), Location::new(file, offset)));
        self
    }

    /// Says which part of the rules or data the message is about.
    pub(crate) fn within(mut self, part: &str) -> Self {
        self.0.message = format!("{part}: {}", self.0.message);
        self
    }

    /// Adds a way out to the message, if the error is of this kind.
    pub(crate) fn advise(mut self, kind: ErrorKind, advice: &str) -> Self {
        if self.kind() == kind {
            self.0.message.push_str(advice);
        }
        self
    }

    pub(crate) fn included_from(mut self, file: &SourceFile, offset: usize) -> Self {
        self.0.includes.push(Location::new(file, offset));
        self
    }
}

/// A longer chain of includes is shown without its middle.
const INCLUDES_SHOWN: usize = 8;

impl Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.location() {
            Some(location) => location.show(self.message(), f)?,
            None => f.write_str(&printable(self.message()))?,
        }
        if let Some((label, location)) = self.related() {
            f.write_str("\n")?;
            location.show(label, f)?;
        }
        let hidden = INCLUDES_SHOWN - 1..self.includes().len().saturating_sub(1);
        for (index, location) in self.includes().iter().enumerate() {
            if !hidden.contains(&index) {
                write!(f, "\nincluded from {location}")?;
            } else if index == hidden.start {
                write!(f, "\n... and {} more ...", hidden.len())?;
            }
        }
        Ok(())
    }
}

// `unwrap` and `main` print this form, so it is the readable one.
impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?}: {self}", self.kind())
    }
}

impl std::error::Error for Error {}

impl serde::ser::Error for Error {
    fn custom<T: Display>(message: T) -> Self {
        Self::new(ErrorKind::Data, message.to_string())
    }
}

/// A place in a template. It displays as `name:line:column`.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Location {
    template: String,
    line: usize,
    column: usize,
    before: String,
    after: String,
}

/// How many characters an excerpt keeps on each side of the place.
const EXCERPT_REACH: usize = 60;

impl Location {
    pub(crate) fn new(file: &SourceFile, offset: usize) -> Self {
        let (head, tail) = file.text.split_at(char_start(&file.text, offset));
        let before = head.rsplit('\n').next().unwrap_or_default();
        let after = tail.lines().next().unwrap_or_default();
        Self {
            template: file.name.to_string(),
            line: memchr::memchr_iter(b'\n', head.as_bytes()).count() + 1,
            column: before.chars().count() + 1,
            before: match before.char_indices().nth_back(EXCERPT_REACH) {
                Some((start, _)) => format!("...{}", &before[start..]),
                None => before.to_owned(),
            },
            after: shorten(after, EXCERPT_REACH),
        }
    }

    /// The file's path from the loader's root, or `<template>` for an inline one.
    pub fn template(&self) -> &str {
        &self.template
    }

    /// The line, from 1.
    pub fn line(&self) -> usize {
        self.line
    }

    /// The column in characters, from 1.
    pub fn column(&self) -> usize {
        self.column
    }

    /// The text of the line; of a long line, the part around the place.
    pub fn excerpt(&self) -> String {
        format!("{}{}", self.before, self.after)
    }

    fn show(&self, message: &str, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let line = self.line.to_string();
        let margin = " ".repeat(line.len());
        let indent = " ".repeat(printable(&self.before).chars().count());
        write!(f, "{self}: {}\n {line} | {}\n {margin} | {indent}^", printable(message), printable(&self.excerpt()))
    }
}

impl Display for Location {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}:{}", printable(&self.template), self.line, self.column)
    }
}

/// Where the character at this offset starts. Past the end, the end.
pub(crate) fn char_start(text: &str, offset: usize) -> usize {
    (0..=offset.min(text.len())).rfind(|&start| text.is_char_boundary(start)).unwrap_or(0)
}

/// At most `length` characters of the text, and `...` if there were more.
pub(crate) fn shorten(text: &str, length: usize) -> String {
    match text.char_indices().nth(length) {
        Some((end, _)) => format!("{}...", &text[..end]),
        None => text.to_owned(),
    }
}

/// Spells out control characters, so that a template or its data cannot drive the reader's terminal.
pub(crate) fn printable(text: &str) -> String {
    let mut shown = String::with_capacity(text.len());
    for character in text.chars() {
        match character {
            '\t' => shown.push(' '),
            '\n' => shown.push('\n'),
            _ if character.is_control() => shown.extend(character.escape_default()),
            _ => shown.push(character),
        }
    }
    shown
}
