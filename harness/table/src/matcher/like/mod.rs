//! `like`: the whole text, with `[..]` for any part of a line and a line of `...` for any lines.

mod mend;
mod pattern;

use std::borrow::Cow;
use std::env::consts::EXE_SUFFIX;

use pattern::{Line, Pattern};

use super::{Difference, ExactKey, Loose, MatcherKey, Mismatch, loose, on_text};
use crate::text;
use crate::value::Value;

pub const KEYS: &[MatcherKey] = &[MatcherKey {
    word: "like",
    read: |written| loose(Like { pattern: written.node.text(written.key)?, convention: Convention::Table }),
}];

const ANY_PART: &str = "[..]";
const ANY_LINES: &str = "...";

/// Whose rules a pattern is read by.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Convention {
    /// Nothing but the wildcards is special.
    Table,
    /// trycmd's: `\` and `/` are alike, as are all line ends, and `[EXE]` and `[ROOT]` are known.
    Trycmd,
    /// As `Trycmd`, and the text may end its last line, as a reader of Markdown would take it to.
    Console,
}

/// A text with wildcards.
#[derive(Debug)]
pub struct Like {
    /// As it was written.
    pub pattern: String,
    /// How it is read.
    pub convention: Convention,
}

impl Convention {
    /// The text with line feeds for line ends, where those are all alike.
    fn with_line_feeds(self, text: &str) -> Cow<'_, str> {
        if self == Self::Table || !text.contains('\r') {
            return Cow::Borrowed(text);
        }
        Cow::Owned(text.replace("\r\n", "\n").replace('\r', "\n"))
    }

    /// One spelling for all that are alike. The lines stay as many as they were.
    fn canonical(self, text: &str) -> Cow<'_, str> {
        if self == Self::Table {
            return Cow::Borrowed(text);
        }
        Cow::Owned(text.replace('\\', "/").replace("[EXE]", EXE_SUFFIX).replace("[ROOT]", "[CWD]"))
    }
}

impl Like {
    /// The pattern that holds for `text`, with each line and wildcard of this one that still does. `None` if this one holds.
    pub fn mended_for(&self, text: &str) -> Option<String> {
        let (written, text) = (self.convention.with_line_feeds(&self.pattern), self.convention.with_line_feeds(text));
        let (canonical, canonical_text) = (self.convention.canonical(&written), self.convention.canonical(&text));
        let pattern = Pattern::read(&canonical);
        let may_end_line = match self.convention {
            Convention::Table => false,
            Convention::Trycmd => written.ends_with(ANY_PART),
            Convention::Console => !written.is_empty() && !written.ends_with('\n'),
        };
        let unended = canonical_text.strip_suffix('\n').filter(|_| may_end_line);
        if pattern.matches(&canonical_text) || unended.is_some_and(|text| pattern.matches(text)) {
            return None;
        }
        // An empty pattern would not hold for the line end alone.
        let unended =
            unended.filter(|text| self.convention == Convention::Console && !text.is_empty() && !text.ends_with('\n'));
        let shown = if unended.is_some() { &text[..text.len() - 1] } else { &text };
        Some(mend::mended(&pattern, &written, unended.unwrap_or(&canonical_text), shown))
    }
}

impl Loose for Like {
    fn mismatch(&self, actual: &Value) -> Option<Mismatch> {
        on_text(actual, |bytes| {
            let actual = self.mended_for(&text::from_bytes(bytes))?;
            let expected = self.convention.with_line_feeds(&self.pattern).into_owned();
            Some(Mismatch { complaint: "differs".to_owned(), difference: Some(Difference { expected, actual }) })
        })
    }

    fn describe(&self) -> String {
        let shown = Value::Text(self.pattern.clone()).shown();
        if self.convention == Convention::Table { format!("like {shown}") } else { shown }
    }

