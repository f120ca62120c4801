//! Gettext's compiled catalogues.

use super::{Messages, declared_charset};
use crate::loader::Content;
use crate::{Error, ErrorKind, Result};

const MAGIC: u32 = 0x9504_12DE;

pub fn read(name: &str, content: Content) -> Result<Messages> {
    let entries = match &content {
        Content::Bytes(bytes) => entries(bytes),
        Content::Text(_) => None,
    };
    let damaged = || Error::new(ErrorKind::Io, format!("`{name}` is no sound catalogue; make it again with `msgfmt`"));
    let entries = entries.ok_or_else(damaged)?;
    let charset = declared_charset(entries.iter().find(|(id, _)| id.is_empty()).map_or(&[], |&(_, header)| header))?;
    let decode = |bytes| charset.decode(name, bytes).map(String::from);
    entries.iter().map(|(id, text)| Ok((decode(id)?, decode(text)?))).collect()
}

/// Each id and its translation; of plural forms, the first. None if the file is damaged.
fn entries(file: &[u8]) -> Option<Vec<(&[u8], &[u8])>> {
    let four_bytes = |offset: usize| file.get(offset..)?.first_chunk().copied();
    let magic = four_bytes(0)?;
    let to_number = [u32::from_le_bytes, u32::from_be_bytes].into_iter().find(|read| read(magic) == MAGIC)?;
    let number = |offset| usize::try_from(to_number(four_bytes(offset)?)).ok();
    // Strings that overlap could make a small file a vast catalogue.
    let mut unclaimed = file.len();
    let mut string = |table: usize, index: usize| {
        let entry = table.checked_add(index.checked_mul(8)?)?;
        let (length, start) = (number(entry)?, number(entry.checked_add(4)?)?);
        unclaimed = unclaimed.checked_sub(length)?;
        file.get(start..)?.get(..length)?.split(|&byte| byte == 0).next()
    };
    let (count, ids, translations) = (number(8)?, number(12)?, number(16)?);
    (0..count).map(|index| Some((string(ids, index)?, string(translations, index)?))).collect()
}
