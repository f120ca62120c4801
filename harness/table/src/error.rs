//! Why a table cannot be read, or a run cannot start.

use std::fmt;

use unicode_width::UnicodeWidthStr;

use crate::text;

/// A table that cannot be read, or a run that cannot be carried out. A failing row is not an error.
///
/// It prints as one line that starts with the place; `{:#}` adds the excerpt.
pub struct Error(Box<Facts>);

struct Facts {
    kind: ErrorKind,
    message: String,
    place: Option<Place>,
    /// The reader of standard output has left, as `head` does, and needs no telling.
    is_unheard: bool,
}

/// The kinds of [`Error`].
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A table has a mistake in it.
    Table,
    /// A file holds something other than a table.
    NotATable,
    /// A wrong call: a bad flag, a path with no rows, a table with no subject.
    Usage,
    /// A file could not be read or written, or a process could not be started.
    Io,
}

/// Where in a file something is wrong.
pub(crate) struct Place {
    pub file: String,
    pub line: Option<usize>,
    pub excerpt: Option<Excerpt>,
}

/// A line of a file, cut in two at the fault.
pub(crate) struct Excerpt {
    pub before: String,
    pub after: String,
}

// The hidden functions are for playtable's other crates, and no part of its API.
impl Error {
    #[doc(hidden)]
    pub fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        Self(Box::new(Facts { kind, message: message.into(), place: None, is_unheard: false }))
    }

    #[doc(hidden)]
    pub fn usage(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Usage, message)
    }

    /// `action` completes "cannot …".
    #[doc(hidden)]
    pub fn io(action: impl fmt::Display, cause: impl fmt::Display) -> Self {
        Self::new(ErrorKind::Io, format!("cannot {action}: {cause}"))
    }

    #[doc(hidden)]
    pub fn printing(cause: std::io::Error) -> Self {
        let mut error = Self::io("print", &cause);
        error.0.is_unheard = cause.kind() == std::io::ErrorKind::BrokenPipe;
        error
    }

    #[doc(hidden)]
    pub fn is_unheard(&self) -> bool {
        self.0.is_unheard
    }

    pub(crate) fn at(mut self, place: Place) -> Self {
        self.0.place = Some(place);
        self
    }

    #[doc(hidden)]
    pub fn in_file(self, file: &str) -> Self {
        self.at(Place { file: file.to_owned(), line: None, excerpt: None })
    }

    /// What kind of error this is.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// What is wrong, without the place.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// The file at fault, if one is.
    pub fn file(&self) -> Option<&str> {
        self.0.place.as_ref().map(|place| place.file.as_str())
    }

    /// The line at fault, from 1.
    pub fn line(&self) -> Option<usize> {
        self.0.place.as_ref()?.line
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let message = text::printable(&self.0.message);
        let Some(place) = &self.0.place else { return f.write_str(&message) };
        let file = text::one_line(&place.file);
        let Some(line) = place.line else { return write!(f, "{file}: {message}") };
        write!(f, "{file}:{line}: {message}")?;
        if let Some(excerpt) = place.excerpt.as_ref().filter(|_| f.alternate()) {
            let (before, after) = (text::one_line(&excerpt.before), text::one_line(&excerpt.after));
            let margin = " ".repeat(line.to_string().len());
            write!(f, "\n  {line} | {before}{after}\n  {margin} | {}^", " ".repeat(before.width()))?;
        }
        Ok(())
    }
}

// `unwrap` and `?` in a test show this form, so it is the readable one.
impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{self:#}")
    }
}

impl std::error::Error for Error {}
