//! Reading the steps in a page's fenced blocks.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use super::blocks::{Block, MARK, Page, Part, asks_to_be_run, parts};
use super::step::Step;
use crate::document::preamble::Preamble;
use crate::document::transcript::{Start, Transcript};
use crate::document::{Body, Document, Settings};
use crate::key::{Key, Setting};
use crate::matcher::{Convention, ExactKey};
use crate::remark::Remark;
use crate::source::{Fault, Span, span_of};
use crate::text;
use crate::value::Value;
use crate::value::node::Entry;
use crate::words::Word;

/// What a shell would act on.
const OPERATORS: [&str; 7] = ["|", "||", "&&", ">", ">>", "<", "2>&1"];

/// Whether a Markdown file asks for its console blocks to be run.
pub fn is_marked(text: &str) -> bool {
    text.contains(MARK) && parts(text, Page::Markdown).iter().any(|part| matches!(part, Part::Mark(_)))
}

pub fn read(text: &str, page: Page) -> Result<Document, Fault> {
    let (mut steps, mut files, mut defaults) = (Vec::new(), Vec::new(), Preamble::default());
    let mut remarks = Vec::new();
    for part in parts(text, page) {
        match part {
            Part::Stray(line) => remarks.push(passed_over(text, line)),
            Part::Mark("") => {}
            Part::Mark(key) => defaults.read_line(&format!("defaults{key}"), span_of(text, key))?,
            Part::Block(block) if block.is_transcript(page) => {
                if !block.is_closed && page == Page::Markdown {
                    return Err(span_of(text, block.info).fault("this block is never closed; end it with ```"));
                }
                let first = steps.len();
                block.read_steps(text, &mut steps, &mut remarks)?;
                if let Some(step) = steps[first..].iter_mut().find(|step| !step.is_skipped && !files.is_empty()) {
                    let files = files.drain(..).map(|(path, text)| (path, Value::Text(text)));
                    step.set(Key::Files, Value::Map(files.collect()), step.span);
                }
            }
            Part::Block(block) if asks_to_be_run(block.info) => remarks.push(passed_over(text, block.info)),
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
    let settings = Settings { transcript: Some(Arc::new(transcript)), remarks, ..defaults.into_settings()? };
    settings.defaults.iter().try_for_each(require_effect)?;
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

/// Refuses a default that each step would replace, or that could never fail.
fn require_effect(Setting { key, node }: &Setting) -> Result<(), Fault> {
    let is_matcher = |entry: &Entry| ExactKey::from_word(&entry.key).is_none();
    let way_out = match key {
        Key::Exit => "give a step its status, as in `? 1`",
        Key::Stderr => "standard error is a part of `stdout` here",
        Key::After => "put the files in a folder `NAME.out` beside the transcript",
        Key::Stdout if node.clone().entries("").is_ok_and(|entries| entries.iter().all(is_matcher)) => return Ok(()),
        Key::Stdout | Key::Name | Key::Argv | Key::Command | Key::Subject | Key::Function => "each step has its own",
        _ => return Ok(()),
    };
    Err(node.span.fault(format!("a comment cannot set `{key}` so for the steps of a transcript; {way_out}")))
}

fn passed_over(text: &str, line: &str) -> Remark {
    let message = "this block is not run; open it with ```console at the start of a line, and close the block above it, \
        or mark it ```console,ignore";
    span_of(text, line).warning("blocks", message)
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
            None => {
                page == Page::Trycmd
                    || self.lines.iter().find(|it| !it.is_empty()).is_some_and(|it| it.starts_with("$ "))
            }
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

    fn read_steps(&self, text: &str, steps: &mut Vec<Step>, remarks: &mut Vec<Remark>) -> Result<(), Fault> {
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
            remarks.extend(operator_in(typed).filter(|_| !step.is_skipped).map(|operator| {
                let message = format!(
                    "no shell runs a step, so `{operator}` is an argument; quote it, or for a shell write sh -c '…'"
                );
                step.span.warning("no shell", message)
            }));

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
    let program = words.remove(0);
    let mut step = Step::new(span, &text::one_line(&shown), &program, words);
    step.set_variables(variables);
    Ok(step)
}

/// The first of a shell's operators that stands in the command as a word, outside quotes.
fn operator_in(typed: &[&str]) -> Option<&'static str> {
    let line = typed.iter().map(|line| &line[2..]).collect::<Vec<_>>().join(" ");
    let is_unquoted = |(at, _): (usize, &str)| shlex::split(&line[..at]).is_some();
    OPERATORS.into_iter().find(|operator| {
        line.match_indices(&format!(" {operator} ")).take(100).any(is_unquoted)
            || line.ends_with(&format!(" {operator}"))
    })
}
