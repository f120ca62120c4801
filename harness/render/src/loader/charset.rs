//! The encodings of templates and catalogues.

use std::borrow::Cow;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};

use crate::error::shorten;
use crate::source::SourceFile;
use crate::{Error, ErrorKind, Result};

#[derive(Clone, Copy)]
pub enum Charset {
    /// Each byte is its own code point. To browsers, and so to `encoding_rs`, the name means Windows-1252.
    Latin1,
    /// In the byte order of its mark.
    Utf16,
    Other(&'static Encoding),
}

impl Charset {
    pub const UTF_8: Self = Self::Other(UTF_8);

    /// By a name that browsers know, or Perl's spelling of one.
    pub fn named(name: &str) -> Result<Self> {
        let bare = name.to_ascii_lowercase().replace(['-', '_', ' '], "");
        let label = match &*bare {
            "latin1" | "iso88591" | "l1" => return Ok(Self::Latin1),
            "utf16" => return Ok(Self::Utf16),
            "utf8strict" => "utf-8",
            "shiftjis" | "cp932" => "shift_jis",
            "euccn" | "cp936" => "gbk",
            "cp949" => "euc-kr",
            "cp950" | "big5eten" => "big5",
            "latin9" => "iso-8859-15",
            "macroman" => "macintosh",
            other => other,
        };
        let known = [name, label].into_iter().find_map(|label| Encoding::for_label_no_replacement(label.as_bytes()));
        known.map(Self::Other).ok_or_else(|| {
            let message = format!("unknown charset `{}`; name one such as `UTF-8` or `latin1`", shorten(name, 80));
            Error::new(ErrorKind::Options, message)
        })
    }

    /// The text of bytes from the named file, in which an error is located.
    pub fn decode<'b>(self, name: &str, bytes: &'b [u8]) -> Result<Cow<'b, str>> {
        let (encoding, bytes) = match (self, bytes) {
            (Self::Latin1, _) => return Ok(encoding_rs::mem::decode_latin1(bytes)),
            // No UTF-8 starts with either mark of UTF-16.
            (Self::Other(encoding), [0xFF, 0xFE, ..] | [0xFE, 0xFF, ..]) if encoding == UTF_8 => {
                return Self::Utf16.decode(name, bytes);
            }
            (Self::Utf16, [0xFF, 0xFE, rest @ ..]) => (UTF_16LE, rest),
            (Self::Utf16, [0xFE, 0xFF, rest @ ..] | rest) => (UTF_16BE, rest),
            (Self::Other(encoding), _) => (encoding, bytes),
        };
        match encoding.decode_without_bom_handling(bytes) {
            (text, false) => Ok(text),
            (text, true) => {
                let offset = text.find(char::REPLACEMENT_CHARACTER).unwrap_or(0);
                let message = format!("the file is not {}; convert it", encoding.name());
                Err(Error::new(ErrorKind::Io, message).at(&SourceFile::new(name, text), offset))
            }
        }
    }
}
