//! The rules of HTML that hold for pages, for what rules write, and for built markup alike.

use std::fmt::Write;

use super::raw_text::Raw;
use crate::error::shorten;
use crate::escape::Escape;
use crate::{Error, ErrorKind, Result};

pub const DOCTYPE: &str = "<!DOCTYPE html>";

const VOID: [&str; 18] = [
    "area", "base", "basefont", "bgsound", "br", "col", "embed", "frame", "hr", "img", "input", "keygen", "link",
    "meta", "param", "source", "track", "wbr",
];

/// What an element can hold.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Holds {
    Nothing,
    Text,
    Raw(Raw),
    Markup,
}

impl Holds {
    pub fn of(name: &str) -> Self {
        match name {
            "title" | "textarea" => Self::Text,
            "script" => Self::Raw(Raw::Script),
            "style" => Self::Raw(Raw::Style),
            _ if VOID.contains(&name) => Self::Nothing,
            _ => Self::Markup,
        }
    }

    /// The error for putting more than this in an element.
    pub fn exceeded(self, name: &str, kind: ErrorKind) -> Error {
        match self {
            Self::Nothing => Error::new(kind, format!("`<{name}>` is a void element, so it can have no content")),
            _ => Error::new(kind, format!("`<{name}>` holds only text, so markup cannot be put in it")),
        }
    }
}

pub fn is_attribute_name(name: &str) -> bool {
    !name.is_empty() && !name.contains(|it: char| it.is_whitespace() || it.is_control() || "/>=\"'<".contains(it))
}

pub fn check_attribute_name(name: &str, kind: ErrorKind) -> Result<()> {
    if is_attribute_name(name) {
        return Ok(());
    }
    let name = shorten(name, 80);
    Err(Error::new(kind, format!("`{name}` cannot name an attribute; leave out white space, quotes and `/ = < >`")))
}

/// Checks what is between `<!--` and `-->`.
pub fn check_comment(text: &str, kind: ErrorKind) -> Result<()> {
    let starts = [">", "->"].into_iter().filter(|start| text.starts_with(start)).map(|start| ("start with", start));
    let holds = ["-->", "--!>", "<!--"].into_iter().filter(|part| text.contains(part)).map(|part| ("hold", part));
    match starts.chain(holds).chain(text.ends_with("<!-").then_some(("end in", "<!-"))).next() {
        Some((verb, part)) => Err(Error::new(kind, format!("a comment cannot {verb} `{part}`; break it with a space"))),
        None => Ok(()),
    }
}

/// An attribute whose value is known when the page is compiled, in its shortest form, after a space.
pub fn fixed_attribute(name: &str, value: &str) -> String {
    if value.is_empty() {
        return format!(" {name}");
    }
    let quote = if !value.contains(|it: char| it.is_whitespace() || "\"'=<>`".contains(it)) {
        ""
    } else if value.matches('"').count() > value.matches('\'').count() {
        "'"
    } else {
        "\""
    };
    let mut written = format!(" {name}={quote}");
    for character in value.chars() {
        match (character, quote) {
            ('&', _) => written.push_str("&amp;"),
            ('"', "\"") => written.push_str("&quot;"),
            ('\'', "'") => written.push_str("&apos;"),
            _ if character.is_control() => _ = write!(written, "&#{};", u32::from(character)),
            _ => written.push(character),
        }
    }
    written + quote
}

/// Writes an attribute whose value comes from data, after a space.
pub fn write_quoted_attribute(name: &str, value: &str, out: &mut String) {
    out.extend([" ", name, "=\""]);
    Escape::Attribute.write(value, out);
    out.push('"');
}
