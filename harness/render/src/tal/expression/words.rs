//! The ways in which the text of an expression is split.

use crate::Result;
use crate::markup::Span;
use crate::tal::read::references::reveal;
use crate::tal::syntax;

/// The first word, and the rest less its leading space.
pub fn first_word(text: &str) -> (&str, &str) {
    let text = text.trim_ascii_start();
    let (word, rest) = text.split_once(|it: char| it.is_ascii_whitespace()).unwrap_or((text, ""));
    (word, rest.trim_ascii_start())
}

/// As `first_word`, but quotes hold together.
pub fn first_operand(text: &str) -> (&str, &str) {
    match quoted(text) {
        Some((_, rest)) => (&text[..text.len() - rest.len()], rest.trim_ascii_start()),
        None => first_word(text),
    }
}

/// The pieces of a directive's value, trimmed, between each `;` that has no backslash before it.
pub fn list(text: &str) -> Vec<&str> {
    let ends = text.match_indices(';').map(|(end, _)| end).filter(|&end| !text[..end].ends_with('\\'));
    let mut start = 0;
    let pieces = ends.chain([text.len()]).map(|end| text[std::mem::replace(&mut start, end + 1)..end].trim_ascii());
    pieces.filter(|piece| !piece.is_empty()).collect()
}

/// The words of Petal::Utils: split at space, except that `'...'` holds together.
pub fn words(mut text: &str) -> Vec<&str> {
    let mut words = Vec::new();
    while !text.is_empty() {
        let length = text.strip_prefix('\'').and_then(|rest| rest.find('\'')).filter(|&length| length > 0);
        let (word, rest) = length.map_or_else(|| first_word(text), |length| text.split_at(length + 2));
        words.push(word);
        text = rest.trim_ascii_start();
    }
    words
}

pub enum Argument<'t> {
    /// `'text'`, `"text"` or `--text`, as it is meant.
    Text(String),
    /// With no letter, `_` or quote.
    Symbols(&'t str),
    Expression(&'t str),
}

/// The arguments of a method, or of the user's own modifier.
pub fn arguments(mut text: &str) -> Result<Vec<Argument<'_>>> {
    let mut arguments = Vec::new();
    while !text.is_empty() {
        let (word, mut rest) = first_word(text);
        arguments.push(if word.starts_with(['\'', '"']) {
            let content;
            (content, rest) = quoted(text).ok_or_else(|| syntax("a quote in the expression is never closed"))?;
            Argument::Text(unescape(content))
        } else if !word.contains(|it: char| it.is_alphabetic() || "_'\"".contains(it)) {
            Argument::Symbols(word)
        } else {
            word.strip_prefix("--").map_or(Argument::Expression(word), |word| Argument::Text(unescape(word)))
        });
        text = rest.trim_ascii_start();
    }
    Ok(arguments)
}

/// What is between the quotes that the text starts with, and what follows them.
pub fn quoted(text: &str) -> Option<(&str, &str)> {
    let quote = text.bytes().next().filter(|byte| b"'\"".contains(byte))?;
    let mut end = 1;
    loop {
        match *text.as_bytes().get(end)? {
            b'\\' => end += 2,
            byte if byte == quote => return Some((&text[1..end], &text[end + 1..])),
            _ => end += 1,
        }
    }
}

/// The text that a shielded literal means.
pub fn unescape(shielded: &str) -> String {
    reveal(&without_backslashes(shielded))
}

/// `\c` gives `c`.
pub fn without_backslashes(text: &str) -> String {
    let mut characters = text.chars();
    std::iter::from_fn(|| characters.next().map(|it| if it == '\\' { characters.next().unwrap_or(it) } else { it }))
        .collect()
}

/// The text before and after the first `keyword` that has space on both sides.
pub fn split_at_keyword<'t>(text: &'t str, keyword: &str) -> Option<(&'t str, &'t str)> {
    let is_space = |it: char| it.is_ascii_whitespace();
    let mut sides = text.match_indices(keyword).map(|(start, _)| (&text[..start], &text[start + keyword.len()..]));
    sides.find(|(before, after)| before.ends_with(is_space) && after.starts_with(is_space))
}

pub enum Piece {
    Literal(Span),
    /// What follows the `$`, less any braces.
    Expression(Span),
}

/// Splits text at each `$name` and `${expression}`.
pub fn interpolation(text: &str) -> Vec<Piece> {
    let closers = text.match_indices('}').map(|(at, _)| at).filter(|&at| !text[..at].ends_with('\\'));
    let mut closers = closers.peekable();
    let (mut pieces, mut copied) = (Vec::new(), 0);
    for (dollar, _) in text.match_indices('$') {
        if dollar < copied {
            continue;
        }
        let (expression, end) = match &text.as_bytes()[dollar + 1..] {
            [b'{', ..] => {
                while closers.next_if(|&closer| closer < dollar).is_some() {}
                let Some(closer) = closers.next() else { continue };
                (dollar + 2..closer, closer + 1)
            }
            [first, rest @ ..] if first.is_ascii_alphabetic() || *first == b'_' => {
                let more = rest.iter().take_while(|it| it.is_ascii_alphanumeric() || b"_.:/".contains(it)).count();
                if more == 0 {
                    continue;
                }
                (dollar + 1..dollar + 2 + more, dollar + 2 + more)
            }
            _ => continue,
        };
        pieces.extend((copied < dollar).then_some(Piece::Literal(copied..dollar)));
        pieces.push(Piece::Expression(expression));
        copied = end;
    }
    pieces.extend((copied < text.len()).then_some(Piece::Literal(copied..text.len())));
    pieces
}
