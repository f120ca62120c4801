//! The top of a flat table: which line is the header, and what the lines above it say.

use crate::document::grid::Cell;
use crate::document::preamble::{self, Preamble};
use crate::document::{Settings, columns};
use crate::format::Clues;
use crate::format::flat::header;
use crate::source::{Fault, Span};
use crate::text;

/// The header is among this many lines, not counting blank ones and remarks.
const REACH: usize = 20;

/// A line that holds something.
pub struct Line {
    pub cells: Vec<Cell>,
    /// All that it says, if it starts with `#`.
    pub remark: Option<String>,
    pub follows_blank: bool,
    /// Where the rest of the table starts, if this is its header.
    pub next: usize,
}

impl Line {
    pub fn new(cells: Vec<Cell>, follows_blank: bool, next: usize) -> Self {
        let mut line = Self { cells, remark: None, follows_blank, next };
        let mut filled = line.filled().map(|cell| cell.text.as_str());
        // A `#` alone heads a column of row numbers.
        let first = filled.next().map(str::trim_start).filter(|first| first.starts_with('#'));
        let first = first.filter(|first| first.trim_end() != "#" || line.width() == 1);
        // A spreadsheet cuts a remark at its commas, and a person may put a value in the cell after its key.
        let join = |all: String, part: &str| format!("{all}{}{part}", if all.ends_with(':') { " " } else { "," });
        let remark = first.map(|first| filled.fold(first.to_owned(), join));
        line.remark = remark;
        line
    }

    fn filled(&self) -> impl Iterator<Item = &Cell> {
        self.cells.iter().filter(|cell| !cell.text.trim().is_empty())
    }

    fn words(&self) -> impl Iterator<Item = &str> {
        self.filled().map(|cell| cell.text.trim().trim_start_matches(['#', ' ']))
    }

    pub fn width(&self) -> usize {
        self.filled().count()
    }

    fn span(&self) -> Span {
        self.filled().next().map(|cell| cell.span).unwrap_or_default()
    }

    /// How much it looks like a header: 1 for each word that data may also have, and 2 for each that it hardly would.
    fn likeness(&self, clues: &Clues<'_>) -> usize {
        let weight = |word: &str| match header::misspelt_check(word).filter(|_| !header::is_plain_english(word)) {
            _ if header::is_telling(word) => 2,
            _ if header::is_check(word) || clues.takes(word) => 1,
            Some(key) if header::is_telling(&key.to_string()) => 2,
            Some(_) => 1,
            None => 0,
        };
        self.words().map(weight).sum()
    }

    /// Whether this line, which is above the header, is shaped like a row of it.
    fn may_be_row_of(&self, header: &Self) -> bool {
        let needed = header.words().filter(|word| !columns::is_for_remarks(word)).count();
        // `#fff,white` is no remark.
        let is_prose = |remark: &str| remark.contains([' ', ':', '=']) || self.width() == 1;
        !self.remark.as_deref().is_some_and(is_prose)
            && !self.is_phrase()
            && (self.width() >= header.width()
                || (self.width() > 1 && (self.width() >= needed || self.cells.len() == header.cells.len())))
    }

    fn is_phrase(&self) -> bool {
        self.width() == 1 && self.words().all(|word| word.contains(' '))
    }
}

/// The first lines of a table.
pub struct Top<'a> {
    lines: Vec<Line>,
    /// The places of those that are not remarks.
    plain: Vec<usize>,
    clues: &'a Clues<'a>,
}

impl<'a> Top<'a> {
    pub fn new(lines: impl Iterator<Item = Line>, clues: &'a Clues<'a>) -> Self {
        let mut top = Self { lines: Vec::new(), plain: Vec::new(), clues };
        for line in lines {
            top.plain.extend(line.remark.is_none().then_some(top.lines.len()));
            top.lines.push(line);
            if top.plain.len() == REACH {
                break;
            }
        }
        top
    }

    /// How well the lines read when cut this way. More is better.
    pub fn merit(&self) -> (usize, bool) {
        match self.header() {
            Ok(Some(at)) => (self.lines[at].likeness(self.clues), self.lines[at].width() > 1),
            Ok(None) => (0, false),
            Err(_) => (2, true),
        }
    }

    /// Whether this is more than some data that lies beside the tables.
    pub fn is_meant_as_table(&self) -> bool {
        let sets_key = |line: &Line| line.remark.as_deref().is_some_and(preamble::sets_table_key);
        let is_hint = |word: &str| header::is_hint(word) || header::is_uncut(word);
        let is_header = |line: &Line| line.likeness(self.clues) > 0 || line.words().any(is_hint);
        match self.header() {
            Ok(Some(at)) => is_header(&self.lines[at]) || self.lines[..at].iter().any(sets_key),
            Ok(None) => self.lines.iter().any(sets_key),
            Err(_) => true,
        }
    }

