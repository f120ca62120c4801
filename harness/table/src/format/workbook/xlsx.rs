//! Excel's workbooks.

use std::collections::HashMap;
use std::io::Cursor;

use calamine::{DataRef, ExcelDateTime, Reader, SheetType, Style, Xlsx, XlsxError};

use super::read::{Budget, RawCell, RawSheet, as_shown, clock, damaged, date, error_cell, number, uncalculated};

type Workbook<'a> = Xlsx<Cursor<&'a [u8]>>;

/// Something about each of some cells, by row and column.
type ByPlace = HashMap<(u32, u32), usize>;

const SECONDS_A_DAY: f64 = 86_400.0;

pub fn read(bytes: &[u8], budget: &mut Budget) -> Result<Vec<RawSheet>, String> {
    let mut workbook = Workbook::new(Cursor::new(bytes)).map_err(damaged)?;
    let sheets = workbook.sheets_metadata().iter().filter(|sheet| sheet.typ == SheetType::WorkSheet);
    let names: Vec<String> = sheets.map(|sheet| sheet.name.clone()).collect();
    names.into_iter().map(|name| Ok(RawSheet { cells: cells(&mut workbook, &name, budget)?, name })).collect()
}

/// Cell by cell, as a range would fill in all that lies between two far corners.
fn cells(workbook: &mut Workbook<'_>, sheet: &str, budget: &mut Budget) -> Result<Vec<RawCell>, String> {
    let digits = padded_cells(workbook, sheet).map_err(damaged)?;
    let merged = workbook.merge_cells_by_sheet_name(sheet).map_err(damaged)?;
    let heights: ByPlace =
        merged.iter().map(|area| (area.start, area.end.0.saturating_sub(area.start.0) as usize + 1)).collect();
    let mut reader = workbook.worksheet_cells_reader(sheet).map_err(damaged)?;
    let mut cells = Vec::new();
    while let Some(found) = reader.next_cell_with_formula_metadata().map_err(damaged)? {
        let digits = digits.get(&found.pos).copied().unwrap_or(0);
        let content = match found.value {
            DataRef::Empty if found.formula.is_some() => Err(uncalculated()),
            DataRef::Empty | DataRef::SharedString("") => continue,
            DataRef::Int(whole) => Ok(format!("{whole:0digits$}")),
            DataRef::Float(float) if found.formula.is_some() => number(as_shown(float), digits),
            DataRef::Float(float) => number(float, digits),
            DataRef::String(text) | DataRef::DurationIso(text) => Ok(text),
            DataRef::SharedString(text) => Ok(text.to_owned()),
            DataRef::Bool(flag) => Ok(flag.to_string()),
            DataRef::DateTime(moment) => Ok(moment_text(&moment)),
            DataRef::DateTimeIso(iso) => Ok(date(&iso)),
            DataRef::Error(error) => Err(error_cell(error)),
        };
        let height = heights.get(&found.pos).copied().unwrap_or(1);
        let cell = RawCell { row: found.pos.0 as usize, column: found.pos.1 as usize, content, height };
        budget.spend_on(&cell, 1)?;
        cells.push(cell);
    }
    Ok(cells)
}

/// How many digits each cell shows whose format, such as `000`, is there to keep leading zeros.
fn padded_cells(workbook: &mut Workbook<'_>, sheet: &str) -> Result<ByPlace, XlsxError> {
    let digits = |style: &Style| {
        let code = &style.number_format.as_ref()?.format_code;
        ((2..=255).contains(&code.len()) && code.bytes().all(|byte| byte == b'0')).then_some(code.len())
    };
    let mut reader = workbook.worksheet_cells_reader(sheet)?;
    let by_style: Vec<Option<usize>> = reader.styles().iter().map(digits).collect();
    let mut cells = ByPlace::new();
    if by_style.iter().any(Option::is_some) {
        while let Some((row, column, style)) = reader.next_style_id()? {
            cells.extend(by_style.get(style).copied().flatten().map(|digits| ((row, column), digits)));
        }
    }
    Ok(cells)
}

fn moment_text(moment: &ExcelDateTime) -> String {
    if moment.is_duration() || moment.as_f64() < 1.0 {
        return clock(moment.as_f64() * SECONDS_A_DAY);
    }
    let (year, month, day, hour, minute, second, milli) = moment.to_ymd_hms_milli();
    let seconds = f64::from(hour) * 3600.0 + f64::from(minute) * 60.0 + f64::from(second) + f64::from(milli) / 1000.0;
    date(&format!("{year:04}-{month:02}-{day:02}T{}", clock(seconds)))
}
