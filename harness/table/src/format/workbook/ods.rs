//! OpenDocument spreadsheets.
//!
//! calamine writes out repeated cells before any limit can be applied, and drops merges and leading zeros, so the XML
//! is read here.

use std::io::Read;

use quick_xml::escape::resolve_predefined_entity;
use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion};

use super::read::{
    Archive, Budget, RawCell, RawSheet, as_shown, clock, damaged, date, error_cell, number, uncalculated,
};

/// The part of the archive that holds the sheets.
pub const CONTENT: &str = "content.xml";

type Xml<'a> = Reader<&'a [u8]>;

pub fn read(archive: &mut Archive<'_>, budget: &mut Budget) -> Result<Vec<RawSheet>, String> {
    let mut content = String::new();
    archive.by_name(CONTENT).map_err(damaged)?.read_to_string(&mut content).map_err(damaged)?;
    let mut xml = Reader::from_str(&content);
    xml.config_mut().expand_empty_elements = true;
    let mut sheets = Vec::new();
    loop {
        match xml.read_event().map_err(damaged)? {
            Event::Start(tag) if tag.local_name().as_ref() == "table" => {
                let name = Attributes::of(&tag)?.get("name").unwrap_or_default().to_owned();
                sheets.push(RawSheet { name, cells: sheet(&mut xml, budget)? });
            }
            Event::Eof => return Ok(sheets),
            _ => {}
        }
    }
}

/// The next event inside an element, which must end.
fn inside<'a>(xml: &mut Xml<'a>) -> Result<Event<'a>, String> {
    match xml.read_event().map_err(damaged)? {
        Event::Eof => Err(damaged("it ends too soon")),
        event => Ok(event),
    }
}

fn sheet(xml: &mut Xml<'_>, budget: &mut Budget) -> Result<Vec<RawCell>, String> {
    let mut cells = Vec::new();
    let (mut rows, mut column) = (0..0, 0_usize);
    loop {
        match inside(xml)? {
            Event::Start(tag) if tag.local_name().as_ref() == "table-row" => {
                let count = Attributes::of(&tag)?.count("number-rows-repeated");
                (rows, column) = (rows.end..count.saturating_add(rows.end), 0);
            }
            Event::Start(tag) if matches!(tag.local_name().as_ref(), "table-cell" | "covered-table-cell") => {
                let attributes = Attributes::of(&tag)?;
                let columns = column..column.saturating_add(attributes.count("number-columns-repeated"));
                let content = content(&attributes, shown_text(xml, budget)?);
                column = columns.end;
                if content.as_deref() == Ok("") || tag.local_name().as_ref() != "table-cell" {
                    continue;
                }
                let cell = RawCell { row: 0, column: 0, content, height: attributes.count("number-rows-spanned") };
                budget.spend_on(&cell, rows.len().saturating_mul(columns.len()))?;
                for row in rows.clone() {
                    cells.extend(columns.clone().map(|column| RawCell { row, column, ..cell.clone() }));
                }
            }
            Event::End(tag) if tag.local_name().as_ref() == "table" => return Ok(cells),
            _ => {}
        }
    }
}

/// What a cell shows, read to the cell's end. `None` if it has not even an empty paragraph.
fn shown_text(xml: &mut Xml<'_>, budget: &mut Budget) -> Result<Option<String>, String> {
    let (mut text, mut depth, mut paragraphs) = (String::new(), 0_usize, 0);
    loop {
        match inside(xml)? {
            // Comments and drawings have paragraphs of their own.
            Event::Start(tag) if depth == 0 && tag.local_name().as_ref() != "p" => {
                xml.read_to_end(tag.name()).map_err(damaged)?;
            }
            Event::Start(tag) => {
                depth += 1;
                match tag.local_name().as_ref() {
                    "p" => {
                        text.extend((paragraphs > 0).then_some('\n'));
                        paragraphs += 1;
                    }
                    "s" => {
                        let count = Attributes::of(&tag)?.count("c");
                        budget.spend(count)?;
                        text.push_str(&" ".repeat(count));
                    }
                    "tab" => text.push('\t'),
                    "line-break" => text.push('\n'),
                    _ => {}
                }
            }
            Event::End(_) if depth == 0 => return Ok((paragraphs > 0).then_some(text)),
            Event::End(_) => depth -= 1,
            Event::Text(part) if depth > 0 => text.push_str(&part.xml10_content()),
            Event::CData(part) => text.push_str(&part.xml10_content()),
            Event::GeneralRef(name) => match name.resolve_char_ref().map_err(damaged)? {
                Some(c) => text.push(c),
                None => text.push_str(resolve_predefined_entity(&name).ok_or_else(|| damaged("an unknown entity"))?),
            },
            _ => {}
        }
    }
}

