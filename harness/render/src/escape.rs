//! The one escaper.

use serde::{Deserialize, Serialize};

/// How text is made safe for the place where it is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[doc(hidden)]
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

#[doc(hidden)]
impl Escape {
    /// Appends the escaped text.
    #[inline(always)]
    pub fn write(self, text: &str, out: &mut String) {
        if self.may_change(text.as_bytes()) { self.rewrite(text, out) } else { out.push_str(text) }
    }

    #[inline(always)]
    pub(crate) fn may_change(self, text: &[u8]) -> bool {
        match self {
            Self::None => false,
            Self::Url | Self::Uri | Self::Js => true,
            _ => has_suspect(text),
        }
    }

    #[inline(never)]
    fn rewrite(self, text: &str, out: &mut String) {
        let escaped = match self {
            Self::Text => AMPERSAND | LESS,
            Self::Angles => AMPERSAND | LESS | GREATER,
            Self::Attribute => AMPERSAND | LESS | QUOTE,
            Self::DoubleQuoted => AMPERSAND | LESS | GREATER | QUOTE,
            Self::SingleQuoted => AMPERSAND | LESS | GREATER | APOSTROPHE,
            Self::Html => AMPERSAND | LESS | GREATER | QUOTE | APOSTROPHE,
            Self::None => return out.push_str(text),
            Self::Comment => return comment(text, out),
            Self::Url => return percent(text, false, out),
            Self::Uri => return percent(text, true, out),
            Self::Js => return script(text, out),
        };
        markup(text, escaped, out);
    }

    pub fn apply(self, text: &str) -> String {
        let mut out = String::with_capacity(text.len());
        self.write(text, &mut out);
        out
    }
}

fn markup(text: &str, escaped: u8, out: &mut String) {
    let (mut written, mut suspect) = (0, find_suspect(text.as_bytes(), 0));
    while let Some(index) = suspect {
        let byte = text.as_bytes()[index];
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
        suspect = find_suspect(text.as_bytes(), index + 1);
    }
    out.push_str(&text[written..]);
}

/// Whether any byte may be special. Pieces of a fixed size, which may overlap, are each tested at once.
#[inline(always)]
fn has_suspect(bytes: &[u8]) -> bool {
    if let Some(last) = bytes.last_chunk() {
        let mut rest = bytes;
        while let Some((piece, after @ [_, ..])) = rest.split_first_chunk() {
            if any_suspect(piece) {
                return true;
            }
            rest = after;
        }
        any_suspect(last)
    } else if let (Some(first), Some(last)) = (bytes.first_chunk(), bytes.last_chunk()) {
        suspects(u64::from_le_bytes(*first)) | suspects(u64::from_le_bytes(*last)) != 0
    } else if let (Some(first), Some(last)) = (bytes.first_chunk(), bytes.last_chunk()) {
        suspects(u64::from(u32::from_le_bytes(*first)) << 32 | u64::from(u32::from_le_bytes(*last))) != 0
    } else {
        bytes.iter().any(|&byte| SPECIAL[usize::from(byte)] != 0)
    }
}

/// The test of `suspects`, in a form that compiles to vector instructions.
#[inline(always)]
fn any_suspect(piece: &[u8; 16]) -> bool {
    piece.iter().fold(false, |found, byte| found | (byte | 2 == b'>') | (byte | 5 == b'\''))
}

/// The next byte that may be special, looking at eight at a time.
#[inline(always)]
fn find_suspect(bytes: &[u8], mut from: usize) -> Option<usize> {
    let Some(last) = bytes.last_chunk() else {
        return (from..bytes.len()).find(|&index| SPECIAL[usize::from(bytes[index])] != 0);
    };
    while let Some(word) = bytes.get(from..)?.first_chunk() {
        if let Some(index) = suspect_in(u64::from_le_bytes(*word)) {
            return Some(from + index);
        }
        from += 8;
    }
    let seen = 8 - (bytes.len() - from) as u32;
    suspect_in(u64::from_le_bytes(*last).checked_shr(8 * seen)?).map(|index| from + index)
}

#[inline(always)]
fn suspect_in(word: u64) -> Option<usize> {
    Some(suspects(word)).filter(|&found| found != 0).map(|found| found.trailing_zeros() as usize / 8)
}

/// The lowest bit that is set is in the first byte that may be special.
///
/// Two tests cover all five: `<` and `>` differ in one bit, and `"`, `&` and `'` in two, which lets in only `#`.
#[inline(always)]
fn suspects(word: u64) -> u64 {
    let each = |byte: u8| u64::from_le_bytes([byte; 8]);
    let zero_bytes = |word: u64| word.wrapping_sub(each(1)) & !word & each(0x80);
    zero_bytes((word | each(2)) ^ each(b'>')) | zero_bytes((word | each(5)) ^ each(b'\''))
}

#[inline(never)]
fn comment(text: &str, out: &mut String) {
    for (index, piece) in text.split('>').enumerate() {
        if index > 0 {
            let would_end = ["--", "--!"].iter().any(|ending| out.ends_with(ending));
            out.push_str(if would_end { "&gt;" } else { ">" });
        }
        Escape::Attribute.write(piece, out);
    }
}

#[inline(never)]
fn percent(text: &str, keeps_tilde: bool, out: &mut String) {
    static KEPT: [bool; 256] = {
        let (mut table, mut byte) = ([false; 256], 0_u8);
        while byte.is_ascii() {
            table[byte as usize] = byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'.' | b'-');
            byte += 1;
        }
        table
    };
    // The mask tells the compiler that it is one byte of UTF-8.
    let digit = |nibble: u8| char::from(b"0123456789ABCDEF"[usize::from(nibble)] & 0x7F);
    let mut written = 0;
    for (index, byte) in text.bytes().enumerate() {
        if !KEPT[usize::from(byte)] && (byte != b'~' || !keeps_tilde) {
            // What is kept is ASCII, so a piece of it is whole characters.
            if written < index {
                out.push_str(&text[written..index]);
            }
            out.push('%');
            out.push(digit(byte >> 4));
            out.push(digit(byte & 15));
            written = index + 1;
        }
    }
    out.push_str(&text[written..]);
}

#[inline(never)]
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
