//! The one escaper.

use serde::{Deserialize, Serialize};

/// How text is made safe for the place where it is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Escape {
    None,
    /// `&` `<`
    Text,
    /// `&` `<` `>`
    Angles,
    /// `&` `<` `"`
    Attribute,
    /// `&` `<` `>` `"`
    DoubleQuoted,
    /// `&` `<` `>` `'`
    SingleQuoted,
    /// `&` `<` `>` `"` `'`
    Html,
    /// As `Attribute`, and a `>` that would end a comment, given what has been written before it.
    Comment,
    /// Each byte outside `A-Z a-z 0-9 _ . -` as `%XX`.
    Url,
    /// As `Url`, but `~` is kept.
    Uri,
    /// For a quoted string in a script.
    Js,
}

const AMPERSAND: u8 = 1;
const LESS: u8 = 2;
const GREATER: u8 = 4;
const QUOTE: u8 = 8;
const APOSTROPHE: u8 = 16;

/// Which of the characters above each byte is, if any.
static SPECIAL: [u8; 256] = {
    let mut table = [0; 256];
    table[b'&' as usize] = AMPERSAND;
    table[b'<' as usize] = LESS;
    table[b'>' as usize] = GREATER;
    table[b'"' as usize] = QUOTE;
    table[b'\'' as usize] = APOSTROPHE;
    table
};

impl Escape {
    /// Appends the escaped text.
    #[inline]
    pub fn write(self, text: &str, out: &mut String) {
        match self {
            Self::None => out.push_str(text),
            Self::Text => markup(text, AMPERSAND | LESS, out),
            Self::Angles => markup(text, AMPERSAND | LESS | GREATER, out),
            Self::Attribute => markup(text, AMPERSAND | LESS | QUOTE, out),
            Self::DoubleQuoted => markup(text, AMPERSAND | LESS | GREATER | QUOTE, out),
            Self::SingleQuoted => markup(text, AMPERSAND | LESS | GREATER | APOSTROPHE, out),
            Self::Html => markup(text, AMPERSAND | LESS | GREATER | QUOTE | APOSTROPHE, out),
            Self::Comment => comment(text, out),
            Self::Url => percent(text, b"_.-", out),
            Self::Uri => percent(text, b"_.-~", out),
            Self::Js => script(text, out),
        }
    }

    pub fn apply(self, text: &str) -> String {
        let mut out = String::with_capacity(text.len());
        self.write(text, &mut out);
        out
    }
}

fn markup(text: &str, escaped: u8, out: &mut String) {
    let mut written = 0;
    for (index, byte) in text.bytes().enumerate() {
        if SPECIAL[usize::from(byte)] & escaped != 0 {
            out.push_str(&text[written..index]);
            match byte {
                b'&' => out.push_str("&amp;"),
                b'<' => out.push_str("&lt;"),
                b'>' => out.push_str("&gt;"),
                b'"' => out.push_str("&quot;"),
                _ => out.push_str("&#39;"),
            }
            written = index + 1;
        }
    }
    out.push_str(&text[written..]);
}

fn comment(text: &str, out: &mut String) {
    for (index, piece) in text.split('>').enumerate() {
        if index > 0 {
            let would_end = ["--", "--!"].iter().any(|ending| out.ends_with(ending));
            out.push_str(if would_end { "&gt;" } else { ">" });
        }
        Escape::Attribute.write(piece, out);
    }
}

fn percent(text: &str, kept: &[u8], out: &mut String) {
    let digit = |nibble: u8| char::from(b"0123456789ABCDEF"[usize::from(nibble)]);
    for byte in text.bytes() {
        if byte.is_ascii_alphanumeric() || kept.contains(&byte) {
            out.push(char::from(byte));
        } else {
            out.extend(['%', digit(byte >> 4), digit(byte & 15)]);
        }
    }
}

fn script(text: &str, out: &mut String) {
    for (index, character) in text.char_indices() {
        match character {
            '\\' | '\'' | '"' => out.extend(['\\', character]),
            '\n' | '\u{2028}' => out.push_str("\\n"),
            '\u{2029}' => out.push_str("\\n\\n"),
            '\r' => out.push_str("\\r"),
            '<' if text[index + 1..].starts_with(['/', '!']) => out.push_str("\\x3C"),
            _ => out.push(character),
        }
    }
}
