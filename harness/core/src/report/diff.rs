//! A diff of lines in which white space can be seen, and the changes within a line are picked out.
//!
//! Its work grows with the product of the two sizes, so it is given only the part around the first difference.

use std::ops::Range;

use playtable_table::matcher::Difference;
use playtable_table::text;

/// Unchanged lines shown on each side of a change.
const CONTEXT: usize = 3;
const MOST_LINES: usize = 120;
const LONGEST_LINE: usize = 240;
/// Characters shown before the first difference in a long line.
const LEAD_IN: usize = 60;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Side {
    Expected,
    Actual,
    Both,
    /// It says what is left out.
    Neither,
}

pub struct Line {
    pub side: Side,
    /// Printable.
    pub text: String,
    /// Where it differs from its like on the other side, in order.
    changes: Vec<Range<usize>>,
}

impl Line {
    fn new(side: Side, text: String) -> Self {
        Self { side, text, changes: Vec::new() }
    }

    fn unchanged(count: usize) -> Self {
        Self::new(Side::Neither, format!("… {}", text::count(count, "unchanged line")))
    }

    /// The text in pieces, each with whether it is a change.
    pub fn pieces(&self) -> Vec<(&str, bool)> {
        let (mut pieces, mut done) = (Vec::new(), 0);
        for change in &self.changes {
            pieces.extend([(&self.text[done..change.start], false), (&self.text[change.clone()], true)]);
            done = change.end;
        }
        pieces.push((&self.text[done..], false));
        pieces.retain(|(piece, _)| !piece.is_empty());
        pieces
    }
}

pub fn lines(difference: &Difference) -> Vec<Line> {
    let marks = Marks::for_difference(difference);
    let [expected, actual] = [&difference.expected, &difference.actual].map(|side| marks.split(side));
    let (same_start, same_end) = same_ends(&expected, &actual);
    let (skipped_before, skipped_after) = (same_start.saturating_sub(CONTEXT), same_end.saturating_sub(CONTEXT));
    let windows = [&expected, &actual].map(|side| &side[skipped_before..side.len() - skipped_after]);
    let [left, right] = windows.map(|window| &window[..window.len().min(MOST_LINES)]);

    let mut lines = Vec::from_iter((skipped_before > 0).then(|| Line::unchanged(skipped_before)));
    for Run { is_same, old, new } in runs(left, right) {
        if !is_same {
            lines.append(&mut changed(&left[old], &right[new], &marks));
            continue;
        }
        let start = lines.len();
        lines.extend(left[old].iter().map(|line| Line::new(Side::Both, marks.show(line, 0))));
        if let Some(hidden @ 2..) = (lines.len() - start).checked_sub(2 * CONTEXT) {
            lines.splice(start + CONTEXT..start + CONTEXT + hidden, [Line::unchanged(hidden)]);
        }
    }
    if windows.iter().any(|window| window.len() > MOST_LINES) {
        let (expected, actual) = (text::count(expected.len(), "line"), actual.len());
        lines.push(Line::new(Side::Neither, format!("… cut here; expected has {expected} and actual {actual}")));
    } else if skipped_after > 0 {
        lines.push(Line::unchanged(skipped_after));
    }
    lines
}

/// Items that are all the same on the two sides, or all not.
struct Run {
    is_same: bool,
    old: Range<usize>,
    new: Range<usize>,
}

fn runs(left: &[&str], right: &[&str]) -> Vec<Run> {
    use ::diff::Result::{Both, Left, Right};
    let (mut runs, mut old, mut new) = (Vec::new(), 0..0, 0..0);
    for steps in ::diff::slice(left, right).chunk_by(|a, b| matches!(a, Both(..)) == matches!(b, Both(..))) {
        old = old.end..old.end + steps.iter().filter(|step| !matches!(step, Right(_))).count();
        new = new.end..new.end + steps.iter().filter(|step| !matches!(step, Left(_))).count();
        runs.push(Run { is_same: matches!(steps[0], Both(..)), old: old.clone(), new: new.clone() });
    }
    runs
}

/// How many items are the same at the start, and how many of the rest at the end.
fn same_ends<T: PartialEq>(left: &[T], right: &[T]) -> (usize, usize) {
    let start = left.iter().zip(right).take_while(|(a, b)| a == b).count();
    (start, left[start..].iter().rev().zip(right[start..].iter().rev()).take_while(|(a, b)| a == b).count())
}