    fn can_fail(&self) -> bool {
        // Any text has one line, but not two.
        let lines = Pattern::read(&self.pattern).lines;
        match lines.iter().filter(|line| !matches!(line, Line::AnyLines)).collect::<Vec<_>>()[..] {
            [] => false,
            [Line::Parts(parts)] if lines.len() > 1 => parts.iter().any(|part| !part.is_empty()),
            _ => true,
        }
    }

    fn mended(&self, actual: &Value) -> Option<(ExactKey, Value)> {
        let mended = self.mended_for(std::str::from_utf8(&actual.as_bytes()?).ok()?)?;
        Some((ExactKey::Like, Value::Text(mended)))
    }
}

#[cfg(test)]
mod tests {
    use rstest::rstest;

    use super::{Convention, Like};

    fn mended(pattern: &str, text: &str) -> Option<String> {
        Like { pattern: pattern.to_owned(), convention: Convention::Table }.mended_for(text)
    }

    #[rstest]
    #[case("took [..]s\nok", "took 3s\nbad", "took [..]s\nbad")]
    #[case("took [..] ms, 3 files", "took 12 ms, 4 files", "took [..] ms, 4 files")]
    #[case("took [..]ms", "took 5s", "took 5s")]
    #[case("...\ntotal 3\n...", "a\nb\ntotal 4\nc", "...\ntotal 4\n...")]
    #[case("a [..]\nb [..]\n", "new\na 1\nb 2\n", "new\na [..]\nb [..]\n")]
    #[case("a [..]\nb [..]", "b 2\nc", "b [..]\nc")]
    #[case("a\n...\n", "b\nc\nd", "b\n...\n")]
    #[case("", "a\n", "a\n")]
    #[case("", "a\n...\n&v[..]", "a\n..[..].\n&v[.[..].]")]
    fn mending_keeps_what_still_holds(#[case] pattern: &str, #[case] text: &str, #[case] expected: &str) {
        assert_eq!(mended(pattern, text).as_deref(), Some(expected));
    }

    /// Every pattern and text of a few short lines, against the definition.
    #[test]
    fn it_agrees_with_a_regex_and_what_is_mended_holds() {
        fn all(lines: &[&str], most: u32) -> Vec<String> {
            let nth = |count: u32, n: usize| {
                (0..count).map(|at| lines[n / lines.len().pow(at) % lines.len()]).collect::<Vec<_>>().join("\n")
            };
            (1..=most).flat_map(|count| (0..lines.len().pow(count)).map(move |n| nth(count, n))).collect()
        }
        let texts = all(&["a", "ab", "aba", ""], 3);
        for pattern in all(&["a", "...", "a[..]a", "[..]b[..]", ""], 4) {
            let line = |line: &str| match line {
                "..." => "(?:.*\n)*".to_owned(),
                _ => line.replace("[..]", ".*") + "\n",
            };
            let lines = pattern.strip_suffix("...\n").map_or(pattern.clone(), |start| format!("{start}..."));
            let regex = regex::Regex::new(&format!("^{}$", lines.split('\n').map(line).collect::<String>())).unwrap();
            for text in &texts {
                let new = mended(&pattern, text);
                assert_eq!(new.is_none(), regex.is_match(&format!("{text}\n")), "{pattern:?} on {text:?}");
                assert_eq!(new.and_then(|new| mended(&new, text)), None, "{pattern:?} on {text:?}");
            }
        }
    }

    #[test]
    fn a_long_text_is_mended_line_by_line() {
        let lines = |line: fn(usize) -> String| (0..5000).map(line).collect::<Vec<_>>().join("\n");
        let changed =
            |text: String| format!("first\n{}", text.replace("\n70 ", "\nseventy ").replace("\n4990 ", "\n. "));
        let pattern = lines(|n| format!("{n} took [..]"));
        assert_eq!(mended(&pattern, &changed(lines(|n| format!("{n} took {n}")))), Some(changed(pattern)));
    }
}
