//! The default report: given, expected, actual and error.

use std::sync::Arc;

use playtable_table::case::{After, Case, Exit, ExpectedExit};
use playtable_table::key::Target;
use playtable_table::rows::Rows;
use playtable_table::text;
use playtable_table::value::Value;
use playtable_table::words::Word;

use super::detail::{self, Extent};
use super::failing::{self, Failing};
use super::frame::{self, Line};
use super::style::{self, BOLD, DIM};
use super::{Look, Report, notices};
use crate::outcome::Ending;
use crate::verdict::{Row, Status, Summary};

/// A run with more rows shows only its failures, and counts.
const SMALL_RUN: usize = 60;
/// With more failures, each is shown only in full, and not as a line of its table too.
const FEW_FAILURES: usize = 3;
const LONGEST_CELL: usize = 400;

pub struct TableReport {
    look: Look,
    is_small: bool,
    failing: Failing,
    /// The table whose rows are coming in.
    section: Option<Section>,
    /// A line for each finished table.
    counts: Vec<Line>,
}

struct Section {
    rows: Arc<Rows>,
    /// The rows that may be drawn in the table.
    tabled: Vec<Row>,
    detailed: Vec<Row>,
    summary: Summary,
}

impl TableReport {
    pub fn new(look: Look) -> Self {
        Self { look, is_small: true, failing: Failing::default(), section: None, counts: Vec::new() }
    }

    fn shows_every_row(&self) -> bool {
        self.is_small && self.failing.count <= FEW_FAILURES
    }

    fn end_section(&mut self, out: &mut String) {
        let Some(Section { rows, tabled, detailed, summary }) = self.section.take() else { return };
        let is_drawn = |row: &&Row| {
            let is_notable = row.status != Status::Pass || row.is_blessed || row.case.dump;
            self.shows_every_row() || (is_notable && !row.fails_run)
        };
        let lines: Vec<Line> = tabled.iter().filter(is_drawn).map(line).collect();
        let (look, name) = (&self.look, text::one_line(&rows.sheet.name));
        if !lines.is_empty() {
            say!(out, "{}  {}", look.paint(BOLD, &name), look.paint(DIM, text::one_line(&rows.sheet.source.label)));
            let has_names = lines.iter().any(|line| !line.cells[1].is_empty());
            let header =
                [Some(""), has_names.then_some("name"), Some("given"), Some("expected"), Some("actual"), Some("error")];
            frame::draw(out, look, &header, &lines);
            say!(out);
        }
        for row in &detailed {
            detail::heading(out, row, look);
            if row.fails_run && !row.case.dump && !self.shows_every_row() {
                detail::gist(out, row, look);
            }
            detail::body(out, row, look, Extent::Failure);
            say!(out);
        }
        let counts = Status::ALL.iter().map(|&status| Some(summary.count(status)).filter(|&count| count > 0));
        let counts = counts.map(|count| count.map(|count| count.to_string()).unwrap_or_default());
        let style = if summary.failures == 0 { anstyle::Style::new() } else { style::RED };
        self.counts.push(Line { cells: [name.into_owned()].into_iter().chain(counts).collect(), style });
    }
}

impl Report for TableReport {
    fn start(&mut self, _: &mut String, rows: usize) {
        self.is_small = rows <= SMALL_RUN;
    }

    fn row(&mut self, out: &mut String, row: &Row) {
        if self.section.as_ref().is_some_and(|section| !Arc::ptr_eq(&section.rows, &row.rows)) {
            self.end_section(out);
        }
        let section = self.section.get_or_insert_with(|| Section {
            rows: Arc::clone(&row.rows),
            tabled: Vec::new(),
            detailed: Vec::new(),
            summary: Summary::default(),
        });
        section.summary.add(row);
        let is_heard = self.look.shows_output
            && row.outcome.as_ref().is_some_and(|outcome| outcome.stdout.len() + outcome.stderr.len() > 0);
        if row.fails_run {
            self.failing.add(row, &self.look);
        }
        if !(self.is_small || row.fails_run || row.case.dump || is_heard) {
            return;
        }
        if self.is_small || row.case.dump {
            section.tabled.push(row.clone());
        }
        // An experiment is run to see what it does, and that includes what a function prints.
        let is_unchecked = row.status == Status::Open || (row.case.asserts && row.case.checks.is_empty());
        let shows_output = is_unchecked
            && row.outcome.as_ref().is_some_and(|outcome| {
                !outcome.stderr.is_empty()
                    || !(outcome.stdout.is_empty() || matches!(outcome.ending, Ending::Finished(..)))
            });
        let is_detailed = if row.fails_run { self.failing.count <= failing::MOST_IN_FULL } else { shows_output };
        if is_detailed || row.case.dump || is_heard {
            section.detailed.push(row.clone());
        }
    }

