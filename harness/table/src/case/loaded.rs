//! Reading the files that a row names, and what an expected file would hold if it were right.

use std::io::ErrorKind;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::load::{Load, Precedence, Purpose};
use super::{Case, Check};
use crate::encoding::Encoding;
use crate::format::{self, Refusal};
use crate::key::Target;
use crate::matcher::{Convention, Like, Loose, Matcher, Mismatch};
use crate::source::{self, Span};
use crate::text;
use crate::value::compare::{self, Likeness};
use crate::value::node::Node;
use crate::value::{Content, Untyped, Value, json};

/// What a row's result is, which says how a file that holds it is read.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum ResultKind {
    /// A function's: of any type.
    Returned,
    /// A command's output, less one final newline.
    Printed,
    /// A command's output, read as data.
    Parsed,
}

/// The file in which a check's value is kept.
#[derive(Debug, Clone)]
pub struct ExpectedFile {
    /// The check's place among the row's.
    pub check: usize,
    /// As the row names it.
    pub name: String,
    /// Where it is.
    pub path: PathBuf,
    /// What it held when it was read. `None` if it could not be.
    pub stored: Option<Vec<u8>>,
    purpose: Purpose,
    kind: ResultKind,
    reads_crlf_as_lf: bool,
}

/// The check of a file that could not be read. It holds for nothing.
#[derive(Debug)]
struct Unread(String);

impl Loose for Unread {
    fn mismatch(&self, _: &Value) -> Option<Mismatch> {
        Some(format!("cannot be checked: {}", self.0).into())
    }

    fn describe(&self) -> String {
        "no file".to_owned()
    }
}

impl Case {
    /// Reads the files of `load`, from the table's folder.
    pub(crate) fn load_files(&mut self, folder: &Path, kind: ResultKind) {
        let loads = std::mem::take(&mut self.loads);
        for Load { purpose, path: name, span } in &loads {
            let path = folder.join(name);
            match (purpose, read(&path, name)) {
                (Purpose::Given(..) | Purpose::Stdin, Err(cause)) => self.fault = Some(cause),
                (Purpose::Stdin, Ok(bytes)) => self.inputs.stdin = Some(bytes),
                (Purpose::Given(steps, precedence), Ok(bytes)) => {
                    let given = self.inputs.given.get_or_insert(Value::Null);
                    if let Err(cause) = put(given, steps, value_of(name, bytes), *precedence) {
                        self.fault = Some(format!("cannot load `{name}`: {cause}"));
                    }
                }
                (Purpose::Equals(target) | Purpose::Like(target, _), stored) => {
                    let (check, name, purpose) = (self.checks.len(), name.clone(), purpose.clone());
                    let mut file = ExpectedFile {
                        check,
                        name,
                        path,
                        stored: None,
                        purpose,
                        kind,
                        reads_crlf_as_lf: self.reads_crlf_as_lf,
                    };
                    let matcher = match &stored {
                        Ok(bytes) => file.matcher(bytes),
                        Err(cause) => Matcher::Loose(Arc::new(Unread(cause.clone()))),
                    };
                    file.stored = stored.ok();
                    self.checks.push(Check { target: *target, matcher, span: *span });
                    self.expected_files.push(file);
                }
            }
        }
        self.loads = loads;
    }

    /// Makes the checks what they are now that some expected files have new content.
    pub fn note_written<'a>(&mut self, content_of: &dyn Fn(&ExpectedFile) -> Option<&'a [u8]>) {
        for file in &self.expected_files {
            if let Some((check, content)) = self.checks.get_mut(file.check).zip(content_of(file)) {
                check.matcher = file.matcher(content);
            }
        }
    }

    /// The file that holds this check's value, if one does.
    pub fn expected_file(&self, check: usize) -> Option<&ExpectedFile> {
        self.expected_files.iter().find(|file| file.check == check)
    }
}

fn read(path: &Path, name: &str) -> Result<Vec<u8>, String> {
    source::read_plain_file(path).map_err(|error| match path.symlink_metadata() {
        Err(cause) if cause.kind() == ErrorKind::NotFound => format!("there is no file `{name}`"),
        _ => format!("`{name}`: {}", error.message()),
    })
}

/// A file's content: its text, with the data that it spells if its name says that it does.
fn value_of(name: &str, bytes: Vec<u8>) -> Value {
    let data = format::of_data(name).map(|format| {
        let (text, _) = Encoding::decode(bytes.clone(), name).map_err(|error| error.to_string())?;
        let line = |span: Span| text.as_bytes().iter().take(span.start).filter(|&&byte| byte == b'\n').count() + 1;
        format.tree(&text).map_err(|fault| format!("{name}:{}: {}", line(fault.span), fault.message))
    });
    let (text, content) = match (String::from_utf8(bytes), data) {
        (Ok(text), None) => (text, Content::Text),
        (Ok(text), Some(Ok(data))) => (text, Content::Data(data.into_value())),
        (Ok(text), Some(Err(cause))) => (text, Content::BadData(cause)),
        (Err(_), Some(Ok(data))) => return data.into_value(),
        (Err(error), _) => (text::from_bytes(error.as_bytes()).into_owned(), Content::Binary(error.into_bytes())),
    };
    Value::Untyped(Untyped::of_file(text, content))
}

