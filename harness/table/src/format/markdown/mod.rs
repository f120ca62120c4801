//! Pipe tables in Markdown, and its console blocks where they are asked for.

#[cfg(feature = "markdown")]
mod read;
#[cfg(feature = "markdown")]
mod row;
#[cfg(feature = "markdown")]
mod title;
mod write;

#[cfg(feature = "markdown")]
use read::read;

use super::transcript::{self, Page};
use super::{Clues, Editable, Format, Writer, flat};
use crate::ErrorKind;
use crate::document::Document;
use crate::source::Fault;

pub struct Markdown;

impl Format for Markdown {
    fn extensions(&self) -> &'static [&'static str] {
        &["md", "markdown"]
    }

    fn read(&self, text: &str, clues: &Clues<'_>) -> Result<Vec<Document>, Fault> {
        let is_marked = transcript::is_marked(text);
        let steps =
            (is_marked || clues.wants_transcripts).then(|| transcript::read(text, Page::Markdown)).transpose()?;
        match (read(text), steps.filter(|steps| is_marked || steps.row_count() > 0)) {
            (Err(mut fault), None) if fault.kind == ErrorKind::NotATable && text.contains("```console") => {
                fault.message +=
                    "; to run its console blocks, add the line `<!-- transcripts -->`, or use --transcripts";
                Err(fault)
            }
            (tables, None) => tables,
            (Err(fault), Some(steps)) if fault.kind == ErrorKind::NotATable => Ok(vec![steps]),
            (tables, Some(steps)) => {
                let mut tables = tables?;
                let is_taken = |title: &String| tables.iter().any(|table| table.title.as_ref() == Some(title));
                let title = (1..)
                    .map(|n| if n == 1 { "transcript".to_owned() } else { format!("transcript ({n})") })
                    .find(|it| !is_taken(it));
                tables.push(Document { title, ..steps });
                Ok(tables)
            }
        }
    }

    fn has_titles(&self) -> bool {
        true
    }

    fn writer<'a>(&self, table: Editable<'a>) -> Option<Box<dyn Writer + 'a>> {
        flat::write::writer(write::Markdown(table.text), table).or_else(|| transcript::writer(table))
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
