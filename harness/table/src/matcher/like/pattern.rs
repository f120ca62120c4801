//! Matching. What stands between two wildcards is put at the first place where it fits, and never moved: any later
//! place would only leave less for the rest.

use super::{ANY_LINES, ANY_PART};
use crate::source::span_of;

pub struct Pattern<'a> {
    pub lines: Vec<Line<'a>>,
}

pub enum Line<'a> {
    Plain(&'a str),
    /// The texts around its wildcards.
    Parts(Vec<&'a str>),
    AnyLines,
}

impl<'a> Pattern<'a> {
    pub fn read(text: &'a str) -> Self {
        let line = |line| match line {
            ANY_LINES => Line::AnyLines,
            _ if line.contains(ANY_PART) => Line::Parts(line.split(ANY_PART).collect()),
            _ => Line::Plain(line),
        };
        let mut lines: Vec<Line<'a>> = text.split('\n').map(line).collect();
        // A last `...` takes all the rest, whether or not that ends its line.
        if let [.., Line::AnyLines, Line::Plain("")] = lines[..] {
            lines.pop();
        }
        Self { lines }
    }

    pub fn matches(&self, text: &str) -> bool {
        // Framed, so that each line has a line feed on both sides.
        let framed = format!("\n{text}\n");
        let lines: Vec<&str> = framed[1..=text.len()].split('\n').collect();
        let mut runs = self.lines.split(|line| matches!(line, Line::AnyLines));
        let first = runs.next().unwrap_or_default();
        let Some(last) = runs.next_back() else { return fits(first, &lines) };
        let Some(end) = lines.len().checked_sub(last.len()).filter(|&end| end >= first.len()) else { return false };
        let mut rest = &lines[first.len()..end];
        for run in runs.filter(|run| !run.is_empty()) {
            let Some(start) = find(run, rest, &framed) else { return false };
            rest = &rest[start + run.len()..];
        }
        fits(first, &lines[..first.len()]) && fits(last, &lines[end..])
    }
}

impl Line<'_> {
    pub fn matches(&self, line: &str) -> bool {
        match self {
            Self::Plain(text) => *text == line,
            Self::Parts(parts) => {
                let [first, middle @ .., last] = parts.as_slice() else { return false };
                let between = line.strip_prefix(first).and_then(|rest| rest.strip_suffix(last));
                between
                    .and_then(|rest| middle.iter().try_fold(rest, |rest, part| Some(rest.split_once(part)?.1)))
                    .is_some()
            }
            Self::AnyLines => false,
        }
    }
}

fn fits(run: &[Line<'_>], lines: &[&str]) -> bool {
    run.len() == lines.len() && run.iter().zip(lines).all(|(own, line)| own.matches(line))
}

/// Where among `lines`, which are slices of `framed`, the run first fits.
fn find(run: &[Line<'_>], lines: &[&str], framed: &str) -> Option<usize> {
    let latest = lines.len().checked_sub(run.len())?;
    let plain = run.iter().map(|line| if let Line::Plain(text) = line { Some(*text) } else { None });
    if let Some(plain) = plain.collect::<Option<Vec<_>>>() {
        let (start, end) = (span_of(framed, lines[0]).start - 1, span_of(framed, lines[lines.len() - 1]).end);
        let at = start + framed[start..=end].find(&format!("\n{}\n", plain.join("\n")))?;
        return Some(lines.partition_point(|line| span_of(framed, line).start <= at));
    }
    // What failed at one place is tried first at the next, both the run's line and the text's.
    let (mut own, mut theirs) = (0, 0);
    (0..=latest).find(|&start| {
        let holds = |at: usize| run[at].matches(lines[start + at]);
        let suspects = [own, usize::saturating_sub(theirs, start)];
        let Some(at) = suspects.into_iter().chain(0..run.len()).find(|&at| !holds(at)) else { return true };
        (own, theirs) = (at, start + at);
        false
    })
}
