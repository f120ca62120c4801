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
    #[inline]
    pub fn write(self, text: &str, out: &mut String) {
        let escaped = match self {
            Self::Text => AMPERSAND | LESS,
            Self::Angles => AMPERSAND | LESS | GREATER,
            Self::Attribute => AMPERSAND | LESS | QUOTE,
            Self::DoubleQuoted => AMPERSAND | LESS | GREATER | QUOTE,
            Self::SingleQuoted => AMPERSAND | LESS | GREATER | APOSTROPHE,
            Self::Html => AMPERSAND | LESS | GREATER | QUOTE | APOSTROPHE,
            Self::None => return out.push_str(text),
            Self::Comment => return comment(text, out),
            Self::Url => return percent(text, b"_.-", out),
            Self::Uri => return percent(text, b"_.-~", out),
            Self::Js => return script(text, out),
        };
        match find_suspect(text.as_bytes(), 0) {
            Some(first) => markup(text, first, escaped, out),
            None => out.push_str(text),
        }
    }

    /// A quick test. If it fails, the text may or may not change.
    #[inline(always)]
    pub fn surely_keeps(self, text: &str) -> bool {
        match self {
            Self::None => true,
            Self::Url | Self::Uri | Self::Js => false,
            _ => !has_suspect(text.as_bytes()),
        }
    }

    pub fn apply(self, text: &str) -> String {
        let mut out = String::with_capacity(text.len());
        self.write(text, &mut out);
        out
    }
}

#[inline(never)]
fn markup(text: &str, first: usize, escaped: u8, out: &mut String) {
    let (mut written, mut suspect) = (0, Some(first));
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

#[inline(always)]
fn has_suspect(bytes: &[u8]) -> bool {
    let Some(last) = bytes.last_chunk() else { return find_suspect(bytes, 0).is_some() };
    let mut words = bytes[..bytes.len() - 1].chunks_exact(8).filter_map(<[u8]>::first_chunk);
    suspect_in(u64::from_le_bytes(*last)).is_some() || words.any(|word| suspect_in(u64::from_le_bytes(*word)).is_some())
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

/// Two tests cover all five: `<` and `>` differ in one bit, and `"`, `&` and `'` in two, which lets in only `#`.
#[inline(always)]
fn suspect_in(word: u64) -> Option<usize> {
    let each = |byte: u8| u64::from_le_bytes([byte; 8]);
    let zero_bytes = |word: u64| word.wrapping_sub(each(1)) & !word & each(0x80);
    let found = zero_bytes((word | each(2)) ^ each(b'>')) | zero_bytes((word | each(5)) ^ each(b'\''));
    (found != 0).then(|| found.trailing_zeros() as usize / 8)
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
