//! Reading the steps in a page's fenced blocks.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use super::step::Step;
use crate::document::preamble::Preamble;
use crate::document::transcript::{Start, Transcript};
use crate::document::{Body, Document, Settings};
use crate::key::Key;
use crate::matcher::Convention;
use crate::source::{Fault, Span, span_of};
use crate::text;
use crate::value::Value;

/// The comment that has a Markdown file's console blocks run. With `.KEY: VALUE` after it, it sets a default.
const MARK: &str = "transcripts";

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Page {
    /// A `.trycmd` file, which is read just as trycmd reads it.
    Trycmd,
    /// Its blocks may stand in lists and quotations, and a block with no language need not be a transcript.
    Markdown,
}

/// What stands before a block's lines and closes it.
#[derive(Clone, Copy)]
struct Fence<'a> {
    margin: &'a str,
    marks: &'a str,
}

struct Block<'a> {
    info: &'a str,
    /// Less their margin and their ends.
    lines: Vec<&'a str>,
    /// Where the closing fence's line starts.
    end: usize,
}

enum Part<'a> {
    Block(Block<'a>),
    /// What follows `MARK` in a comment that has a line to itself.
    Mark(&'a str),
}

/// Whether a Markdown file asks for its console blocks to be run.
pub fn is_marked(text: &str) -> bool {
    text.contains(MARK) && parts(text, Page::Markdown).iter().any(|part| matches!(part, Part::Mark(_)))
}

pub fn read(text: &str, page: Page) -> Result<Document, Fault> {
    let (mut steps, mut files, mut defaults) = (Vec::new(), Vec::new(), Preamble::default());
    for part in parts(text, page) {
        match part {
            Part::Mark("") => {}
            Part::Mark(key) => defaults.read_line(&format!("defaults{key}"), span_of(text, key))?,
            Part::Block(block) if block.is_transcript(page) => {
                let first = steps.len();
                block.read_steps(text, &mut steps)?;
                if let Some(step) = steps[first..].iter_mut().find(|step| !step.is_skipped && !files.is_empty()) {
                    let files = files.drain(..).map(|(path, text)| (path, Value::Text(text)));
                    step.set(Key::Files, Value::Map(files.collect()), step.span);
                }
            }
            Part::Block(block) if page == Page::Markdown => block.add_to(&mut files),
            Part::Block(_) => {}
        }
    }
    number_repeats(&mut steps);
    let transcript = Transcript {
        convention: if page == Page::Markdown { Convention::Console } else { Convention::Trycmd },
        merges_streams: true,
        clears_environment: false,
        has_stream_files: false,
        start: Start::WithNamed,
        folder: None,
        subfolder: String::new(),
        last_step: steps.iter().rposition(|step| !step.is_skipped).unwrap_or_default(),
    };
    let settings = Settings { transcript: Some(Arc::new(transcript)), ..defaults.into_settings()? };
    Ok(Document { title: None, settings, body: Body::Records(steps.into_iter().map(Step::into_record).collect()) })
}

fn number_repeats(steps: &mut [Step]) {
    let (mut taken, mut repeats) = (HashSet::new(), HashMap::new());
    for step in steps {
        let first = step.name.clone();
        while !taken.insert(step.name.clone()) {
            let number = repeats.entry(first.clone()).and_modify(|number| *number += 1).or_insert(2);
            step.name = format!("{first} ({number})");
        }
    }
}

/// Each line, less its end, which may be of any system's.
fn lines(text: &str) -> impl Iterator<Item = &str> {
    text.lines()
        .flat_map(|line| line.split_inclusive('\r').chain(line.is_empty().then_some(line)))
        .map(|line| line.trim_end_matches('\r'))
}

fn parts(text: &str, page: Page) -> Vec<Part<'_>> {
    let (mut parts, mut lines) = (Vec::new(), lines(text));
    while let Some(line) = lines.next() {
        let comment = line.trim().strip_prefix("<!--").and_then(|rest| rest.strip_suffix("-->"));
        let mark = comment.and_then(|comment| comment.trim().strip_prefix(MARK));
        parts.extend(
            mark.filter(|rest| rest.is_empty() || (rest.starts_with('.') && rest.contains([':', '=']))).map(Part::Mark),
        );
        let Some((fence, info)) = Fence::opened_by(line, page) else { continue };
        let mut block = Block { info, lines: Vec::new(), end: text.len() };
        for line in lines.by_ref() {
            if fence.is_closed_by(line, page) {
                block.end = span_of(text, line).start;
                break;
            }
            block.lines.push(fence.inside(line));
        }
        parts.push(Part::Block(block));
    }
    parts
}

