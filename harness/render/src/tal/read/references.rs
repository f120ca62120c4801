//! Decodes references so that a decoded character is never taken for syntax.
//!
//! Expressions are parsed after decoding, from *shielded* text. In that, each `&`, and each ASCII character that was
//! written by number, is `&` and two hexadecimal digits. Whatever a parser keeps of it, it must [`reveal`].

use std::fmt::Write;

use crate::markup::reference::{self, Entities};

/// Where the text is, which decides what is decoded.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Setting {
    /// Text and attribute values.
    Content,
    /// Comments and instructions, in which `&amp;` and the other four names of XML stay.
    Aside,
}

/// Decodes and shields.
pub fn shield(raw: &str, entities: Entities, setting: Setting) -> String {
    let mut shielded = String::with_capacity(raw.len());
    let mut rest = raw;
    while let Some(start) = rest.find('&') {
        shielded.push_str(&rest[..start]);
        rest = &rest[start..];
        let is_numbered = rest.starts_with("&#");
        let found = reference::parse(rest, entities).filter(|(text, _)| {
            // Only the five names of XML stand for ASCII.
            is_numbered || setting == Setting::Content || !text.is_ascii()
        });
        let (decoded, length) = found.unwrap_or(("&".into(), 1));
        match *decoded.as_bytes() {
            // A reference may be the only way to put quotes around an argument.
            [b'"' | b'\''] => shielded.push_str(&decoded),
            [byte] if is_numbered || byte == b'&' => _ = write!(shielded, "&{byte:02X}"),
            _ => shielded.push_str(&decoded),
        }
        rest = &rest[length..];
    }
    shielded + rest
}

/// Shields text that has no references.
pub fn shield_plain(text: &str) -> String {
    text.replace('&', "&26")
}

pub fn reveal(shielded: &str) -> String {
    let mut pieces = shielded.split('&');
    let mut text = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        let (digits, rest) = piece.split_at_checked(2).unwrap_or(("", piece));
        text.extend(u8::from_str_radix(digits, 16).map(char::from));
        text.push_str(rest);
    }
    text
}

pub fn decode(raw: &str, entities: Entities, setting: Setting) -> String {
    reveal(&shield(raw, entities, setting))
}

/// For the content of a comment, which decoding must not end.
pub fn decode_comment(raw: &str, entities: Entities) -> String {
    decode(raw, entities, Setting::Aside).replace("-->", "--&gt;").replace("--!>", "--!&gt;")
}

/// For a doctype or an instruction that is copied. A reference to a character that could end it stays as written.
pub fn decode_declaration(raw: &str, entities: Entities) -> String {
    let mut shielded = String::new();
    for (index, piece) in raw.split('&').enumerate() {
        let piece = if index == 0 { piece.to_owned() } else { format!("&{piece}") };
        let is_markup =
            reference::parse(&piece, entities).is_some_and(|(it, _)| it.contains(['<', '>', '"', '\'', '?']));
        shielded += &if is_markup { shield_plain(&piece) } else { shield(&piece, entities, Setting::Aside) };
    }
    reveal(&shielded)
}
