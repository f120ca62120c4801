//! Pipe tables in Markdown. A cell keeps its width where the new value leaves room, so that the pipes stay in line.

use unicode_width::UnicodeWidthStr;

use crate::document::grid::Cell;
use crate::format::Refusal;
use crate::format::edit::{Edit, Lines};
use crate::format::flat::write::{Filling, Layout};
use crate::source::Span;
use crate::text;

pub struct Markdown<'a>(pub Lines<'a>);

impl Markdown<'_> {
    /// The cell with the spaces that pad it.
    fn padded(&self, cell: &Cell) -> Span {
        let (before, after) = (self.0.before(cell.span.start), self.0.after(cell.span.end));
        let spaces = |kept: &str, all: &str| if kept.is_empty() { 0 } else { all.len() - kept.len() };
        let start = cell.span.start - spaces(before.trim_end_matches(' '), before);
        Span { start, end: cell.span.end + spaces(after.trim_start_matches(' '), after) }
    }

    fn replace(&self, heading: &Cell, cell: &Cell, text: &str) -> Edit {
        let (old, padded) = (self.0.written(cell.span), self.padded(cell));
        let new = spell(text, old.starts_with('`'));
        let (left, right) = (cell.span.start - padded.start, padded.end - cell.span.end);
        let room = self.0.written(padded).width();
        let is_closed = self.0.after(padded.end).starts_with('|');
        let is_lined_up = room == self.0.written(self.padded(heading)).width() || left > 1 || right > 1;
        let spare = room.saturating_sub(new.width());
        let (left, right) = match () {
            // With no pipe before it, an empty last cell would not be there at all.
            () if !is_closed && new.is_empty() => return Edit::replace(cell.span, "``"),
            () if !is_closed || (!is_lined_up && !old.is_empty()) => return Edit::replace(cell.span, new),
            () if old.is_empty() => (left, spare.saturating_sub(left).max(left)),
            () if left > right.max(1) => (spare.saturating_sub(right).max(1), right),
            () => (left, spare.saturating_sub(left).max(right.min(1))),
        };
        Edit::replace(padded, format!("{}{new}{}", " ".repeat(left), " ".repeat(right)))
    }

    /// Adds cells at the end of the line that holds `at`.
    fn add_cells(&self, at: usize, cells: &[String]) -> Edit {
        let line = self.0.written(self.0.line_start(at)..self.0.line_end(at)).trim_end();
        let is_closed = line.ends_with('|') && !line.ends_with("\\|");
        let cells: String = cells.iter().map(|cell| format!("{cell}|")).collect();
        Edit::insert(self.0.line_start(at) + line.len(), if is_closed { cells } else { format!(" |{cells}") })
    }

    /// The cells that a record lacks before `column`.
    fn missing(record: &[Cell], column: usize) -> Vec<String> {
        vec![" ".to_owned(); column.saturating_sub(record.len())]
    }
}

impl Layout for Markdown<'_> {
    fn require_holdable(&self, text: &str) -> Result<(), Refusal> {
        if text.contains(['\n', '\r', '\0']) {
            return Err("a cell of a pipe table cannot hold a line break or NUL; use `snapshot`".to_owned());
        }
        Ok(())
    }

    fn fill(&self, header: &[Cell], record: &[Cell], fillings: &[Filling]) -> Vec<Edit> {
        let (present, absent) = fillings.split_at(fillings.partition_point(|(column, _)| *column < record.len()));
        let is_only_cell = |column: usize| {
            record.iter().enumerate().all(|(other, cell)| other == column || cell.span.start == cell.span.end)
        };
        let replace = |(column, text): &Filling| {
            // A row with nothing written in it would be passed over.
            if text.is_empty() && is_only_cell(*column) {
                return Edit::replace(record[*column].span, "``");
            }
            self.replace(&header[*column], &record[*column], text)
        };
        let mut edits: Vec<Edit> = present.iter().map(replace).collect();
        if let Some((last, _)) = absent.last() {
            let mut cells = Self::missing(record, last + 1);
            absent.iter().for_each(|(column, text)| cells[column - record.len()] = format!(" {} ", spell(text, false)));
            edits.push(self.add_cells(record[0].span.start, &cells));
        }
        edits
    }

    fn add_column(&self, header: &[Cell], records: &[Vec<Cell>], name: &str) -> Vec<Edit> {
        let (first, rule) = (header[0].span.start, self.0.next_line(header[0].span.start));
        let is_spaced = self.0.after(rule).contains("- ") || self.0.after(rule).contains(": ");
        let dashes = if is_spaced { format!(" {} ", "-".repeat(name.len())) } else { "-".repeat(name.len() + 2) };
        let widen = |record: &Vec<Cell>| {
            let cells = [Self::missing(record, header.len()), vec![" ".repeat(name.len() + 2)]].concat();
            self.add_cells(record[0].span.start, &cells)
        };
        let heading = [self.add_cells(first, &[format!(" {name} ")]), self.add_cells(rule, &[dashes])];
        records.iter().filter(|record| record.len() <= header.len()).map(widen).chain(heading).collect()
    }

    fn append(&self, header: &[Cell], last: Option<&[Cell]>, texts: &[String]) -> Edit {
        let first = header[0].span.start;
        let before = self.0.before(first);
        let lead = &before[..before.len() - before.trim_start_matches([' ', '\t', '>']).len()];
        let cell = |(column, text): (usize, &String)| {
            let is_code =
                last.and_then(|last| last.get(column)).is_some_and(|cell| self.0.written(cell.span).starts_with('`'));
            let new = spell(text, is_code || texts.iter().all(String::is_empty));
            let spare = self.0.written(self.padded(&header[column])).width().saturating_sub(new.width() + 2);
            format!(" {new}{} |", " ".repeat(spare))
        };
        let line = format!("{lead}|{}", texts.iter().enumerate().map(cell).collect::<String>());
        self.0.add_below(last.map_or(self.0.next_line(first), |last| last[0].span.start), &line)
    }
}

/// The text as a cell: in backticks if it was, or if Markdown would trim it or show it as something else.
fn spell(text: &str, is_code: bool) -> String {
    let is_marked_up = text.contains(['`', '*', '<', '&', '\\']) || text.starts_with('_') || text.contains("](");
    let escaped = text.replace('|', "\\|");
    if !(is_code || is_marked_up || text.trim() != text || text.contains(text::is_unprintable)) {
        return escaped;
    }
    let longest_run = text.split(|c| c != '`').map(str::len).max().unwrap_or(0);
    let fence = "`".repeat(longest_run + 1);
    let inner = text.strip_prefix(' ').and_then(|inner| inner.strip_suffix(' ')).unwrap_or(text);
    let is_at_edge = [text, inner].iter().any(|text| text.starts_with('`') || text.ends_with('`'));
    let padding = if is_at_edge { " " } else { "" };
    format!("{fence}{padding}{escaped}{padding}{fence}")
}
