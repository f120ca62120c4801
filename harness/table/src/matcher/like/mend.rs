//! The least change to a pattern that makes it hold. A diff shows it, and blessing writes it.

use super::pattern::{Line, Pattern};
use super::{ANY_LINES, ANY_PART};
use crate::text;

/// The best pairing of lines takes time and memory for each pair, so beyond this many a nearby match is settled for.
const MOST_PAIRS: usize = 250_000;
const NEARBY: usize = 64;
/// How many characters on each side may show where a wildcard stands in a line that has changed.
const CONTEXT: std::ops::RangeInclusive<usize> = 3..=24;

const KEPT: i32 = -200;
/// It is less than `ADDED_OR_DROPPED`, so that a changed line is written anew and not left to a `...` beside it.
const CHANGED: i32 = 99;
const ADDED_OR_DROPPED: i32 = 100;

/// What becomes of the next line of the pattern, the text or both.
#[derive(Clone, Copy)]
enum Move {
    Keep,
    Change,
    Add,
    Drop,
    /// A `...` takes the text's line.
    Absorb,
    /// A `...` has taken all that it will.
    Close,
}

/// `written` is the pattern as it is to be shown, as `shown` is `text`; each has the lines of the other.
pub fn mended(pattern: &Pattern<'_>, written: &str, text: &str, shown: &str) -> String {
    let [written, lines, shown] = [written, text, shown].map(|text| text.split('\n').collect::<Vec<_>>());
    let (mut mended, mut own, mut theirs) = (Vec::new(), 0, 0);
    for step in moves(&pattern.lines, &lines) {
        mended.extend(match step {
            Move::Keep | Move::Close => Some(written[own].to_owned()),
            Move::Change => Some(with_wildcards(written[own], shown[theirs])),
            Move::Add => Some(literal(shown[theirs])),
            Move::Drop | Move::Absorb => None,
        });
        (own, theirs) = step.after(own, theirs);
    }
    let has_last_line_end = written.len() > pattern.lines.len() && mended.last().is_some_and(|line| line == ANY_LINES);
    mended.join("\n") + if has_last_line_end { "\n" } else { "" }
}

impl Move {
    fn after(self, own: usize, theirs: usize) -> (usize, usize) {
        match self {
            Self::Keep | Self::Change => (own + 1, theirs + 1),
            Self::Add | Self::Absorb => (own, theirs + 1),
            Self::Drop | Self::Close => (own + 1, theirs),
        }
    }
}

