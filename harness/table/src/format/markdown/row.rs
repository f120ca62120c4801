//! One line of a pipe table.
//!
//! The parser drops a row's extra cells and reads the markup in the others, so cells are cut here.

use crate::document::grid::Cell;
use crate::source::Span;

/// The cells of the row that `line` holds. A cell's span has its backticks, and none of the spaces that pad it.
pub fn cells(text: &str, line: Span) -> Vec<Cell> {
    let Span { start, end } = trimmed(text, line);
    let bytes = text.as_bytes();
    let mut cells = Vec::with_capacity(4);
    let mut from = start + usize::from(start < end && bytes[start] == b'|');
    let mut at = from;
    while at < end {
        if bytes[at] == b'|' && bytes[at - 1] != b'\\' {
            cells.push(cell(text, Span { start: from, end: at }));
            from = at + 1;
        }
        at += 1;
    }
    if from < end {
        cells.push(cell(text, Span { start: from, end }));
    }
    cells
}

/// As `cells`, less the stars that make a header bold.
pub fn header(text: &str, line: Span) -> Vec<Cell> {
    let plain = |cell: Cell| {
        let bare = ["**", "__", "*"].iter().find_map(|mark| cell.text.strip_prefix(mark)?.strip_suffix(mark));
        Cell { text: bare.map_or(&*cell.text, |bare| code(bare).unwrap_or(bare)).to_owned(), span: cell.span }
    };
    cells(text, line).into_iter().map(plain).collect()
}

/// Whether the line is meant as the `|---|---|` under a header.
pub fn is_rule(line: &str) -> bool {
    let is_dash = |c| matches!(c, '-' | '=' | '–' | '—');
    line.contains('|') && line.contains(is_dash) && line.chars().all(|c| is_dash(c) || "|:+> \t".contains(c))
}

fn cell(text: &str, padded: Span) -> Cell {
    let span = trimmed(text, padded);
    if span.start == span.end {
        return Cell { text: String::new(), span: Span::at(padded.end.min(padded.start + 1)) };
    }
    let written = &text[span.start..span.end];
    let value = code(written).unwrap_or(written);
    Cell { text: if value.contains('|') { value.replace("\\|", "|") } else { value.to_owned() }, span }
}

fn trimmed(text: &str, span: Span) -> Span {
    let rest = text[span.start..span.end].trim_ascii_start();
    let start = span.end - rest.len();
    Span { start, end: start + rest.trim_ascii_end().len() }
}

/// What stands between the backticks, if the whole cell is one piece of code.
fn code(written: &str) -> Option<&str> {
    if written.as_bytes().first() != Some(&b'`') {
        return None;
    }
    let inner = written.trim_matches('`');
    if inner.is_empty() {
        return (written == "``").then_some("");
    }
    let fence = written.len() - written.trim_start_matches('`').len();
    if written.len() != inner.len() + 2 * fence || inner.split(|c| c != '`').any(|run| run.len() == fence) {
        return None;
    }
    // A space on each side is the only way to keep a backtick of the value apart from the fence.
    let unpadded = inner.strip_prefix(' ').and_then(|inner| inner.strip_suffix(' '));
    Some(unpadded.filter(|value| value.starts_with('`') || value.ends_with('`')).unwrap_or(inner))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_span_is_exactly_the_cell() {
        let line = "|  é | ` a ` |   ||b \\| c\r\n";
        let spans = cells(line, Span::from(0..line.len())).into_iter().map(|cell| (cell.span.start, cell.span.end));
        assert_eq!(spans.collect::<Vec<_>>(), [(3, 5), (8, 13), (16, 16), (19, 19), (20, 26)]);
    }
}
