//! What copying a table from a page or another system leaves in its text.

use crate::text;
use std::borrow::Cow;

use crate::source::{Fault, Span};

pub const FENCE: &str = "```";

pub fn fenced() -> Fault {
    Span::at(0).fault("the file was pasted with its Markdown fence; remove this line and the last")
}

/// Parses the text. Where that fails on what pasting from a page or a document leaves, the fault says so.
pub fn explained<T>(text: &str, parse: fn(&str) -> Result<T, Fault>) -> Result<T, Fault> {
    parse(text).map_err(|mut fault| {
        if text.starts_with(FENCE) {
            return fenced();
        }
        // A parser may only stumble on the next line.
        let (before, after) = text.split_at(text::boundary(text, fault.span.start));
        let near = before.rsplit('\n').take(2).chain(after.split('\n').take(1));
        let stray = near.flat_map(|line| line.chars().take(200)).find_map(|c| match c {
            '\u{A0}' => Some("a no-break space"),
            '“' | '”' => Some("a curly quote"),
            _ => None,
        });
        fault.message.extend(stray.map(|stray| format!(". There is {stray} nearby, which may need to be a plain one")));
        fault
    })
}

/// The text with LF for each CR that ends a line alone, which not every parser takes. No offset moves.
pub fn without_lone_returns(text: &str) -> Cow<'_, str> {
    if !text.contains('\r') {
        return Cow::Borrowed(text);
    }
    Cow::Owned(text.split("\r\n").map(|line| line.replace('\r', "\n")).collect::<Vec<_>>().join("\r\n"))
}