    /// The header, and the table keys above it.
    pub fn read(mut self) -> Result<(Line, Settings), Fault> {
        let none = || Span::at(0).fault("there is no header; start with a line such as `given,expected`");
        let at = self.header()?.ok_or_else(none)?;
        let mut header = self.lines.swap_remove(at);
        let mut preamble = Preamble::default();
        for line in &self.lines[..at] {
            line.remark.iter().try_for_each(|remark| preamble.read_line(remark, line.span()))?;
        }
        if header.words().all(|word| word.contains(|c: char| c.is_ascii_digit()) && word.parse::<f64>().is_ok()) {
            return Err(header
                .span()
                .fault("this is a row, not a header; put a line such as `given,expected` above it"));
        }
        if header.width() == 1 && header.words().any(header::is_uncut) {
            return Err(header
                .span()
                .fault("this header is one cell; put a comma, a semicolon or a tab between cells"));
        }
        if let Some(first) = header.cells.iter_mut().find(|cell| header.remark.is_some() && cell.text.contains('#')) {
            first.text = first.text.trim_start_matches(['#', ' ']).to_owned();
        }
        let doubt = |line: &Line| {
            let message = "this line is above the header, so it is not run; if it is a row, move it below the header, \
                and if it is a title, start it with `# `";
            line.span().warning("above the header", message)
        };
        let remarks = self.lines[..at].iter().filter(|line| line.may_be_row_of(&header)).map(doubt).collect();
        Ok((header, Settings { remarks, ..preamble.into_settings()? }))
    }

    fn header(&self) -> Result<Option<usize>, Fault> {
        let likeness = |at: usize| self.lines[at].likeness(self.clues);
        let most = self.plain.iter().map(|&at| likeness(at)).max().unwrap_or(0);
        let first = self.plain.first().copied();
        if let Some(at) = first.unwrap_or(self.lines.len()).checked_sub(1).filter(|&at| self.is_behind_mark(at, most)) {
            return Ok(Some(at));
        }
        let Some(first) = first else { return Ok(None) };
        if likeness(first) > 0 && (likeness(first) == most || self.lines[first].width() > 1) {
            return Ok(Some(first));
        }
        let count = self.plain.iter().position(|&at| likeness(at) == most).unwrap_or(0);
        let (at, above) = (self.plain[count], self.plain[..count].iter().map(|&at| &self.lines[at]));
        let line = &self.lines[at];
        if most < 2 {
            let is_below_titles = count > 0 && line.width() > 1 && above.clone().all(|title| title.width() == 1);
            return Ok(Some(if is_below_titles { at } else { self.first_below_titles() }));
        }
        // A line that is as wide as the header may be the header itself, or a row; and a row must never be lost.
        let wide: Vec<&Line> = above.filter(|title| title.width() >= line.width() && !title.is_phrase()).collect();
        match (wide.as_slice(), line.follows_blank, most > 2) {
            ([], ..) | ([_], true, _) | ([_], _, true) | (_, true, true) => Ok(Some(at)),
            ([other, ..], ..) => Err(other.span().fault(format!(
                "either this line or the one with `{}` below could be the header; put `#` before each line of a \
                 title, or give this header a `given` or `expected` column",
                text::shorten(line.words().next().unwrap_or_default(), 40)
            ))),
        }
    }

    /// Whether this remark is the header, as some programs write it: `# a,b,expected`.
    fn is_behind_mark(&self, at: usize, most_below: usize) -> bool {
        let line = &self.lines[at];
        let fits = self.lines.get(at + 1).is_none_or(|next| next.cells.len() == line.cells.len());
        line.width() > 1
            && !line.remark.as_deref().is_some_and(preamble::sets_table_key)
            && line.likeness(self.clues) > most_below.max(usize::from(!fits))
    }

    /// With no word to go by, a title is a cell that stands apart, above a line of names.
    fn first_below_titles(&self) -> usize {
        let first = self.plain[0];
        let Some(&at) = self.plain.iter().find(|&&at| self.lines[at].width() > 1) else { return first };
        let (title, line) = (&self.lines[first], &self.lines[at]);
        let stands_apart = title.is_phrase() || title.cells.len() > 1 || line.follows_blank;
        if stands_apart && line.words().all(|word| word.starts_with(char::is_alphabetic)) { at } else { first }
    }
}
