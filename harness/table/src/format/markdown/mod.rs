//! Pipe tables in Markdown.

#[cfg(feature = "markdown")]
mod read;
#[cfg(feature = "markdown")]
mod row;
#[cfg(feature = "markdown")]
mod title;
mod write;

#[cfg(feature = "markdown")]
use read::read;

use super::{Clues, Editable, Format, Writer, flat};
use crate::document::Document;
use crate::source::Fault;

pub struct Markdown;

impl Format for Markdown {
    fn extensions(&self) -> &'static [&'static str] {
        &["md", "markdown"]
    }

    fn read(&self, text: &str, _: &Clues<'_>) -> Result<Vec<Document>, Fault> {
        read(text)
    }

    fn has_titles(&self) -> bool {
        true
    }

    fn writer<'a>(&self, table: Editable<'a>) -> Option<Box<dyn Writer + 'a>> {
        flat::write::writer(write::Markdown(table.text), table)
    }
}

/// Most Markdown files hold no table, and a scan still passes over those.
#[cfg(not(feature = "markdown"))]
fn read(text: &str) -> Result<Vec<Document>, Fault> {
    let mut cells = text.lines().filter(|line| line.contains('|')).flat_map(|line| line.split(['|', '`', '*']));
    let may_be_table = cells.any(|cell| flat::header::is_check(cell) || flat::header::misspelt_check(cell).is_some());
    let message = super::needs("markdown");
    Err(if may_be_table { crate::source::Span::at(0).fault(message) } else { Fault::not_a_table(message) })
}
