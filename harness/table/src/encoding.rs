//! From a file's bytes to text, and back to the same bytes.
//!
//! encoding_rs would add seconds to each user's clean build, for three encodings of which it writes one.

use std::collections::HashSet;

use crate::error::Place;
use crate::{Error, ErrorKind};

const MARK: &str = "\u{FEFF}";

/// Windows-1252 from 0x80 to 0x9F. Every other byte is the character of its own number.
const WINDOWS_EXTRAS: &str = "€\u{81}‚ƒ„…†‡ˆ‰Š‹Œ\u{8D}Ž\u{8F}\u{90}‘’“”•–—˜™š›œ\u{9D}žŸ";

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
enum Charset {
    #[default]
    Utf8,
    Utf16Le,
    Utf16Be,
    Windows1252,
}

/// How a file spells its characters.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Encoding {
    charset: Charset,
    has_mark: bool,
}

impl Encoding {
    /// The text, without its byte-order mark. Messages call the file `label`.
    pub fn decode(mut bytes: Vec<u8>, label: &str) -> Result<(String, Self), Error> {
        let refuse = |line, message: &str| {
            let place = Place { file: label.to_owned(), line, excerpt: None };
            Error::new(ErrorKind::Table, format!("{message}; save the file as UTF-8")).at(place)
        };
        if bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(b"\xD0\xCF\x11\xE0") {
            return Err(refuse(None, "this is an archive, not text (a workbook's name ends in .xlsx or .ods)"));
        }
        let (charset, mark_length) = match bytes[..] {
            [0xEF, 0xBB, 0xBF, ..] => (Charset::Utf8, 3),
            [0xFF, 0xFE, ..] => (Charset::Utf16Le, 2),
            [0xFE, 0xFF, ..] => (Charset::Utf16Be, 2),
            // A table starts with ASCII, so in UTF-16 every other byte of its start is zero.
            [1..=255, 0, 1..=255, 0, ..] => (Charset::Utf16Le, 0),
            [0, 1..=255, 0, 1..=255, ..] => (Charset::Utf16Be, 0),
            _ => (Charset::Utf8, 0),
        };
        bytes.drain(..mark_length);
        let encoding = Self { charset, has_mark: mark_length > 0 };
        if charset != Charset::Utf8 {
            let text =
                from_utf16(&bytes, if charset == Charset::Utf16Le { u16::from_le_bytes } else { u16::from_be_bytes });
            let text = text.filter(|text| !text.starts_with('\0'));
            return Ok((text.ok_or_else(|| refuse(None, "this is neither UTF-8 nor UTF-16"))?, encoding));
        }
        let error = match String::from_utf8(bytes) {
            Ok(text) => return Ok((text, encoding)),
            Err(error) => error,
        };
        let bytes = error.as_bytes();
        let line = 1 + bytes[..error.utf8_error().valid_up_to()].iter().filter(|&&byte| byte == b'\n').count();
        // Read as Windows-1252, the part that is UTF-8 would be garbled.
        if encoding.has_mark || bytes.utf8_chunks().any(|chunk| !chunk.valid().is_ascii()) {
            return Err(refuse(Some(line), "this line is not UTF-8: the file mixes encodings, or is in a code page"));
        }
        let text: String = bytes.iter().copied().map(windows_char).collect();
        if text.contains(|c| matches!(c, '\0' | '\u{80}'..='\u{9F}')) || is_other_script(bytes) {
            return Err(refuse(Some(line), "this is neither UTF-8 nor Windows-1252"));
        }
        Ok((text, Self { charset: Charset::Windows1252, has_mark: false }))
    }

    /// Whether it is the one that any bytes could be taken for.
    pub fn is_windows_1252(self) -> bool {
        self.charset == Charset::Windows1252
    }

    /// The bytes of a file that holds `text`, byte-order mark included, or why there are none.
    pub fn encode(self, text: &str) -> Result<Vec<u8>, String> {
        let text = format!("{}{text}", if self.has_mark { MARK } else { "" });
        let in_utf16 = |bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect();
        match self.charset {
            Charset::Utf8 => Ok(text.into_bytes()),
            Charset::Utf16Le => Ok(in_utf16(u16::to_le_bytes)),
            Charset::Utf16Be => Ok(in_utf16(u16::to_be_bytes)),
            Charset::Windows1252 => {
                let bytes: Option<Vec<u8>> = text.chars().map(windows_byte).collect();
                bytes.ok_or_else(|| {
                    "the file is in windows-1252, which cannot spell the value; save it as UTF-8".to_owned()
                })
            }
        }
    }
}

fn from_utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Option<String> {
    let pairs = (bytes.len() % 2 == 0).then(|| bytes.chunks_exact(2))?;
    char::decode_utf16(pairs.map(|pair| unit([pair[0], pair[1]]))).collect::<Result<_, _>>().ok()
}

fn windows_char(byte: u8) -> char {
    byte.checked_sub(0x80).and_then(|place| WINDOWS_EXTRAS.chars().nth(place.into())).unwrap_or(byte.into())
}

fn windows_byte(c: char) -> Option<u8> {
    u8::try_from(c).into_iter().chain(0x80..0xA0).find(|&byte| windows_char(byte) == c)
}

/// Western text has its accents within ASCII words. Whole words of other bytes are Cyrillic, Greek or East Asian.
fn is_other_script(bytes: &[u8]) -> bool {
    let words = bytes.split(|byte| byte.is_ascii() && !byte.is_ascii_alphabetic()).filter(|word| !word.is_ascii());
    let (foreign, accented): (HashSet<&[u8]>, HashSet<&[u8]>) =
        words.partition(|word| word.windows(4).any(|run| run.iter().all(|byte| !byte.is_ascii())));
    foreign.len() > accented.len().max(2)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn windows_1252_is_that_of_the_web() {
        for byte in 0..=u8::MAX {
            let c = windows_char(byte);
            assert_eq!(encoding_rs::WINDOWS_1252.decode_without_bom_handling(&[byte]).0, c.to_string());
            assert_eq!(windows_byte(c), Some(byte));
        }
        assert_eq!(['\u{80}', 'Ā'].map(windows_byte), [None, None]);
    }
}
