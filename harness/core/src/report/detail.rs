//! One row in full. Every line of users' text stands behind a margin, so that no reader of logs obeys it.

use super::style::{self, BOLD, DIM};
use super::{Look, diff};
use crate::case::{Case, Target};
use crate::check::{Difference, Problem, Status};
use crate::outcome::Ending;
use crate::suite::Row;
use crate::text;
use crate::value::{Value, compare, json};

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

/// All below the heading.
pub fn body(out: &mut String, row: &Row, look: &Look, extent: Extent) {
    let extent = if row.case.dump { Extent::Everything } else { extent };
    let mut page = Page { out, look, extent };
    page.field("about", row.case.about.as_deref().unwrap_or_default());
    if matches!(row.status, Status::Skip | Status::Todo) {
        page.field("reason", row.reason());
    }
    if extent == Extent::Everything {
        page.inputs(&row.case);
        page.ending(row);
    }
    row.problems.iter().for_each(|problem| page.problem(row, problem));
    page.field("stdout", &row.stdout());
    page.field("stderr", &row.stderr());
    if let Some(panic) = row.outcome.as_ref().and_then(|outcome| outcome.panic()).filter(|_| row.fails_run) {
        page.field("backtrace", &panic.backtrace);
    }
    if let Some(command) = look.rerun.command(row).filter(|_| row.fails_run) {
        say!(page.out, "  {} {}", look.paint(DIM, "rerun:"), text::printable(&command));
    }
}

pub fn difference(out: &mut String, difference: &Difference, look: &Look) {
    say!(out, "  {}", look.paint(DIM, "diff: < expected, > actual"));
    let mut page = Page { out, look, extent: Extent::Failure };
    diff::lines(difference, look.has_colour).iter().for_each(|line| page.margin(line));
}

/// The row's `expected`, read as the type of its result.
pub fn expected(row: &Row) -> Option<Value> {
    let expected = row.case.expected()?;
    let result = row.outcome.as_ref().and_then(|outcome| outcome.result());
    Some(result.map_or_else(|| expected.clone(), |result| compare::typed_like(expected, result)))
}

struct Page<'a> {
    out: &'a mut String,
    look: &'a Look,
    extent: Extent,
}

impl Page<'_> {
    fn inputs(&mut self, case: &Case) {
        let inputs = &case.inputs;
        self.value("given", inputs.given.as_ref());
        self.value(
            "argv",
            inputs.argv.as_ref().map(|argv| Value::List(argv.iter().cloned().map(Value::Text).collect())).as_ref(),
        );
        for (name, value) in &inputs.env {
            self.value(
                &format!("env.{}", text::one_line(name)),
                Some(&value.clone().map_or(Value::Bool(false), Value::Text)),
            );
        }
        self.field("stdin", inputs.stdin.as_deref().unwrap_or_default());
        for (name, content) in inputs.files.iter().flatten() {
            self.value(&format!("files.{}", text::one_line(name)), Some(&Value::Text(content.clone())));
        }
    }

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
        match problem.check.map(|check| row.rows.sheet.source.line(row.case.checks[check].span.start)) {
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

    fn margin(&mut self, line: &str) {
        say!(self.out, "  {}{}{line}", self.look.paint(DIM, "│"), if line.is_empty() { "" } else { " " });
    }
}
