//! A row that has been judged.

use std::borrow::Cow;
use std::fmt;
use std::sync::Arc;
use std::time::Duration;

use serde::de::DeserializeOwned;

use crate::case::{Case, Exit};
use crate::check::{self, Problem, Status};
use crate::outcome::{Ending, Outcome};
use crate::table::rows::Rows;
use crate::words::Word;
use crate::{platform, snapshot, text};

/// One row of a run: what happened, and the verdict.
#[derive(Clone)]
pub struct Row {
    pub(crate) rows: Arc<Rows>,
    pub(crate) index: usize,
    pub(crate) case: Case,
    /// `None` for a row that was skipped. It has been redacted.
    pub(crate) outcome: Option<Outcome>,
    pub(crate) problems: Vec<Problem>,
    pub(crate) status: Status,
    pub(crate) fails_run: bool,
    /// It passes because this run wrote what it gave.
    pub(crate) is_blessed: bool,
}

impl Row {
    pub(crate) fn judged(rows: Arc<Rows>, index: usize, mut case: Case, outcome: Outcome, is_strict: bool) -> Self {
        if case.has_snapshot {
            snapshot::load(&rows, index, &mut case);
        }
        let mut problems = check::problems(&case, &outcome);
        let status = check::status(&case, &problems);
        let fault_if_strict = match status {
            Status::Open => Some("the row has no check, which --strict does not allow; give it an `expected`"),
            Status::Todo if problems.is_empty() && case.has_check() => Some("the row passes; remove its `todo`"),
            _ => None,
        };
        let fails_run = matches!(status, Status::Fail) || (is_strict && fault_if_strict.is_some());
        if let (true, Some(message)) = (is_strict, fault_if_strict) {
            problems.push(Problem { check: None, message: message.to_owned(), difference: None });
        }
        Self { rows, index, case, outcome: Some(outcome), problems, status, fails_run, is_blessed: false }
    }

    pub(crate) fn skipped(rows: Arc<Rows>, index: usize, case: Case, reason: String) -> Self {
        let case = Case { skip: Some(reason), ..case };
        Self {
            rows,
            index,
            case,
            outcome: None,
            problems: Vec::new(),
            status: Status::Skip,
            fails_run: false,
            is_blessed: false,
        }
    }

    pub(crate) fn note_blessed(&mut self) {
        (self.problems, self.status, self.fails_run, self.is_blessed) = (Vec::new(), Status::Pass, false, true);
    }

    /// The full name, `table::row`.
    pub fn name(&self) -> String {
        self.rows.full_name(self.index)
    }

    /// The file that holds the row.
    pub fn file(&self) -> &str {
        &self.rows.sheet.source.label
    }

    /// The line on which the row starts, from 1.
    pub fn line(&self) -> usize {
        self.rows.sheet.source.line(self.case.span.start)
    }

    /// The verdict.
    pub fn status(&self) -> Status {
        self.status
    }

    /// Why the row is `skip`, `todo` or `open`. It may be empty.
    pub fn reason(&self) -> &str {
        match self.status {
            Status::Skip => self.case.skip.as_deref().unwrap_or_default(),
            Status::Todo => self.case.todo.as_deref().unwrap_or_default(),
            Status::Open => "no check",
            Status::Pass | Status::Fail => "",
        }
    }

    /// A sentence for each thing that is wrong.
    pub fn problems(&self) -> impl Iterator<Item = &str> {
        self.problems.iter().map(|problem| problem.message.as_str())
    }

    /// The result, if there is one and `T` takes all of it. A command's result is text.
    pub fn result<T: DeserializeOwned>(&self) -> Option<T> {
        T::deserialize(self.outcome.as_ref()?.result()?).ok()
    }

    /// What the row wrote to standard output, with `\xNN` for each byte that is not UTF-8.
    pub fn stdout(&self) -> Cow<'_, str> {
        text::from_bytes(self.outcome.as_ref().map_or(&[], |outcome| &outcome.stdout))
    }

    /// What the row wrote to standard error, with `\xNN` for each byte that is not UTF-8.
    pub fn stderr(&self) -> Cow<'_, str> {
        text::from_bytes(self.outcome.as_ref().map_or(&[], |outcome| &outcome.stderr))
    }

    /// The message of the `Err` that the subject returned.
    pub fn error(&self) -> Option<&str> {
        self.outcome.as_ref()?.error()
    }

    /// The message of the subject's panic.
    pub fn panic(&self) -> Option<&str> {
        Some(&self.outcome.as_ref()?.panic()?.message)
    }

    /// The code with which a command, or a function's process, exited.
    pub fn exit_code(&self) -> Option<i32> {
        match self.outcome.as_ref()?.exit()? {
            Exit::Code(code) => Some(code),
            Exit::Signal(_) => None,
        }
    }

    /// The name of the signal that killed the subject, such as `SIGSEGV`.
    pub fn signal(&self) -> Option<String> {
        match self.outcome.as_ref()?.exit()? {
            Exit::Code(_) => None,
            Exit::Signal(signal) => Some(platform::signal_name(signal)),
        }
    }

    /// Whether the row was stopped at its time limit.
    pub fn timed_out(&self) -> bool {
        matches!(self.outcome, Some(Outcome { ending: Ending::TimedOut, .. }))
    }

    /// How long the subject ran.
    pub fn duration(&self) -> Duration {
        self.outcome.as_ref().map_or(Duration::ZERO, |outcome| outcome.duration)
    }
}

impl fmt::Debug for Row {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut row = f.debug_struct("Row");
        row.field("name", &self.name())
            .field("status", &self.status)
            .field("problems", &self.problems().collect::<Vec<_>>());
        row.finish_non_exhaustive()
    }
}

/// The counts of a run.
#[derive(Debug, Clone, Default)]
pub struct Summary {
    by_status: [usize; Status::ALL.len()],
    /// Rows that fail the run, which with `--strict` are more than those with the status `fail`.
    pub(crate) failures: usize,
    pub(crate) blessed: usize,
    pub(crate) filtered_out: usize,
    pub(crate) elapsed: Duration,
}

impl Summary {
    pub(crate) fn add(&mut self, row: &Row) {
        self.by_status[row.status as usize] += 1;
        self.failures += row.fails_run as usize;
        self.blessed += row.is_blessed as usize;
    }

    pub(crate) fn count(&self, status: Status) -> usize {
        self.by_status[status as usize]
    }

    pub(crate) fn total(&self) -> usize {
        self.by_status.iter().sum()
    }

    /// Whether no row fails the run.
    pub fn is_success(&self) -> bool {
        self.failures == 0
    }
}