/// Lines that were expected, and then those that stand in their place. They are paired in order.
fn changed(expected: &[&str], actual: &[&str], marks: &Marks) -> Vec<Line> {
    let (mut old, mut new) = (Vec::new(), Vec::new());
    for (a, b) in expected.iter().zip(actual) {
        let same = a.chars().zip(b.chars()).take_while(|(a, b)| a == b).count();
        let cut = if a.len().max(b.len()) > LONGEST_LINE { same.saturating_sub(LEAD_IN) } else { 0 };
        let (a, b) = (marks.show(a, cut), marks.show(b, cut));
        let [in_a, in_b] = changes(&a, &b).unwrap_or_default();
        old.push(Line { side: Side::Expected, text: a, changes: in_a });
        new.push(Line { side: Side::Actual, text: b, changes: in_b });
    }
    let paired = old.len();
    old.extend(expected[paired..].iter().map(|line| Line::new(Side::Expected, marks.show(line, 0))));
    old.append(&mut new);
    old.extend(actual[paired..].iter().map(|line| Line::new(Side::Actual, marks.show(line, 0))));
    old
}

/// Where each of two lines differs from the other. `None` if they have too little in common for that to help.
fn changes(left: &str, right: &str) -> Option<[Vec<Range<usize>>; 2]> {
    let words = [left, right].map(words);
    let place = |words: &[&str], run: Range<usize>| {
        let start = words[..run.start].iter().map(|word| word.len()).sum::<usize>();
        start..start + words[run].iter().map(|word| word.len()).sum::<usize>()
    };
    let mut changes = [Vec::new(), Vec::new()];
    for Run { old, new, .. } in runs(&words[0], &words[1]).into_iter().filter(|run| !run.is_same) {
        let (old, new) = (place(&words[0], old), place(&words[1], new));
        let [a, b] = [&left[old.clone()], &right[new.clone()]].map(|part| part.chars().collect::<Vec<_>>());
        let (start, end) = same_ends(&a, &b);
        // Words that only happen to share a letter are changed whole.
        let (start, end) = if 2 * (start + end) < a.len().min(b.len()) { (0, 0) } else { (start, end) };
        let [start, end] = [&a[..start], &a[a.len() - end..]].map(|same| String::from_iter(same).len());
        changes[0].push(old.start + start..old.end - end);
        changes[1].push(new.start + start..new.end - end);
    }
    let kept = left.len() - changes[0].iter().map(Range::len).sum::<usize>();
    (kept > 0 && 3 * kept >= left.len().min(right.len())).then_some(changes)
}

/// Each run of letters and digits, and each other character.
fn words(mut line: &str) -> Vec<&str> {
    let mut words = Vec::new();
    while let Some(first) = line.chars().next() {
        let end = line.find(|c: char| !c.is_alphanumeric()).unwrap_or(line.len());
        let (word, rest) = line.split_at(end.max(first.len_utf8()));
        words.push(word);
        line = rest;
    }
    words
}

/// Which white space is drawn. Tabs, carriage returns and spaces that end a line always are.
struct Marks {
    every_space: bool,
    line_ends: bool,
}

impl Marks {
    fn for_difference(Difference { expected, actual }: &Difference) -> Self {
        let ink = |text: &str| text.split_whitespace().collect::<String>();
        let only_space_differs = ink(expected) == ink(actual);
        let final_newlines = |text: &str| text.len() - text.trim_end_matches('\n').len();
        Self {
            every_space: only_space_differs,
            line_ends: only_space_differs || final_newlines(expected) != final_newlines(actual),
        }
    }

    /// The lines, with their ends where those are drawn.
    fn split<'a>(&self, text: &'a str) -> Vec<&'a str> {
        let is_drawn = |line: &str| self.line_ends || line == "\n";
        text.split_inclusive('\n').map(|line| if is_drawn(line) { line } else { line.trim_end_matches('\n') }).collect()
    }

    /// The line, less its first `cut` characters.
    fn show(&self, line: &str, cut: usize) -> String {
        let rest = &line[text::head(line, cut).len()..];
        let ink_end = rest.trim_end().len();
        let kept = text::head(rest, LONGEST_LINE);
        let mut shown = String::from(if cut > 0 { "…" } else { "" });
        for (at, c) in kept.char_indices() {
            match c {
                ' ' if self.every_space || at >= ink_end => shown.push('·'),
                ' ' => shown.push(' '),
                '\t' => shown.push('→'),
                '\r' => shown.push('␍'),
                '\n' => shown.push('↵'),
                _ if c.is_whitespace() || text::is_unprintable(c) => text::push_escape(&mut shown, c),
                _ => shown.push(c),
            }
        }
        shown + if kept.len() < rest.len() { "…" } else { "" }
    }
}
