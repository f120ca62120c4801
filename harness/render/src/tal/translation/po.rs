//! Gettext's catalogues as people write them.

use std::mem;

use super::{Messages, declared_charset};
use crate::Result;
use crate::loader::{Charset, Content, Found};
use crate::tal::expression::words::quoted;
use crate::tal::syntax;

#[derive(Clone, Copy, Default, PartialEq)]
enum Field {
    #[default]
    None,
    Context,
    Id,
    PluralId,
    /// Of plural forms, the first.
    Text,
    OtherText,
}

#[derive(Default)]
struct Entry {
    /// It is fuzzy, or has a context, which no template can ask for.
    is_unused: bool,
    id: String,
    text: String,
    /// The field that strings are being added to.
    field: Field,
}

struct Reader {
    charset: Charset,
    messages: Messages,
    entry: Entry,
}

pub fn read(name: &str, content: Content) -> Result<Messages> {
    let charset = match &content {
        Content::Bytes(bytes) => declared_charset(bytes)?,
        Content::Text(_) => Charset::UTF_8,
    };
    let file = Found { path: name.to_owned(), content }.decode(charset)?;
    let mut reader = Reader { charset, messages: Messages::new(), entry: Entry::default() };
    let mut offset = 0;
    for line in file.text.split_inclusive('\n') {
        let read = reader.line(line.trim_start_matches('\u{FEFF}').trim_ascii());
        read.map_err(|error| error.at(&file, offset))?;
        offset += line.len();
    }
    reader.finish_entry();
    match reader.entry.field {
        Field::None => Ok(reader.messages),
        _ => Err(syntax("the last entry has no `msgstr`; add one").at(&file, file.text.trim_ascii_end().len())),
    }
}

impl Reader {
    fn line(&mut self, mut rest: &str) -> Result<()> {
        while !rest.is_empty() {
            if let Some(comment) = rest.strip_prefix('#') {
                self.comment(comment);
                break;
            }
            if rest.starts_with('"') {
                let content;
                (content, rest) = quoted(rest).ok_or_else(|| syntax("this string never ends; add `\"`"))?;
                self.string(content)?;
            } else {
                let keyword;
                (keyword, rest) = rest.split_at(rest.find([' ', '\t', '"']).unwrap_or(rest.len()));
                self.keyword(keyword)?;
            }
            rest = rest.trim_ascii_start();
        }
        Ok(())
    }

    fn comment(&mut self, comment: &str) {
        self.finish_entry();
        if let Some(flags) = comment.strip_prefix(',') {
            self.entry.is_unused |= flags.split(',').any(|flag| flag.trim_ascii() == "fuzzy");
        } else if comment.starts_with('~') {
            // The flags so far were those of this obsolete entry.
            self.entry.is_unused = false;
        }
    }

    fn keyword(&mut self, keyword: &str) -> Result<()> {
        if matches!(keyword, "msgctxt" | "msgid") {
            self.finish_entry();
        }
        self.entry.field = match (keyword, self.entry.field) {
            ("msgctxt", Field::None) => Field::Context,
            ("msgid", Field::None | Field::Context) => Field::Id,
            ("msgid_plural", Field::Id) => Field::PluralId,
            ("msgstr", Field::Id) | ("msgstr[0]", Field::PluralId) => Field::Text,
            (_, Field::Text | Field::OtherText) if keyword.starts_with("msgstr[") => Field::OtherText,
            _ => return Err(syntax(OUT_OF_PLACE)),
        };
        self.entry.is_unused |= self.entry.field == Field::Context;
        Ok(())
    }

    fn string(&mut self, content: &str) -> Result<()> {
        let text = unescape(content, self.charset)?;
        match self.entry.field {
            Field::None => return Err(syntax(OUT_OF_PLACE)),
            Field::Id => self.entry.id += &text,
            Field::Text => self.entry.text += &text,
            Field::Context | Field::PluralId | Field::OtherText => {}
        }
        Ok(())
    }

    /// Does nothing unless the entry is whole.
    fn finish_entry(&mut self) {
        if matches!(self.entry.field, Field::Text | Field::OtherText) {
            let Entry { is_unused, id, text, .. } = mem::take(&mut self.entry);
            self.messages.extend((!is_unused).then_some((id, text)));
        }
    }
}

const OUT_OF_PLACE: &str = "this line is out of place; an entry is `msgid \"...\"` and then `msgstr \"...\"`";

/// Reads C's escapes. Those by number are bytes in the catalogue's charset.
fn unescape(content: &str, charset: Charset) -> Result<String> {
    let (mut text, mut rest) = (String::new(), content);
    while let Some(start) = rest.find('\\') {
        text.push_str(&rest[..start]);
        rest = &rest[start..];
        let mut bytes = Vec::new();
        while let Some(escape) = rest.strip_prefix('\\') {
            let (byte, length) =
                escaped_byte(escape).ok_or_else(|| syntax("unknown escape; write a backslash as `\\\\`"))?;
            bytes.push(byte);
            rest = &escape[length..];
        }
        text += &charset.decode("", &bytes).map_err(|_| syntax("these escapes spell no character of the charset"))?;
    }
    Ok(text + rest)
}

/// What follows a backslash: the byte that it means, and its length.
fn escaped_byte(escape: &str) -> Option<(u8, usize)> {
    let numbered = |skipped: usize, radix, most| {
        let end = skipped + escape[skipped..].chars().take(most).take_while(|it| it.is_digit(radix)).count();
        u8::from_str_radix(&escape[skipped..end], radix).ok().map(|byte| (byte, end))
    };
    match escape.chars().next()? {
        'x' => numbered(1, 16, 2),
        '0'..='7' => numbered(0, 8, 3),
        letter => "ntrabfv\\\"'?".find(letter).map(|index| (b"\n\t\r\x07\x08\x0C\x0B\\\"'?"[index], 1)),
    }
}
