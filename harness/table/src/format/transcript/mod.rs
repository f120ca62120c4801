//! Transcripts, as trycmd spells them: fenced blocks of commands, each with its output.

mod blocks;
pub(super) mod case_file;
mod read;
mod step;
mod write;

pub(super) use blocks::Page;
pub(super) use read::{is_marked, read};
pub(super) use write::writer;

use super::{Clues, Editable, Format, Writer};
use crate::document::Document;
use crate::source::Fault;

pub struct Trycmd;

impl Format for Trycmd {
    fn extensions(&self) -> &'static [&'static str] {
        &["trycmd"]
    }

    fn read(&self, text: &str, _: &Clues<'_>) -> Result<Vec<Document>, Fault> {
        Ok(vec![read(text, Page::Trycmd)?])
    }

    fn writer<'a>(&self, table: Editable<'a>) -> Option<Box<dyn Writer + 'a>> {
        writer(table)
    }
}