impl<'a> Fence<'a> {
    /// With what follows the marks.
    fn opened_by(line: &'a str, page: Page) -> Option<(Self, &'a str)> {
        let is_markdown = page == Page::Markdown;
        let rest = if is_markdown { line.trim_start_matches([' ', '\t', '>']) } else { line };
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

    /// The line less as much of the margin as it has.
    fn inside(self, line: &str) -> &str {
        &line[line.bytes().zip(self.margin.bytes()).take_while(|(a, b)| a == b).count()..]
    }
}

impl Block<'_> {
    fn words(&self) -> impl Iterator<Item = &str> {
        self.info.split([',', ' ']).filter(|word| !word.is_empty())
    }

    fn is_transcript(&self, page: Page) -> bool {
        let language = match page {
            Page::Trycmd => self.info.split(',').next().filter(|language| !language.is_empty()),
            Page::Markdown => self.words().next(),
        };
        match language {
            Some("console" | "trycmd") => !self.words().any(|word| word == "ignore"),
            Some(_) => false,
            None => page == Page::Trycmd || self.lines.first().is_some_and(|line| line.starts_with("$ ")),
        }
    }

    /// If it is marked `file=PATH`, adds its text to that file's.
    fn add_to(&self, files: &mut Vec<(String, String)>) {
        let path = self.words().find_map(|word| word.strip_prefix("file="));
        // Other tools mark blocks so too, with paths that lead anywhere.
        let Some(path) = path.filter(|path| path.split('/').all(|step| !matches!(step, "" | ".."))) else { return };
        let text: String = self.lines.iter().flat_map(|line| [line, "\n"]).collect();
        match files.iter_mut().find(|(known, _)| known == path) {
            Some((_, earlier)) => *earlier += &text,
            None => files.push((path.to_owned(), text)),
        }
    }

    fn read_steps(&self, text: &str, steps: &mut Vec<Step>) -> Result<(), Fault> {
        let line_start = |line: &&str| text[..span_of(text, line).start].rfind(['\n', '\r']).map_or(0, |end| end + 1);
        let mut rest = self.lines.as_slice();
        while let [first, ..] = rest {
            if !first.starts_with("$ ") {
                return Err(span_of(text, first).fault(
                    "a transcript's block starts with `$ ` and a command; if this one is not to be run, \
                     open it with ```console,ignore",
                ));
            }
            let typed;
            (typed, rest) = rest.split_at(1 + rest[1..].iter().take_while(|line| line.starts_with("> ")).count());
            let mut step = command(span_of(text, first), typed)?;
            let status = rest.first().and_then(|line| line.strip_prefix("? "));
            step.set_status(status.map_or("success", str::trim), status.map_or(step.span, |it| span_of(text, it)))?;
            rest = &rest[usize::from(status.is_some())..];

            let output;
            (output, rest) = rest.split_at(rest.iter().take_while(|line| !line.starts_with("$ ")).count());
            let end = rest.first().map_or(self.end, line_start);
            step.show(Key::Stdout, output.join("\n"), Span { start: output.first().map_or(end, line_start), end });
            steps.push(step);
        }
        Ok(())
    }
}

/// Reads a `$` line and the `>` lines under it.
fn command(span: Span, typed: &[&str]) -> Result<Step, Fault> {
    let typed: Vec<&str> = typed.iter().map(|line| &line[2..]).collect();
    let words = shlex::split(typed.join("\n").trim_end());
    let mut words = words.ok_or_else(|| span.fault("a quote in this command is not closed"))?;
    let count = words.iter().take_while(|word| word.contains('=')).count();
    let variable =
        |word: String| word.split_once('=').map(|(name, text)| (name.to_owned(), Value::Text(text.to_owned())));
    let variables = words.drain(..count).filter_map(variable).collect();
    if words.first().is_none_or(String::is_empty) {
        return Err(span.fault("this command names no program"));
    }
    let shown = typed.iter().map(|line| line.trim()).collect::<Vec<_>>().join(" ");
    let operator =
        words.iter().find(|word| matches!(word.as_str(), "|" | "||" | "&&" | ">" | ">>" | "<" | "2>&1")).cloned();
    let program = words.remove(0);
    let mut step = Step::new(span, &text::one_line(&shown), &program, words);
    step.set_variables(variables);
    if let Some(operator) = operator {
        let hint = format!("no shell runs a step, so `{operator}` is an argument; for a shell, write sh -c '…'");
        step.set(Key::About, Value::Text(hint), span);
    }
    Ok(step)
}
