//! Reading a workbook. Each sheet is written out as text with a line for each row, so that its places are like any table's.

use std::fmt::Display;
use std::io::{self, Cursor, Read};
use std::path::Path;
use std::sync::Arc;

use zip::ZipArchive;

use super::{ods, xlsx};
use crate::document::grid::{Cell, Grid, Records};
use crate::document::{Body, Document};
use crate::format::Clues;
use crate::format::flat::gaps::Gaps;
use crate::format::flat::header;
use crate::format::flat::top::{Line, Top};
use crate::limits::Limit;
use crate::source::{self, Fault, Origin, Source, Span};
use crate::value::Spelling;
use crate::{Error, ErrorKind, text};

pub(super) type Archive<'a> = ZipArchive<Cursor<&'a [u8]>>;

/// A sheet's name, and the cells that hold something.
pub(super) struct RawSheet {
    pub name: String,
    pub cells: Vec<RawCell>,
}

#[derive(Clone)]
pub(super) struct RawCell {
    /// From 0, as is the column.
    pub row: usize,
    pub column: usize,
    /// The text, or why there is none, to follow "the cell B2".
    pub content: Result<String, String>,
    /// How many rows a merged cell stands for.
    pub height: usize,
}

/// The sheets that are tables. Beside one that plainly is, the others are taken for notes and data.
pub fn read(path: &Path, label: &str, clues: &Clues<'_>) -> Result<Vec<(Arc<Source>, Document)>, Error> {
    let bytes = source::read_bytes(path).map_err(|error| error.in_file(label))?;
    let refuse = |message: String| Error::new(ErrorKind::Table, message).in_file(label);
    let mut budget = Budget(Limit::WorkbookSize.get());
    let mut pages = Vec::new();
    for sheet in unpack(&bytes, &mut budget).map_err(refuse)? {
        pages.extend(Page::new(sheet, path, label, &mut budget).map_err(refuse)?);
    }
    let is_table = |page: &Page| page.top(clues).is_meant_as_table();
    let mut passed_over = Vec::new();
    if clues.is_scanned || pages.iter().any(is_table) {
        (pages, passed_over) = pages.into_iter().partition(is_table);
    }
    if pages.is_empty() {
        return Err(Error::new(ErrorKind::NotATable, "no sheet holds a table").in_file(label));
    }
    let has_titles = pages.len() > 1;
    let table = |mut page: Page| match page.document(clues) {
        Ok(document) => {
            let title = page.source.sheet.clone().filter(|_| has_titles);
            Ok((Arc::new(page.source), Document { title, ..document }))
        }
        Err(fault) => Err(page.source.error(fault)),
    };
    let mut tables = pages.into_iter().map(table).collect::<Result<Vec<_>, _>>()?;
    if !passed_over.is_empty() {
        let names = text::listing(passed_over.iter().filter_map(|page| page.source.sheet.as_ref()));
        let message = format!(
            "passed over {} with no `given` or check column: {}",
            text::count(passed_over.len(), "sheet"),
            text::shorten(&names, 200)
        );
        tables[0].1.settings.remarks.push(Span::at(0).note("sheets", message));
    }
    Ok(tables)
}

fn unpack(bytes: &[u8], budget: &mut Budget) -> Result<Vec<RawSheet>, String> {
    let mut archive = ZipArchive::new(Cursor::new(bytes)).map_err(|_| {
        "this is not an xlsx or ods workbook, or it has a password; save it again as one, with no password".to_owned()
    })?;
    // An archive may state sizes that are not true, so its parts are measured.
    let mut room = Budget(budget.0);
    for index in 0..archive.len() {
        let mut part = archive.by_index(index).map_err(damaged)?.take((room.0 as u64).saturating_add(1));
        room.spend(io::copy(&mut part, &mut io::sink()).map_err(damaged)? as usize)?;
    }
    match archive.index_for_name(ods::CONTENT) {
        Some(_) => ods::read(&mut archive, budget),
        None => xlsx::read(bytes, budget),
    }
}

