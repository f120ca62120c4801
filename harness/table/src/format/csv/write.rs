//! Writing CSV and TSV.

use super::read::apparent_rows;
use crate::document::grid::Cell;
use crate::format::Refusal;
use crate::format::edit::{Edit, Lines};
use crate::format::flat::write::{Filling, Layout};

pub struct Delimited<'a> {
    pub text: Lines<'a>,
    pub delimiter: char,
}

impl Delimited<'_> {
    fn is_quoted(&self, cell: &Cell) -> bool {
        self.text.written(cell.span).trim_start().starts_with('"')
    }

    /// Some programs quote every cell.
    fn quotes_all(&self, cells: &[Cell]) -> bool {
        cells.iter().all(|cell| self.is_quoted(cell))
    }

    fn spell(&self, text: &str, is_quoted: bool) -> String {
        if is_quoted || text.contains([self.delimiter, '"', '\n']) {
            return format!("\"{}\"", text.replace('"', "\"\""));
        }
        text.to_owned()
    }

    /// Whether the filled record would be refused for stray quotes, unless it ends in a spare cell.
    fn would_look_like_rows(&self, width: usize, record: &[Cell], fillings: &[Filling]) -> bool {
        let mut texts: Vec<&str> = record.iter().map(|cell| cell.text.as_str()).collect();
        for (column, text) in fillings {
            texts.resize(texts.len().max(column + 1), "");
            texts[*column] = text;
        }
        let rows = |cell: &&str| apparent_rows(&texts.join(&self.delimiters(1)), cell, self.delimiter, width);
        texts.iter().find(|text| text.contains('\n')).and_then(rows).is_some()
    }

    fn delimiters(&self, count: usize) -> String {
        self.delimiter.to_string().repeat(count)
    }
}

impl Layout for Delimited<'_> {
    fn require_holdable(&self, text: &str) -> Result<(), Refusal> {
        match text.chars().find(|c| matches!(c, '\r' | '\0')) {
            Some('\r') => Err("a carriage return in a cell is read as the table's line end; use `snapshot`".to_owned()),
            Some(_) => Err("a NUL in a cell would make the file look like no text; use `snapshot`".to_owned()),
            None => Ok(()),
        }
    }

    fn fill(&self, header: &[Cell], record: &[Cell], fillings: &[Filling]) -> Vec<Edit> {
        let (mut width, quotes_all) = (record.len(), self.quotes_all(header));
        let is_blank = |column: usize| {
            record[column].text.trim().is_empty() || fillings.iter().any(|(filled, _)| *filled == column)
        };
        // A record with nothing written in it would be passed over.
        let is_all_blank = (0..record.len()).all(is_blank);
        let fill = |(column, text): &Filling| {
            let old = record.get(*column).filter(|cell| cell.span.start < cell.span.end);
            let is_number_padded = old.is_some_and(|cell| cell.text.trim() != cell.text);
            let is_quoted = old.map_or(quotes_all, |cell| self.is_quoted(cell))
                || (text.trim() != text && !is_number_padded)
                || (is_all_blank && text.trim().is_empty());
            let cell = self.spell(text, is_quoted);
            match record.get(*column) {
                Some(old) => Edit::replace(old.span, cell),
                None => {
                    let missing = column + 1 - std::mem::replace(&mut width, column + 1);
                    Edit::insert(end(record), self.delimiters(missing) + &cell)
                }
            }
        };
        let spare_cell = self.would_look_like_rows(header.len(), record, fillings);
        fillings.iter().map(fill).chain(spare_cell.then(|| Edit::insert(end(record), self.delimiters(1)))).collect()
    }

    fn add_column(&self, header: &[Cell], records: &[Vec<Cell>], name: &str) -> Vec<Edit> {
        let name = self.delimiters(1) + &self.spell(name, self.quotes_all(header));
        let widen = |record: &Vec<Cell>| {
            Edit::insert(end(record), self.delimiters((header.len() + 1).saturating_sub(record.len())))
        };
        records.iter().map(widen).chain([Edit::insert(end(header), name)]).collect()
    }

    fn append(&self, header: &[Cell], last: Option<&[Cell]>, texts: &[String]) -> Edit {
        let is_quoted = self.quotes_all(header) || texts.iter().all(String::is_empty);
        let cells: Vec<String> = texts.iter().map(|text| self.spell(text, is_quoted || text.trim() != text)).collect();
        self.text.add_below(end(last.unwrap_or(header)), &cells.join(&self.delimiters(1)))
    }
}

fn end(record: &[Cell]) -> usize {
    record.last().map_or(0, |cell| cell.span.end)
}
