//! One row in full. Every line of users' text stands behind a margin, so that no reader of logs obeys it.

use playtable_table::case::{Case, Inputs};
use playtable_table::key::Target;
use playtable_table::matcher::Difference;
use playtable_table::text;
use playtable_table::value::{Value, compare, json};
use unicode_width::UnicodeWidthStr;

use super::diff::Side;
use super::style::{self, BOLD, DIM, GREEN, RED};
use super::{Look, diff};
use crate::outcome::Ending;
use crate::verdict::{Problem, Row, Status};

/// A failure shows this many lines from each end of a long text.
const LINES_AT_EACH_END: usize = 40;
const LONGEST_LINE: usize = 2000;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Extent {
    /// What explains a failure.
    Failure,
    /// All that went in and came out, uncut.
    Everything,
}

pub fn heading(out: &mut String, row: &Row, look: &Look) {
    let status = look.paint(style::of_row(row), row.status.to_string().to_uppercase());
    let place = format!("{}:{}", text::one_line(row.file()), row.line());
    say!(out, "{status} {}  {place}", look.paint(BOLD, text::one_line(&row.name())));
}

/// What a failure's line in a table would say, and neither its name nor its body does.
pub fn gist(out: &mut String, row: &Row, look: &Look) {
    let mut page = Page { out, look, extent: Extent::Failure };
    // A name that was cut ends in `~` and a hash.
    if row.case.name.is_some() || row.rows.name(row.index).contains('~') {
        page.value("given", row.case.inputs.given.as_ref());
    }
    if row.problems.iter().all(|problem| problem.check.is_none()) {
        page.value("expected", expected(row).as_ref());
    }
}

/// All below the heading.
pub fn body(out: &mut String, row: &Row, look: &Look, extent: Extent) {
    let extent = if row.case.dump { Extent::Everything } else { extent };
    let mut page = Page { out, look, extent };
    page.field("about", row.case.about.as_deref().unwrap_or_default());
    if matches!(row.status, Status::Skip | Status::Todo) {
        page.field("reason", row.reason());
    }
    if extent == Extent::Everything {
        inputs(&row.case).iter().for_each(|(label, value)| page.value(label, Some(value)));
        page.ending(row);
    }
    row.problems.iter().for_each(|problem| page.problem(row, problem));
    let stdout = row.stdout();
    let is_in_diff = |problem: &Problem| {
        let is_stream = problem.check.is_some_and(|check| match row.case.checks[check].target {
            Target::Result => {
                row.outcome.as_ref().is_some_and(|outcome| matches!(outcome.ending, Ending::Finished(..)))
            }
            target => target == Target::Stdout,
        });
        is_stream && problem.difference.as_ref().is_some_and(|diff| diff.actual.trim_end() == stdout.trim_end())
    };
    if extent == Extent::Everything || !row.problems.iter().any(is_in_diff) {
        page.field("stdout", &stdout);
    }
    page.field("stderr", &row.stderr());
    if let Some(panic) = row.outcome.as_ref().and_then(|outcome| outcome.panic()).filter(|_| row.fails_run) {
        page.field("backtrace", &panic.backtrace);
    }
    if let Some(outcome) = row.outcome.as_ref().filter(|_| row.fails_run || extent == Extent::Everything) {
        page.field("traceback", &outcome.traceback);
        page.field(
            "the reference's traceback",
            outcome.reference.as_ref().map_or("", |reference| &reference.traceback),
        );
    }
    if let Some(command) = look.rerun.command(row).filter(|_| row.fails_run) {
        say!(page.out, "  {} {}", look.paint(DIM, "rerun:"), text::printable(&command));
    }
}

pub fn difference(out: &mut String, difference: &Difference, look: &Look) {
    say!(out, "  {}", look.paint(DIM, "diff: - expected, + actual"));
    let mut page = Page { out, look, extent: Extent::Failure };
    diff::lines(difference).iter().for_each(|line| page.diff_line(line));
}

/// The row's `expected`, read as the type of its result.
pub fn expected(row: &Row) -> Option<Value> {
    let expected = row.case.expected()?;
    let result = row.outcome.as_ref().and_then(|outcome| outcome.result());
    Some(result.map_or_else(|| expected.clone(), |result| compare::typed_like(expected, result)))
}

/// All that the row gives its subject, labelled.
pub fn inputs(case: &Case) -> Vec<(String, Value)> {
    let Inputs { given, argv, env, stdin, files, folder, file } = case.inputs.clone();
    let part = |key: &str, name: &str| format!("{key}.{}", text::one_line(name));
    let mut inputs = Vec::from_iter(given.map(|given| ("given".to_owned(), given)));
    inputs.extend(argv.map(|argv| ("argv".to_owned(), Value::List(argv.into_iter().map(Value::Text).collect()))));
    inputs
        .extend(env.into_iter().map(|(name, text)| (part("env", &name), text.map_or(Value::Bool(false), Value::Text))));
    inputs.extend(stdin.map(|stdin| ("stdin".to_owned(), Value::Printed(stdin))));
    inputs.extend(file.map(|file| ("path".to_owned(), Value::Text(file))));
    inputs.extend(folder.map(|folder| ("folder".to_owned(), Value::Text(folder))));
    inputs.extend(files.into_iter().flatten().map(|(name, text)| (part("files", &name), Value::Text(text))));
    inputs
}

