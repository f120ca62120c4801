//! Changes to a file's text, and the facts about its lines that they need.

use crate::source::Span;

/// New text for a stretch of the old. Its line feeds stand for the file's own line end.
#[derive(Debug, Clone)]
pub struct Edit {
    /// What is replaced.
    pub span: Span,
    /// What takes its place.
    pub text: String,
}

impl Edit {
    /// Puts `text` in place of the stretch.
    pub fn replace(span: impl Into<Span>, text: impl Into<String>) -> Self {
        Self { span: span.into(), text: text.into() }
    }

    /// Adds `text` at the offset.
    pub fn insert(at: usize, text: impl Into<String>) -> Self {
        Self::replace(Span::at(at), text)
    }
}

/// A file's text. Offsets are those of its spans.
#[derive(Clone, Copy)]
pub struct Lines<'a>(pub &'a str);

impl<'a> Lines<'a> {
    /// The text with the edits made, unless two overlap. Insertions at one place keep their order.
    pub fn edited(self, mut edits: Vec<Edit>) -> Option<String> {
        let line_end = match self.0.as_bytes()[self.line_end(0)..] {
            [b'\r', b'\n', ..] => "\r\n",
            [b'\r', ..] => "\r",
            _ => "\n",
        };
        edits.sort_by_key(|edit| (edit.span.start, edit.span.end));
        let (mut text, mut done) = (String::with_capacity(self.0.len()), 0);
        for edit in edits {
            text.extend([self.0.get(done..edit.span.start)?, &edit.text.replace('\n', line_end)]);
            done = edit.span.end;
        }
        Some(text + &self.0[done..])
    }

    /// The text of a stretch.
    pub fn written(self, span: impl Into<Span>) -> &'a str {
        let span = span.into();
        &self.0[span.start..span.end]
    }

    /// Whether the stretch has no line end in it.
    pub fn is_on_one_line(self, span: impl Into<Span>) -> bool {
        !self.written(span).contains(['\n', '\r'])
    }

    /// Where the line that holds `at` starts.
    pub fn line_start(self, at: usize) -> usize {
        self.0[..at].rfind(['\n', '\r']).map_or(0, |end| end + 1)
    }

    /// Where the text of the line ends.
    pub fn line_end(self, at: usize) -> usize {
        self.0[at..].find(['\n', '\r']).map_or(self.0.len(), |length| at + length)
    }

    /// Where the line after that of `at` starts, or else the file ends.
    pub fn next_line(self, at: usize) -> usize {
        let end = self.line_end(at);
        self.0.len().min(end + if self.0[end..].starts_with("\r\n") { 2 } else { 1 })
    }

    /// The line up to `at`.
    pub fn before(self, at: usize) -> &'a str {
        &self.0[self.line_start(at)..at]
    }

    /// The line from `at`.
    pub fn after(self, at: usize) -> &'a str {
        &self.0[at..self.line_end(at)]
    }

    /// The white space before `at`, if there is nothing else on its line. A whole file may be one line, so it looks no
    /// further than it must.
    pub fn indent_at(self, at: usize) -> Option<&'a str> {
        let rest = self.0[..at].trim_end_matches([' ', '\t']);
        (rest.is_empty() || rest.ends_with(['\n', '\r'])).then(|| &self.0[rest.len()..at])
    }

    /// The white space with which the line of `at` starts.
    pub fn indent(self, at: usize) -> &'a str {
        let before = self.before(at);
        &before[..before.len() - before.trim_start_matches([' ', '\t']).len()]
    }

    /// Puts lines below the one that holds `at`. A file with no final line end still has none.
    pub fn add_below(self, at: usize, lines: &str) -> Edit {
        match self.next_line(at) {
            next if next == self.line_end(at) => Edit::insert(next, format!("\n{lines}")),
            next => Edit::insert(next, format!("{lines}\n")),
        }
    }

    /// Puts lines at the end of the file.
    pub fn add_last(self, lines: &str) -> Edit {
        self.add_below(self.0.trim_end().len(), lines)
    }

    /// Takes out the lines of a stretch, but for a `#` comment after it. `None` if something else follows it.
    pub fn remove(self, span: Span) -> Option<Edit> {
        let start = self.line_start(span.start);
        match self.after(span.end).trim_start_matches([' ', '\t', ',']) {
            "" => Some(Edit::replace(start..self.next_line(span.end), "")),
            comment if comment.starts_with('#') => {
                Some(Edit::replace(start..self.line_end(span.end) - comment.len(), self.indent(span.start)))
            }
            _ => None,
        }
    }
}
