//! Knowing a flat table's header by its words.

#[cfg(any(feature = "markdown", feature = "workbooks"))]
use crate::document::grid::Cell;
use crate::key::Key;
use crate::text;
use crate::words::Word;

/// A header up to its first dot, as a row key is spelled.
fn first_word(header: &str) -> String {
    text::head(header.split('.').next().unwrap_or_default().trim(), 40).to_lowercase()
}

/// The row key that a header sets, whether from its cells or from the files that they name.
fn key(header: &str) -> Option<Key> {
    Key::loaded_by(header).or_else(|| Key::from_word(&first_word(header)))
}

pub fn is_check(header: &str) -> bool {
    key(header).is_some_and(|key| Key::CHECKS.contains(&key))
}

/// Other data may have a `name`, an `error` or a `result`, but hardly these.
pub fn is_telling(header: &str) -> bool {
    matches!(
        key(header),
        Some(Key::Given | Key::Expected | Key::Stdout | Key::Stderr | Key::Stdin | Key::Argv | Key::Panic)
    )
}

/// The check that a header just fails to spell.
pub fn misspelt_check(header: &str) -> Option<Key> {
    let word = first_word(header);
    let is_expected = word == "excepted"
        || (word.starts_with("expect")
            && word.split([' ', '_', '-']).skip(1).all(|rest| matches!(rest, "" | "result" | "output" | "value")));
    Key::CHECKS.into_iter().find(|key| text::is_one_slip(&word, key.word())).or(is_expected.then_some(Key::Expected))
}

/// Whether a header that is near to a check's name is more likely a word of its own.
pub fn is_plain_english(header: &str) -> bool {
    let word = first_word(header);
    word.contains(' ') || ["results", "errors", "exits", "panics", "edit", "exist", "emit"].contains(&&*word)
}

/// Whether a header is no row key, but shows that its file is meant as a table.
pub fn is_hint(header: &str) -> bool {
    let word = first_word(header);
    matches!(&*word, "input" | "want" | "wanted")
        || text::is_one_slip(&word, Key::Given.word())
        || misspelt_check(header) == Some(Key::Expected)
}

/// Whether this is a whole header with only spaces between its cells, as where an editor has replaced the tabs.
pub fn is_uncut(header: &str) -> bool {
    header.split([' ', ':']).skip(1).any(|word| word == Key::Expected.word())
}

/// Whether a row only says the header again, as where two exports were joined. With one column, it may be data.
#[cfg(any(feature = "markdown", feature = "workbooks"))]
pub fn is_repeated(header: &[Cell], cells: &[Cell]) -> bool {
    let is_same = |(column, cell): (&Cell, &Cell)| {
        column.text.trim().eq_ignore_ascii_case(cell.text.trim_start_matches('\u{FEFF}').trim())
    };
    cells.len() == header.len()
        && header.iter().zip(cells).all(is_same)
        && header.iter().filter(|column| !column.text.trim().is_empty()).count() > 1
}