pub(super) fn damaged(cause: impl Display) -> String {
    format!("the workbook cannot be read: {cause}; open it and save it again")
}

/// The bytes that a workbook may still take. Shared text and repeated cells take more than the archive does.
pub(super) struct Budget(usize);

impl Budget {
    pub fn spend(&mut self, bytes: usize) -> Result<(), String> {
        let exceeded = || Limit::WorkbookSize.exceeded("unpacked, the workbook is larger than");
        self.0 = self.0.checked_sub(bytes).ok_or_else(exceeded)?;
        Ok(())
    }

    pub fn spend_on(&mut self, cell: &RawCell, copies: usize) -> Result<(), String> {
        let (Ok(text) | Err(text)) = &cell.content;
        self.spend((size_of::<RawCell>() + text.len()).saturating_mul(copies))
    }
}

/// A sheet as text.
struct Page {
    source: Source,
    /// Each row that holds something, with its number from 0.
    rows: Vec<(usize, Vec<Cell>)>,
    /// The cells that have no value. They matter only in a table.
    faults: Vec<Fault>,
}

impl Page {
    /// `None` if the sheet is empty.
    fn new(sheet: RawSheet, path: &Path, label: &str, budget: &mut Budget) -> Result<Option<Self>, String> {
        let (mut text, mut rows, mut faults) = (String::new(), Vec::new(), Vec::new());
        let mut line = 0;
        for raw_cells in unmerged(sheet.cells, budget)?.chunk_by(|a, b| a.row == b.row) {
            let (row, width) = (raw_cells[0].row, raw_cells[raw_cells.len() - 1].column + 1);
            // Skipped lines take room in the index of lines, and skipped columns in the row.
            budget.spend((row - line).saturating_mul(size_of::<usize>()))?;
            budget.spend((width - raw_cells.len()).saturating_mul(size_of::<Cell>()))?;
            text.extend(std::iter::repeat_n('\n', row - line));
            line = row;
            let mut cells = Vec::with_capacity(width);
            for RawCell { column, content, .. } in raw_cells {
                while cells.len() < *column {
                    cells.push(write_cell(&mut text, ""));
                }
                let cell = write_cell(&mut text, content.as_deref().unwrap_or("?"));
                if let Err(cause) = content {
                    faults.push(cell.span.fault(format!("the cell {}{} {cause}", column_name(*column), row + 1)));
                }
                cells.push(cell);
            }
            text.truncate(text.len() - SEPARATOR.len());
            if cells.iter().any(|cell| !cell.text.trim().is_empty()) {
                rows.push((row, cells));
            }
        }
        let mut source = Source::new(path.to_owned(), label.to_owned(), text, Origin::Workbook);
        source.sheet = Some(sheet.name);
        Ok((!rows.is_empty()).then_some(Self { source, rows, faults }))
    }

    fn top<'a>(&self, clues: &'a Clues<'a>) -> Top<'a> {
        let line = |(at, (row, cells)): (usize, &(usize, Vec<Cell>))| {
            Line::new(cells.clone(), at > 0 && self.rows[at - 1].0 + 1 < *row, at + 1)
        };
        Top::new(self.rows.iter().enumerate().map(line), clues)
    }

    fn document(&mut self, clues: &Clues<'_>) -> Result<Document, Fault> {
        let (Line { cells: header, next, .. }, mut settings) = self.top(clues).read()?;
        if let Some(fault) = self.faults.drain(..).find(|fault| fault.span.start >= header[0].span.start) {
            return Err(fault);
        }
        let mut gaps = Gaps::default();
        for pair in self.rows[next - 1..].windows(2) {
            // The line after the row's own.
            let below = Span::at(pair[0].1.last().map_or(0, |cell| cell.span.end) + 1);
            gaps.add_empty(pair[1].0 - pair[0].0 - 1, below);
            gaps.add_row();
        }
        settings.remarks.extend(gaps.note());
        let rows = self.rows.drain(next..).map(|(_, cells)| cells);
        let records = Records::Cut(rows.filter(|cells| !header::is_repeated(&header, cells)).collect());
        Ok(Document { title: None, settings, body: Body::Grid(Grid { header, records, spelling: Spelling::Cell }) })
    }
}

