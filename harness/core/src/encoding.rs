//! From a file's bytes to text, and back to the same bytes.

use std::collections::HashSet;

use encoding_rs::{UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::error::Place;
use crate::{Error, ErrorKind};

/// How a file spells its characters.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Encoding {
    charset: &'static encoding_rs::Encoding,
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
        let mark = encoding_rs::Encoding::for_bom(&bytes);
        bytes.drain(..mark.map_or(0, |(_, length)| length));
        let charset = mark.map(|(charset, _)| charset).or_else(|| unmarked_utf16(&bytes)).unwrap_or(encoding_rs::UTF_8);
        let encoding = Self { charset, has_mark: mark.is_some() };
        if charset != encoding_rs::UTF_8 {
            let text = charset.decode_without_bom_handling_and_without_replacement(&bytes);
            let text = text.filter(|text| !text.starts_with('\0'));
            return Ok((text.ok_or_else(|| refuse(None, "this is neither UTF-8 nor UTF-16"))?.into_owned(), encoding));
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
        let text = WINDOWS_1252.decode_without_bom_handling(bytes).0.into_owned();
        if text.contains(|c| matches!(c, '\0' | '\u{80}'..='\u{9F}')) || is_other_script(bytes) {
            return Err(refuse(Some(line), "this is neither UTF-8 nor Windows-1252"));
        }
        Ok((text, Self { charset: WINDOWS_1252, has_mark: false }))
    }

    /// The bytes of a file that holds `text`, byte-order mark included, or why there are none.
    pub fn encode(self, text: &str) -> Result<Vec<u8>, String> {
        let text = format!("{}{text}", if self.has_mark { "\u{FEFF}" } else { "" });
        // encoding_rs reads UTF-16, and does not write it.
        if self.charset == UTF_16LE || self.charset == UTF_16BE {
            let bytes = if self.charset == UTF_16LE { u16::to_le_bytes } else { u16::to_be_bytes };
            return Ok(text.encode_utf16().flat_map(bytes).collect());
        }
        match self.charset.encode(&text) {
            (bytes, _, false) => Ok(bytes.into_owned()),
            _ => Err(format!("the file is in {}, which cannot spell the value; save it as UTF-8", self.charset.name())),
        }
    }
}

/// Western text has its accents within ASCII words. Whole words of other bytes are Cyrillic, Greek or East Asian.
fn is_other_script(bytes: &[u8]) -> bool {
    let words = bytes.split(|byte| byte.is_ascii() && !byte.is_ascii_alphabetic()).filter(|word| !word.is_ascii());
    let (foreign, accented): (HashSet<&[u8]>, HashSet<&[u8]>) =
        words.partition(|word| word.windows(4).any(|run| run.iter().all(|byte| !byte.is_ascii())));
    foreign.len() > accented.len().max(2)
}

/// A table starts with ASCII, so in UTF-16 every other byte of its start is zero.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static encoding_rs::Encoding> {
    match bytes {
        [1..=255, 0, 1..=255, 0, ..] => Some(UTF_16LE),
        [0, 1..=255, 0, 1..=255, ..] => Some(UTF_16BE),
        _ => None,
    }
}