struct Page<'a> {
    out: &'a mut String,
    look: &'a Look,
    extent: Extent,
}

impl Page<'_> {
    fn ending(&mut self, row: &Row) {
        self.value("expected", expected(row).as_ref());
        let Some(outcome) = &row.outcome else { return };
        self.value("result", outcome.result());
        match &outcome.ending {
            Ending::Failed(message) => self.value("error", Some(&Value::Text(message.clone()))),
            Ending::Panicked(panic) => {
                self.value("panic", Some(&Value::Text(panic.message.clone())));
                self.field("panicked at", &panic.location);
            }
            Ending::Exited(exit) | Ending::Finished(exit, _) => self.field("ended with", &exit.to_string()),
            Ending::Returned(_) | Ending::TimedOut | Ending::Flooded(_) | Ending::Refused(_) => {}
        }
    }

    fn problem(&mut self, row: &Row, problem: &Problem) {
        let check = problem.check.filter(|_| row.rows.provenance(row.index).is_none());
        match check.map(|check| row.rows.sheet.source.line(row.case.checks[check].span.start)) {
            Some(line) if line != row.line() => self.field(&format!("problem (line {line})"), &problem.message),
            _ => self.field("problem", &problem.message),
        }
        if let Some(difference) = &problem.difference {
            self::difference(self.out, difference, self.look);
        } else if let (Some(check), Some(outcome), Extent::Failure) = (problem.check, &row.outcome, self.extent) {
            // The streams are shown anyway, and a command's result is its stream.
            match (row.case.checks[check].target, &outcome.ending) {
                (Target::Result, Ending::Returned(result)) => self.value("result", Some(result)),
                (Target::Error, Ending::Failed(message)) => self.field("error", message),
                (Target::Panic, Ending::Panicked(panic)) => self.field("panic", &panic.message),
                _ => {}
            }
        }
    }

    fn value(&mut self, label: &str, value: Option<&Value>) {
        let Some(value) = value else { return };
        let compact = json::compact(value);
        match value.as_text() {
            Some(text) if text.trim_end().contains('\n') => self.field(label, &text),
            None if compact.len() > 100 => self.field(label, &json::pretty(value)),
            _ => self.field(label, &compact),
        }
    }

    /// Nothing, if the text is empty.
    fn field(&mut self, label: &str, text: &str) {
        let lines: Vec<&str> = text.split_terminator('\n').collect();
        let label = self.look.paint(DIM, format!("{label}:"));
        let is_cut = self.extent == Extent::Failure;
        let show = |line: &str| {
            text::printable(&text::shorten(line, if is_cut { LONGEST_LINE } else { usize::MAX })).into_owned()
        };
        match lines.as_slice() {
            [] => {}
            [line] if !line.trim().is_empty() => say!(self.out, "  {label} {}", show(line)),
            _ => {
                say!(self.out, "  {label}");
                let hidden = LINES_AT_EACH_END..if is_cut { lines.len().saturating_sub(LINES_AT_EACH_END) } else { 0 };
                for (at, line) in lines.iter().enumerate() {
                    if !hidden.contains(&at) {
                        self.margin(&show(line));
                    } else if at == hidden.start {
                        self.margin(&format!(
                            "… {} left out; `--format dump` shows all",
                            text::count(hidden.len(), "line")
                        ));
                    }
                }
            }
        }
    }

    /// The changes within it are in reverse video, or else have carets below them.
    fn diff_line(&mut self, line: &diff::Line) {
        let (mark, style) = match line.side {
            Side::Expected => ("- ", RED),
            Side::Actual => ("+ ", GREEN),
            Side::Both => return self.margin(&format!("  {}", line.text)),
            Side::Neither => return self.margin(&line.text),
        };
        let (mut text, mut carets) = (self.look.paint(style, mark), "  ".to_owned());
        for (piece, is_change) in line.pieces() {
            text += &self.look.paint(if is_change { style.invert() } else { style }, piece);
            carets += &if is_change { "^".repeat(piece.width().max(1)) } else { " ".repeat(piece.width()) };
        }
        self.margin(&text);
        if !self.look.has_colour && carets.contains('^') {
            self.margin(carets.trim_end());
        }
    }

    fn margin(&mut self, line: &str) {
        say!(self.out, "  {}{}{line}", self.look.paint(DIM, "│"), if line.is_empty() { "" } else { " " });
    }
}