const SEPARATOR: &str = " | ";

fn write_cell(page: &mut String, content: &str) -> Cell {
    let start = page.len();
    page.push_str(&text::one_line(content));
    let span = Span { start, end: page.len() };
    page.push_str(SEPARATOR);
    // A line break in a cell is the program's, not the value's.
    Cell { text: content.replace("\r\n", "\n"), span }
}

/// The cells in reading order, with one that is merged downwards in each of its rows that holds something else.
fn unmerged(mut cells: Vec<RawCell>, budget: &mut Budget) -> Result<Vec<RawCell>, String> {
    cells.sort_by_key(|cell| (cell.row, cell.column));
    let mut rows: Vec<usize> = cells.iter().map(|cell| cell.row).collect();
    rows.dedup();
    let mut copies = Vec::new();
    for cell in cells.iter().filter(|cell| cell.height > 1) {
        let below = &rows[rows.partition_point(|&row| row <= cell.row)..];
        let covered = &below[..below.partition_point(|&row| row - cell.row < cell.height)];
        budget.spend_on(cell, covered.len())?;
        copies.extend(covered.iter().map(|&row| RawCell { row, ..cell.clone() }));
    }
    // What a merge hides gives way to what it shows.
    copies.append(&mut cells);
    copies.sort_by_key(|cell| (cell.row, cell.column));
    copies.dedup_by_key(|cell| (cell.row, cell.column));
    Ok(copies)
}

/// "A", "Z", "AA".
fn column_name(column: usize) -> String {
    let letter = (b'A' + (column % 26) as u8) as char;
    format!("{}{letter}", (column / 26).checked_sub(1).map(column_name).unwrap_or_default())
}

/// A number as a person would type it, with at least `digits` digits if it is whole.
pub(super) fn number(number: f64, digits: usize) -> Result<String, String> {
    let written = format!("{number:0digits$}");
    let figures = written.trim_matches(['-', '0']).len();
    let is_exact = number.abs() < 2_f64.powi(53) && !written.ends_with('0');
    match number.abs() {
        1e15.. if figures > 12 && !is_exact => Err(format!(
            "holds {number:e}, as a spreadsheet keeps only 15 digits of a number; format it as text, and type it again"
        )),
        0.0 | 1e-9..1e21 => Ok(written),
        _ => Ok(format!("{number:e}")),
    }
}

/// A formula's result as the sheet shows it, which is to 15 digits: `=0.1+0.2` is 0.3.
pub(super) fn as_shown(computed: f64) -> f64 {
    // Beyond that, rounding would hide that digits are lost.
    if computed.abs() < 1e15 { format!("{computed:.14e}").parse().unwrap_or(computed) } else { computed }
}

/// "07:30:00", with more hours if need be.
pub(super) fn clock(seconds: f64) -> String {
    let millis = (seconds.abs() * 1000.0).round() as u64;
    let (sign, seconds) = (if seconds < 0.0 { "-" } else { "" }, millis / 1000);
    let fraction = if millis % 1000 == 0 { String::new() } else { format!(".{:03}", millis % 1000) };
    format!("{sign}{:02}:{:02}:{:02}{fraction}", seconds / 3600, seconds / 60 % 60, seconds % 60)
}

/// An ISO 8601 date, less a time of midnight.
pub(super) fn date(iso: &str) -> String {
    iso.strip_suffix("T00:00:00").unwrap_or(iso).to_owned()
}

pub(super) fn error_cell(error: impl Display) -> String {
    format!("holds the error {error}; mend its formula, or format the cell as text")
}

pub(super) fn uncalculated() -> String {
    "holds a formula that was never calculated; open the workbook in a spreadsheet program and save it".to_owned()
}