/// Puts a file's content at the place in `given` that the steps lead to.
fn put(given: &mut Value, steps: &[String], content: Value, precedence: Precedence) -> Result<(), &'static str> {
    if matches!(given.structure(), Value::Map(_)) {
        *given = given.structure().clone();
    } else if given.is_null() && !steps.is_empty() {
        *given = Value::Map(Vec::new());
    }
    match (given, steps) {
        (Value::Map(entries), [step, rest @ ..]) => {
            let place = entries.iter().position(|(key, _)| key == step).unwrap_or(entries.len());
            entries.extend((place == entries.len()).then(|| (step.clone(), Value::Null)));
            return put(&mut entries[place].1, rest, content, precedence);
        }
        (_, [_, ..]) => return Err("`given` is not a map there, so it has no fields"),
        (written @ Value::Map(_), []) if matches!(content.structure(), Value::Map(_)) => {
            let [own, file] = [&*written, content.structure()].map(|it| Node::from_value(it.clone(), Span::default()));
            *written = if precedence == Precedence::File { file.over(&own) } else { own.over(&file) }.into_value();
        }
        (Value::Map(_), []) if precedence == Precedence::Written => {
            return Err("it holds no map, so it cannot merge with the one that `given` has");
        }
        (written, []) => *written = content,
    }
    Ok(())
}

impl ExpectedFile {
    /// Whether the file has a final newline that its value lacks.
    fn ends_line(&self) -> bool {
        self.kind == ResultKind::Printed && self.purpose.target() == Some(Target::Result)
    }

    /// The check that the file would be, with these bytes in it.
    fn matcher(&self, bytes: &[u8]) -> Matcher {
        let bytes = if self.reads_crlf_as_lf { &text::with_line_feeds(bytes) } else { bytes };
        let bytes = bytes.strip_suffix(b"\n").filter(|_| self.ends_line()).unwrap_or(bytes).to_vec();
        Matcher::Equals(match (&self.purpose, self.kind) {
            (&Purpose::Like(_, convention), _) => {
                let pattern = text::from_bytes(&bytes).into_owned();
                return Matcher::Loose(Arc::new(Like { pattern, convention }));
            }
            (Purpose::Equals(Target::Result), ResultKind::Returned) => value_of(&self.name, bytes),
            (Purpose::Equals(Target::Result), ResultKind::Parsed) => {
                let name =
                    if format::of_data(&self.name).is_some() { &self.name } else { &format!("{}.json", self.name) };
                match value_of(name, bytes) {
                    Value::Untyped(file) => match file.content() {
                        Some(Content::Data(data)) => data.clone(),
                        Some(Content::BadData(cause)) => return Matcher::Loose(Arc::new(Unread(cause.clone()))),
                        _ => Value::Untyped(file),
                    },
                    data => data,
                }
            }
            _ => String::from_utf8(bytes).map_or_else(|error| Value::Printed(error.into_bytes()), Value::Text),
        })
    }

    /// The content with which the check would hold for `actual`. It has been read back.
    pub fn mended(&self, old: &Matcher, actual: &Value) -> Result<Vec<u8>, Refusal> {
        let is_data = self.kind == ResultKind::Parsed && self.purpose == Purpose::Equals(Target::Result);
        let line_end: &[u8] = if self.ends_line() { b"\n" } else { b"" };
        let content = match (&self.purpose, actual.as_text().filter(|_| !is_data)) {
            (&Purpose::Like(_, convention), _) => {
                [self.pattern(old, actual, convention)?.as_bytes(), line_end].concat()
            }
            // A command that printed nothing leaves an empty file.
            (_, Some(text)) if text.is_empty() => Vec::new(),
            (_, Some(_)) => [&*actual.as_bytes().unwrap_or_default(), line_end].concat(),
            (_, None) => self.data(old, actual)?,
        };
        match self.matcher(&content).mismatch(actual) {
            None => Ok(content),
            Some(_) => Err(format!("`{}` would not give the value back as it is; use `snapshot`", self.name)),
        }
    }

    fn pattern(&self, old: &Matcher, actual: &Value, convention: Convention) -> Result<String, Refusal> {
        let fresh = Like { pattern: "\0".to_owned(), convention };
        let old: &dyn Loose = match old {
            Matcher::Loose(old) if self.stored.is_some() => &**old,
            _ => &fresh,
        };
        let (_, pattern) = old.mended(actual).ok_or("only UTF-8 text can be `like` a file")?;
        Ok(pattern.to_plain().into_owned())
    }

    fn data(&self, old: &Matcher, actual: &Value) -> Result<Vec<u8>, Refusal> {
        if let (Matcher::Equals(Value::Untyped(old)), Some(bytes)) = (old, actual.as_byte_list()) {
            // Any list of small numbers could be bytes, so something more must say that these are.
            let is_text = std::str::from_utf8(&bytes).is_ok_and(|new| !new.is_empty() && text::printable(new) == new);
            if old.holds_bytes() && (is_text || matches!(old.content(), Some(Content::Binary(_)))) {
                return Ok(bytes);
            }
        }
        let actual = match old {
            // Aligned, a map keeps its written order.
            Matcher::Equals(old) => compare::aligned(old, actual, Likeness::Exact),
            _ => actual.clone(),
        };
        let text = match format::of_data(&self.name) {
            Some(format) => format.spell(&actual)?,
            None => json::pretty(&actual),
        };
        Ok((text + "\n").into_bytes())
    }
}