    fn finish(&mut self, out: &mut String, summary: &Summary) {
        self.end_section(out);
        if !self.shows_every_row() {
            let header: Vec<_> = ["table"].iter().chain(Status::SPELLINGS).copied().map(Some).collect();
            frame::draw(out, &self.look, &header, &self.counts);
            say!(out);
        }
        notices::lines(out, &self.look, summary);
        self.failing.list(out, &self.look, summary);
        counts_line(out, &self.look, summary);
    }
}

/// The notices, and then the counts.
pub fn closing_line(out: &mut String, look: &Look, summary: &Summary) {
    notices::lines(out, look, summary);
    counts_line(out, look, summary);
}

/// "FAILED: 7 passed, 3 failed in 0.01s".
pub fn counts_line(out: &mut String, look: &Look, summary: &Summary) {
    let verdict = if summary.is_success() { look.paint(style::GREEN, "ok") } else { look.paint(style::RED, "FAILED") };
    let mut counts = format!("{} passed, {} failed", summary.count(Status::Pass), summary.count(Status::Fail));
    let others = [(Status::Open, "open"), (Status::Todo, "todo"), (Status::Skip, "skipped")]
        .map(|(status, word)| (summary.count(status), word));
    for (count, word) in
        others.into_iter().chain([(summary.filtered_out, "filtered out")]).filter(|(count, _)| *count > 0)
    {
        counts += &format!(", {count} {word}");
    }
    counts += &notices::counted(", ", summary);
    say!(out, "{verdict}: {counts} {}", look.paint(DIM, format!("in {:.2}s", summary.elapsed.as_secs_f64())));
}

fn line(row: &Row) -> Line {
    let (case, name) = (&row.case, row.rows.name(row.index));
    let given = match &case.inputs.given {
        Some(Value::Map(fields)) if !fields.is_empty() => {
            fields.iter().map(|(key, value)| format!("{key}={}", value.shown())).collect::<Vec<_>>().join(", ")
        }
        Some(given) => given.shown(),
        // Then the name is made of the other inputs.
        None if case.name.is_none() => name.to_owned(),
        None => case
            .inputs
            .stdin
            .clone()
            .map(|stdin| format!("stdin={}", Value::Printed(stdin).shown()))
            .unwrap_or_default(),
    };
    let actual = row.outcome.as_ref().and_then(|outcome| outcome.result()).map(Value::shown).unwrap_or_default();
    let status = if row.is_blessed { "blessed".to_owned() } else { row.status.to_string() };
    let cells = [status, case.name.clone().unwrap_or_default(), given, expectation(case), actual, error(row)];
    let cells = cells.iter().map(|cell| text::printable(&text::shorten(cell, LONGEST_CELL)).replace('\t', "\\t"));
    Line { cells: cells.collect(), style: style::of_row(row) }
}

pub fn expectation(case: &Case) -> String {
    let mut parts = Vec::new();
    for check in &case.checks {
        let matcher = check.matcher.describe();
        parts.push(if check.target == Target::Result { matcher } else { format!("{}: {matcher}", check.target) });
    }
    for (is_expected, target) in [(case.error, Target::Error), (case.panic, Target::Panic)] {
        if is_expected && case.checks.iter().all(|check| check.target != target) {
            parts.push(format!("any {target}"));
        }
    }
    // Every step has an exit.
    let is_usual = |exit: &ExpectedExit| case.transcript.is_some() && *exit == ExpectedExit::Exactly(Exit::Code(0));
    parts.extend(case.exit.filter(|exit| !is_usual(exit)).map(|exit| exit.to_string()));
    parts.extend(case.after.as_ref().map(|after| match after {
        After::Files(files) => format!("after: {}", text::count(files.len(), "path")),
        After::Tree(folder, _) => format!("after: {folder}"),
    }));
    parts.join("\n")
}

fn error(row: &Row) -> String {
    let Some(outcome) = &row.outcome else { return row.reason().to_owned() };
    match &outcome.ending {
        Ending::Returned(_) | Ending::Finished(Exit::Code(0), _) => match row.status {
            Status::Todo if row.problems.is_empty() && row.case.has_check() => "passes; remove `todo`".to_owned(),
            Status::Todo => row.reason().to_owned(),
            _ => {
                let on_stream = |check: &usize| row.case.checks[*check].target != Target::Result;
                let problem = row
                    .problems
                    .iter()
                    .find(|problem| problem.check.as_ref().map_or(row.case.after.is_some(), on_stream));
                problem.map(|problem| problem.message.clone()).unwrap_or_default()
            }
        },
        Ending::Failed(message) => message.clone(),
        Ending::Panicked(panic) => format!("panic: {}", panic.message),
        Ending::Exited(exit) | Ending::Finished(exit, _) => exit.to_string(),
        Ending::TimedOut | Ending::Flooded(_) | Ending::Refused(_) => {
            row.problems().next().unwrap_or_default().to_owned()
        }
    }
}
