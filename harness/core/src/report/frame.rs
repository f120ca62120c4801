//! Drawing a table that fits a width.

use anstyle::Style;
use playtable_table::text;
use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

use super::Look;
use super::style::{BOLD, DIM};

const NARROWEST_COLUMN: usize = 4;
const MOST_LINES_IN_A_CELL: usize = 6;

pub struct Line {
    /// Printable text, which may hold line feeds.
    pub cells: Vec<String>,
    /// For the first cell.
    pub style: Style,
}

/// Draws the lines under their header, leaving out each column that has no header.
pub fn draw(out: &mut String, look: &Look, header: &[Option<&str>], lines: &[Line]) {
    let columns: Vec<usize> = (0..header.len()).filter(|&column| header[column].is_some()).collect();
    let header = Line { cells: header.iter().map(|title| title.unwrap_or_default().to_owned()).collect(), style: BOLD };
    let widest = |&column: &usize| {
        let cells = lines.iter().chain([&header]).flat_map(|line| line.cells[column].split('\n'));
        cells.map(UnicodeWidthStr::width).max().unwrap_or(0)
    };
    let widths = fit(columns.iter().map(widest).collect(), look.width.saturating_sub(3 * columns.len() + 1));

    let rule = |out: &mut String, [left, middle, right]: [&str; 3]| {
        let spans: Vec<String> = widths.iter().map(|width| "─".repeat(width + 2)).collect();
        say!(out, "{}", look.paint(DIM, format!("{left}{}{right}", spans.join(middle))));
    };
    let bar = look.paint(DIM, "│");
    let draw_line = |out: &mut String, line: &Line, rest_style: Style| {
        let cells: Vec<Vec<String>> =
            columns.iter().zip(&widths).map(|(&column, &width)| wrap(&line.cells[column], width)).collect();
        for level in 0..cells.iter().map(Vec::len).max().unwrap_or(0) {
            for (at, (cell, width)) in cells.iter().zip(&widths).enumerate() {
                let text = cell.get(level).map_or("", String::as_str);
                let padding = " ".repeat(width.saturating_sub(text.width()) + 1);
                out.extend([&bar, " ", &look.paint(if at == 0 { line.style } else { rest_style }, text), &padding]);
            }
            say!(out, "{bar}");
        }
    };
    rule(out, ["┌", "┬", "┐"]);
    draw_line(out, &header, BOLD);
    rule(out, ["├", "┼", "┤"]);
    lines.iter().for_each(|line| draw_line(out, line, Style::new()));
    rule(out, ["└", "┴", "┘"]);
}

/// Narrows the widest columns first.
fn fit(mut widths: Vec<usize>, room: usize) -> Vec<usize> {
    while widths.iter().sum::<usize>() > room {
        match widths.iter_mut().max() {
            Some(widest) if *widest > NARROWEST_COLUMN => *widest -= 1,
            _ => break,
        }
    }
    widths
}

/// Breaks at spaces where it can.
fn wrap(text: &str, width: usize) -> Vec<String> {
    let mut lines = Vec::new();
    for mut rest in text.split('\n') {
        while rest.width() > width && lines.len() <= MOST_LINES_IN_A_CELL {
            let fitting = fitting_part(rest, width);
            let (line, after) = match fitting.rfind(' ').filter(|&space| space > fitting.len() / 2) {
                _ if rest[fitting.len()..].starts_with(' ') => (fitting, &rest[fitting.len() + 1..]),
                Some(space) => (&rest[..space], &rest[space + 1..]),
                None => rest.split_at(fitting.len()),
            };
            lines.push(line.to_owned());
            rest = after;
        }
        lines.push(rest.to_owned());
    }
    if lines.len() > MOST_LINES_IN_A_CELL {
        lines.truncate(MOST_LINES_IN_A_CELL);
        let last = &mut lines[MOST_LINES_IN_A_CELL - 1];
        *last = format!("{}…", fitting_part(last, width - 1));
    }
    lines
}

fn fitting_part(text: &str, width: usize) -> &str {
    let mut used = 0;
    let overflow = text.char_indices().find(|(_, c)| {
        used += c.width().unwrap_or(0);
        used > width
    });
    let mut part = overflow.map_or(text, |(at, _)| &text[..at]);
    // A sequence, such as a symbol made an emoji, can be wider than its characters.
    while part.width() > width {
        part = &part[..text::boundary(part, part.len() - 1)];
    }
    part
}