fn content(attributes: &Attributes, shown: Option<String>) -> Result<String, String> {
    let is_uncalculated = shown.is_none() && attributes.get("formula").is_some();
    let shown = shown.unwrap_or_default();
    // LibreOffice says so in an attribute of its own, which has the same local name as the standard one.
    if attributes.0.iter().any(|(name, value)| name == "value-type" && value == "error") {
        return Err(error_cell(shown));
    }
    let value = |name: &str| attributes.get(name).unwrap_or(&shown);
    let unreadable = || format!("holds `{shown}`, which is not of its type; type it again");
    match attributes.get("value-type") {
        // LibreOffice keeps a formula's truth as a number, where the cell has a format of its own.
        Some("float") if matches!((value("value"), &*shown), ("1", "TRUE") | ("0", "FALSE")) => {
            Ok(shown.to_lowercase())
        }
        Some("float" | "percentage" | "currency") => {
            let is_padded = shown.len() <= 255 && shown.starts_with('0') && shown.bytes().all(|b| b.is_ascii_digit());
            let float: f64 = value("value").parse().map_err(|_| unreadable())?;
            let float = if attributes.get("formula").is_some() { as_shown(float) } else { float };
            number(float, if is_padded { shown.len() } else { 0 })
        }
        Some("boolean") => Ok(value("boolean-value").to_lowercase()),
        Some("date") => Ok(date(value("date-value"))),
        Some("time") => seconds(value("time-value")).map(clock).ok_or_else(unreadable),
        None if is_uncalculated => Err(uncalculated()),
        _ => Ok(value("string-value").to_owned()),
    }
}

/// Reads a duration such as `PT07H30M00S`.
fn seconds(duration: &str) -> Option<f64> {
    let (sign, duration) = duration.strip_prefix('-').map_or((1.0, duration), |rest| (-1.0, rest));
    let parts = duration.strip_prefix('P')?.split_inclusive(char::is_alphabetic).filter(|part| *part != "T");
    let part_seconds = |part: &str| {
        let units = [('D', 86_400.0), ('H', 3600.0), ('M', 60.0), ('S', 1.0)];
        units.iter().find_map(|&(unit, scale)| Some(part.strip_suffix(unit)?.parse::<f64>().ok()? * scale * sign))
    };
    parts.map(part_seconds).sum()
}

/// An element's attributes, by their local names.
struct Attributes(Vec<(String, String)>);

impl Attributes {
    fn of(tag: &BytesStart<'_>) -> Result<Self, String> {
        let mut pairs = Vec::new();
        for attribute in tag.attributes().with_checks(false) {
            let attribute = attribute.map_err(damaged)?;
            let value = attribute.normalized_value(XmlVersion::Implicit1_0).map_err(damaged)?;
            pairs.push((attribute.key.local_name().as_ref().to_owned(), value.into_owned()));
        }
        Ok(Self(pairs))
    }

    fn get(&self, name: &str) -> Option<&str> {
        self.0.iter().find(|(key, _)| key == name).map(|(_, value)| value.as_str())
    }

    fn count(&self, name: &str) -> usize {
        self.get(name).and_then(|count| count.parse().ok()).unwrap_or(1).max(1)
    }
}