fn moves(pattern: &[Line<'_>], lines: &[&str]) -> Vec<Move> {
    let start = pattern.iter().zip(lines).take_while(|(own, line)| own.matches(line)).count();
    let (pattern, lines) = (&pattern[start..], &lines[start..]);
    let end = pattern.iter().rev().zip(lines.iter().rev()).take_while(|(own, line)| own.matches(line)).count();
    let (pattern, lines) = (&pattern[..pattern.len() - end], &lines[..lines.len() - end]);
    let is_small = pattern.len().saturating_mul(lines.len()) <= MOST_PAIRS;
    let between = if is_small { best(pattern, lines) } else { nearest(pattern, lines) };
    [vec![Move::Keep; start], between, vec![Move::Keep; end]].concat()
}

fn best(pattern: &[Line<'_>], lines: &[&str]) -> Vec<Move> {
    // The cost of the rest from each pair of places, and its first move.
    let mut table = vec![vec![(0, Move::Close); lines.len() + 1]; pattern.len() + 1];
    for own in (0..=pattern.len()).rev() {
        for theirs in (0..=lines.len()).rev() {
            let (add, drop) = ((ADDED_OR_DROPPED, Move::Add), (ADDED_OR_DROPPED, Move::Drop));
            let choices: &[(i32, Move)] = match (pattern.get(own), lines.get(theirs)) {
                (None, None) => continue,
                (None, Some(_)) => &[add],
                (Some(Line::AnyLines), None) => &[(0, Move::Close)],
                (Some(Line::AnyLines), Some(_)) => &[(0, Move::Close), (0, Move::Absorb)],
                (Some(_), None) => &[drop],
                (Some(own), Some(line)) if own.matches(line) => &[(KEPT, Move::Keep), add, drop],
                (Some(own), Some(line)) => &[(CHANGED - likeness(own, line), Move::Change), add, drop],
            };
            let total = |&(cost, step): &(i32, Move)| {
                let (own, theirs) = step.after(own, theirs);
                (cost + table[own][theirs].0, step)
            };
            table[own][theirs] = choices.iter().map(total).min_by_key(|(cost, _)| *cost).unwrap_or(add);
        }
    }
    let (mut moves, mut own, mut theirs) = (Vec::new(), 0, 0);
    while own < pattern.len() || theirs < lines.len() {
        let step = table[own][theirs].1;
        moves.push(step);
        (own, theirs) = step.after(own, theirs);
    }
    moves
}

/// How much of its two ends the line shares with the pattern's, as a discount on `CHANGED`.
fn likeness(own: &Line<'_>, line: &str) -> i32 {
    const MOST: usize = 40;
    let (first, last) = match own {
        Line::Plain(text) => (*text, *text),
        Line::Parts(parts) => (parts[0], parts[parts.len() - 1]),
        Line::AnyLines => return 0,
    };
    let start = first.bytes().zip(line.bytes()).take(MOST).take_while(|(a, b)| a == b).count();
    let end = last.bytes().rev().zip(line.bytes().rev()).take(MOST).take_while(|(a, b)| a == b).count();
    (start + end) as i32
}

fn nearest(pattern: &[Line<'_>], lines: &[&str]) -> Vec<Move> {
    let (mut moves, mut own, mut theirs) = (Vec::new(), 0, 0);
    while own < pattern.len() || theirs < lines.len() {
        let (pattern, lines) = (&pattern[own..], &lines[theirs..]);
        let holds =
            |own: usize, theirs: usize| pattern.get(own).zip(lines.get(theirs)).is_some_and(|(a, b)| a.matches(b));
        let (step, count) = match (pattern, lines) {
            ([], _) => (Move::Add, lines.len()),
            ([Line::AnyLines], [_, ..]) => (Move::Absorb, lines.len()),
            ([Line::AnyLines, next, ..], [_, ..]) if !matches!(next, Line::AnyLines) => {
                let most_alike = || (0..lines.len()).rev().max_by_key(|&at| likeness(next, lines[at]));
                match (0..lines.len()).find(|&at| holds(1, at)).or_else(most_alike) {
                    Some(count @ 1..) => (Move::Absorb, count),
                    _ => (Move::Close, 1),
                }
            }
            ([Line::AnyLines, ..], _) => (Move::Close, 1),
            (_, []) => (Move::Drop, 1),
            _ if holds(0, 0) => (Move::Keep, 1),
            _ if holds(1, 1) => (Move::Change, 1),
            _ => match (1..NEARBY).find(|&far| holds(0, far) || holds(far, 0)) {
                Some(far) if holds(0, far) => (Move::Add, far),
                Some(_) => (Move::Drop, 1),
                None => (Move::Change, 1),
            },
        };
        for _ in 0..count {
            moves.push(step);
            (own, theirs) = step.after(own, theirs);
        }
    }
    moves
}

/// The line, with each wildcard of the pattern's whose neighbours are still in it.
fn with_wildcards(written: &str, line: &str) -> String {
    let parts: Vec<&str> = written.split(ANY_PART).collect();
    let (mut kept, mut rest) = (String::new(), line);
    for (place, pair) in parts.windows(2).enumerate() {
        let (before, after) = (pair[0], pair[1]);
        let tail = |count: usize| &before[before.char_indices().nth_back(count - 1).map_or(0, |(at, _)| at)..];
        let start = match before {
            "" => (place == 0).then_some(0),
            _ => CONTEXT.rev().map(tail).find_map(|tail| Some(rest.find(tail)? + tail.len())),
        };
        let Some(start) = start else { continue };
        let length = match after {
            "" => (place + 2 == parts.len()).then_some(rest.len() - start),
            _ => CONTEXT.rev().find_map(|count| rest[start..].find(text::head(after, count))),
        };
        let Some(length) = length else { continue };
        kept.extend([&literal(&rest[..start]), ANY_PART]);
        rest = &rest[start + length..];
    }
    kept + &literal(rest)
}

/// Output that is spelled like a wildcard, broken up so that its marks must still be there.
fn literal(text: &str) -> String {
    if text == ANY_LINES { format!("..{ANY_PART}.") } else { text.replace(ANY_PART, &format!("[.{ANY_PART}.]")) }
}
