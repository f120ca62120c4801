//! `script` and `style`. Their content cannot be escaped, so it is checked: it must not end them, or what they are in.

use std::mem;

use memchr::memchr2_iter;
use serde::{Deserialize, Serialize};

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

fn refuse_closer(content: &str, name: &str, kind: ErrorKind) -> Result<()> {
    find_closer(content, name).map_or(Ok(()), |_| Err(ends_early(name, kind)))
}

fn ends_early(name: &str, kind: ErrorKind) -> Error {
    Error::new(kind, format!("`</{name}` in the new content would end `<{name}>` early; write `<\\/{name}`"))
}

/// The elements that change how a browser reads a `script` or `style` inside them. In the first two it looks for
/// tags there. In the rest it looks for nothing but their own end tag.
const NOTABLE: [&str; 7] = ["svg", "math", "noscript", "iframe", "noembed", "noframes", "xmp"];

/// Which of the notable elements a place is in.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Surroundings(u8);

impl Surroundings {
    pub(super) fn inside(self, name: &str) -> Self {
        NOTABLE.iter().position(|notable| *notable == name).map_or(self, |index| Self(self.0 | 1 << index))
    }

    pub(super) fn and(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    /// Whether this is in `svg` or `math`.
    pub(super) fn is_foreign(self) -> bool {
        self.0 & 0b11 != 0
    }

    /// Refuses content that would end one of these elements.
    pub(super) fn check(self, content: &str) -> Result<()> {
        let mut around = NOTABLE.iter().enumerate().skip(2).filter(|(index, _)| self.0 & 1 << index != 0);
        around.try_for_each(|(_, name)| refuse_closer(content, name, ErrorKind::Data))
    }
}

/// Writes the content that rules give a `script` or `style`. It is checked whole, as a loop may write it in pieces.
#[derive(Debug, Serialize, Deserialize)]
pub struct RawText {
    pub(super) element: Raw,
    pub(super) surroundings: Surroundings,
    pub(super) content: BlockId,
}

impl Operation for RawText {
    fn run<'a>(&'a self, run: &mut Run<'a>, out: &mut String) -> Result<()> {
        let (content, surroundings) = (run.capture(self.content, out)?, self.surroundings.and(run.surroundings));
        if surroundings.is_foreign() {
            Escape::Text.write(&content, out);
        } else {
            self.element.check(&content, ErrorKind::Data)?;
            surroundings.check(&content)?;
            out.push_str(&content);
        }
        Ok(())
    }
}

/// Tells a sub-template, which was compiled on its own, where it has landed.
#[derive(Debug, Serialize, Deserialize)]
pub struct Surrounded {
    pub(super) surroundings: Surroundings,
    pub(super) body: BlockId,
}

impl Operation for Surrounded {
    fn run<'a>(&'a self, run: &mut Run<'a>, out: &mut String) -> Result<()> {
        let inner = self.surroundings.and(run.surroundings);
        let outer = mem::replace(&mut run.surroundings, inner);
        let result = run.block(self.body, out);
        run.surroundings = outer;
        result
    }
}
