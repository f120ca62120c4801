//! Finding a page's fenced blocks, and the comments that speak to playtable.

use crate::source::span_of;

/// The comment that has a Markdown file's console blocks run. With `.KEY: VALUE` after it, it sets a default.
pub const MARK: &str = "transcripts";

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Page {
    /// A `.trycmd` file, which is read just as trycmd reads it.
    Trycmd,
    /// Its blocks may stand in lists and quotations, and a block with no language need not be a transcript.
    Markdown,
}

pub enum Part<'a> {
    Block(Block<'a>),
    /// What follows `MARK` in a line of a comment.
    Mark(&'a str),
    /// A line that looks like the start of a console block, where none can start.
    Stray(&'a str),
}

pub struct Block<'a> {
    pub info: &'a str,
    /// Less their margin and their ends.
    pub lines: Vec<&'a str>,
    /// Where the line after them starts.
    pub end: usize,
    /// Whether a closing fence, or the end of its list item or quotation, ends it.
    pub is_closed: bool,
}

/// What stands before a block's lines and closes it.
#[derive(Clone, Copy)]
struct Fence<'a> {
    margin: &'a str,
    marks: &'a str,
}

pub fn parts(text: &str, page: Page) -> Vec<Part<'_>> {
    let (mut parts, mut lines, mut is_in_comment) = (Vec::new(), lines(text).peekable(), false);
    while let Some(line) = lines.next() {
        let is_comment = is_in_comment || line.trim_start().starts_with("<!--");
        if is_comment {
            is_in_comment = line.rfind("-->").is_none_or(|end| line[end..].contains("<!--"));
            parts.extend(line.split("<!--").filter_map(mark).map(Part::Mark));
        }
        // trycmd knows no comments, so a block in one is run.
        let opened = Fence::opened_by(line, page).filter(|_| !is_comment || page == Page::Trycmd);
        let Some((fence, info)) = opened else {
            let is_stray = page == Page::Trycmd && opens_console(line).is_some();
            parts.extend(is_stray.then_some(Part::Stray(line)));
            continue;
        };
        let mut block = Block { info, lines: Vec::new(), end: text.len(), is_closed: false };
        while let Some(&line) = lines.peek() {
            let is_left = fence.is_left_by(line);
            if !is_left {
                lines.next();
                // A longer fence quotes a shorter one on purpose.
                let is_stray = opens_console(line).is_some_and(|marks| marks.starts_with(fence.marks));
                parts.extend(is_stray.then_some(Part::Stray(line)));
            }
            if is_left || fence.is_closed_by(line, page) {
                (block.end, block.is_closed) = (span_of(text, line).start, true);
                break;
            }
            block.lines.push(fence.inside(line));
        }
        parts.push(Part::Block(block));
    }
    parts
}

/// Each line, less its end, which may be of any system's.
fn lines(text: &str) -> impl Iterator<Item = &str> {
    text.lines()
        .flat_map(|line| line.split_inclusive('\r').chain(line.is_empty().then_some(line)))
        .map(|line| line.trim_end_matches('\r'))
}

fn mark(comment: &str) -> Option<&str> {
    let rest = comment.split("-->").next()?.trim().strip_prefix(MARK)?;
    (rest.is_empty() || (rest.starts_with('.') && rest.contains([':', '=']))).then_some(rest)
}

/// The marks of the line, if a reader would take it to start a console block that is run.
fn opens_console(line: &str) -> Option<&str> {
    Fence::opened_by(line, Page::Markdown).filter(|(_, info)| asks_to_be_run(info)).map(|(fence, _)| fence.marks)
}

/// Whether what follows a fence names the language of transcripts, in any spelling.
pub fn asks_to_be_run(info: &str) -> bool {
    let mut words = info.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty());
    words.next().is_some_and(|language| ["console", "trycmd"].iter().any(|it| language.eq_ignore_ascii_case(it)))
        && !words.any(|word| word == "ignore")
}

/// The line less its indentation, and the marks of quotations and list items.
fn without_margin(mut line: &str) -> &str {
    loop {
        line = line.trim_start_matches([' ', '\t', '>']);
        let number = line.trim_start_matches(|c: char| c.is_ascii_digit());
        let item = if number.len() < line.len() {
            number.strip_prefix(['.', ')'])
        } else {
            line.strip_prefix(['-', '+', '*'])
        };
        match item.filter(|rest| rest.starts_with([' ', '\t'])) {
            Some(rest) => line = rest,
            None => return line,
        }
    }
}

/// What stands before the later lines of a block whose first has this margin.
fn continuing(mark: u8) -> u8 {
    if matches!(mark, b'>' | b'\t') { mark } else { b' ' }
}

impl<'a> Fence<'a> {
    /// With what follows the marks.
    fn opened_by(line: &'a str, page: Page) -> Option<(Self, &'a str)> {
        let is_markdown = page == Page::Markdown;
        let rest = if is_markdown { without_margin(line) } else { line };
        let mark = rest.chars().next().filter(|&mark| mark == '`' || (mark == '~' && is_markdown))?;
        let info = rest.trim_start_matches(mark);
        let fence = Self { margin: &line[..line.len() - rest.len()], marks: &rest[..rest.len() - info.len()] };
        (fence.marks.len() >= 3 && !(is_markdown && info.contains('`'))).then_some((fence, info.trim()))
    }

    fn is_closed_by(self, line: &str, page: Page) -> bool {
        let inside = self.inside(line);
        let rest = inside.trim_start_matches(' ');
        let is_indented_fence = inside.len() - rest.len() < 4 && rest.trim_end() == self.marks;
        inside.starts_with(self.marks) || (page == Page::Markdown && is_indented_fence)
    }

    /// Whether the line is outside the quotation or list item that holds the block.
    fn is_left_by(self, line: &str) -> bool {
        let lacking = &self.margin[line.len() - self.inside(line).len()..];
        let is_bare_fence = line.trim() == self.marks;
        let is_outdented = !self.margin.is_empty() && lacking == self.margin && !line.trim().is_empty();
        lacking.contains('>') || (is_outdented && !is_bare_fence)
    }

    /// The line less as much of the margin as it has.
    fn inside(self, line: &str) -> &str {
        &line[line.bytes().zip(self.margin.bytes()).take_while(|&(own, mark)| own == continuing(mark)).count()..]
    }
}
