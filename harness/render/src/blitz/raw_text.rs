//! `script` and `style`. Their content cannot be escaped, so it is checked: it must not end them, or what they are in.

use memchr::memchr2_iter;
use serde::{Deserialize, Serialize};

use super::Surroundings;
use crate::escape::Escape;
use crate::markup::{find_closer, is_closer};
use crate::program::{BlockId, Operation};
use crate::run::Run;
use crate::{Error, ErrorKind, Result};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Raw {
    Script,
    Style,
}

/// Where a browser has come to in a script.
#[derive(Clone, Copy, PartialEq, Eq)]
enum State {
    Plain,
    Comment,
    /// After `<!--` and `<script`, the next `</script>` does not end the element.
    Nested,
}

impl Raw {
    /// The offset of the end tag, in text that follows the start tag.
    pub fn end(self, text: &str) -> Option<usize> {
        match self {
            Self::Script => script_end(text).ok(),
            Self::Style => find_closer(text, "style"),
        }
    }

    pub fn check(self, content: &str, kind: ErrorKind) -> Result<()> {
        match self {
            Self::Style => refuse_closer(content, "style", kind),
            Self::Script => match script_end(content) {
                Ok(_) => Err(ends_early("script", kind)),
                Err(State::Nested) => {
                    let message = "`<!--` and then `<script` would keep `<script>` from ending; write `\\x3C!--`";
                    Err(Error::new(kind, message))
                }
                Err(_) => Ok(()),
            },
        }
    }
}

/// The offset of the end tag, or else the state at the end of the text.
fn script_end(text: &str) -> Result<usize, State> {
    let opens = |rest: &str| {
        let split = rest.as_bytes().split_at_checked("<script".len());
        matches!(split, Some((tag, [next, ..]))
            if tag.eq_ignore_ascii_case(b"<script") && (next.is_ascii_whitespace() || b"/>".contains(next)))
    };
    let mut state = State::Plain;
    for offset in memchr2_iter(b'<', b'-', text.as_bytes()) {
        let rest = &text[offset..];
        state = match state {
            State::Nested if is_closer(rest, "script") => State::Comment,
            _ if is_closer(rest, "script") => return Ok(offset),
            _ if rest.starts_with("-->") => State::Plain,
            State::Plain if rest.starts_with("<!--") => State::Comment,
            State::Comment if opens(rest) => State::Nested,
            same => same,
        };
    }
    Err(state)
}

pub fn refuse_closer(content: &str, name: &str, kind: ErrorKind) -> Result<()> {
    find_closer(content, name).map_or(Ok(()), |_| Err(ends_early(name, kind)))
}

fn ends_early(name: &str, kind: ErrorKind) -> Error {
    Error::new(kind, format!("`</{name}` in the new content would end `<{name}>` early; write `<\\/{name}`"))
}

/// Writes the content that rules give a `script` or `style`. It is checked whole, as a loop may write it in pieces.
#[derive(Debug, Serialize, Deserialize)]
pub struct RawText {
    pub(super) element: Raw,
    pub(super) surroundings: Surroundings,
    pub(super) content: BlockId,
}

impl Operation for RawText {
    fn reads_maps(&self) -> bool {
        false
    }

    fn run<'a>(&'a self, run: &mut Run<'a>, out: &mut String) -> Result<()> {
        let (content, surroundings) = (run.capture(self.content, out)?, self.surroundings.within(run));
        if surroundings.is_foreign() {
            Escape::Text.write(&content, out);
        } else {
            self.element.check(&content, ErrorKind::Data)?;
            surroundings.check(&content)?;
            surroundings.check_raw(self.element, &content)?;
            out.push_str(&content);
        }
        Ok(())
    }
}
