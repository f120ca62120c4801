//! A row that has been judged.

use std::borrow::Cow;
use std::fmt;
use std::sync::Arc;
use std::time::Duration;

use playtable_table::case::{Case, Check, Exit};
use playtable_table::matcher::{Doubt, Matcher};
use playtable_table::remark::Remark;
use playtable_table::rows::Rows;
use playtable_table::text;
use serde_core::de::DeserializeOwned;

use super::{Problem, Status};
use crate::outcome::{Ending, Outcome};
use crate::snapshot;
use crate::snapshot::place::Shelf;
use crate::snapshot::{Content, Draft, Snapshot};

/// One row of a run: what happened, and the verdict.
#[derive(Clone)]
pub struct Row {
    pub(crate) rows: Arc<Rows>,
    pub(crate) index: usize,
    pub(crate) case: Case,
    pub(crate) snapshots: Vec<Snapshot>,
    /// `None` for a row that was skipped. It has been redacted.
    pub(crate) outcome: Option<Outcome>,
    pub(crate) problems: Vec<Problem>,
    /// Its warnings.
    pub(crate) doubts: Vec<Remark>,
    pub(crate) status: Status,
    pub(crate) fails_run: bool,
    /// It passes because this run wrote what it gave.
    pub(crate) is_blessed: bool,
    /// It is listed in `known_failures`, and did not fail.
    pub(crate) is_mended: bool,
}

impl Row {
    pub(crate) fn judged(rows: Arc<Rows>, index: usize, mut case: Case, outcome: Outcome, is_strict: bool) -> Self {
        // A subject that does not start is not the failure that is known.
        let known = rows.known_failures.as_ref().filter(|_| case.todo.is_none() && outcome.has_started());
        let known_reason = known.and_then(|known| Some(known.reason(&known.line_of(index)?.remark)));
        let is_known = known_reason.is_some();
        case.todo = case.todo.or(known_reason);
        let snapshots = if case.has_snapshot { snapshot::load(&rows, index, &case) } else { Vec::new() };
        let mut problems = super::problems(&case, &snapshots, &outcome);
        let status = super::status(&case, &problems);
        let doubts = super::doubt::doubts(&case, &snapshots, &outcome, &problems);

        let is_mended = is_known && problems.is_empty();
        let fault_if_strict = match status {
            Status::Open => Some("the row has no check, which --strict does not allow; give it an `expected`"),
            Status::Todo if is_mended => Some("the row passes; remove it from `known_failures`"),
            Status::Todo if problems.is_empty() && case.has_check() => Some("the row passes; remove its `todo`"),
            _ => None,
        };
        let fails_run = matches!(status, Status::Fail) || (is_strict && fault_if_strict.is_some());
        if let (true, Some(message)) = (is_strict, fault_if_strict) {
            problems.push(Problem { check: None, message: message.to_owned(), difference: None });
        }
        Self {
            rows,
            index,
            case,
            snapshots,
            outcome: Some(outcome),
            problems,
            doubts,
            status,
            fails_run,
            is_blessed: false,
            is_mended,
        }
    }

    pub(crate) fn skipped(rows: Arc<Rows>, index: usize, case: Case, reason: String) -> Self {
        let case = Case { skip: Some(reason), ..case };
        Self {
            rows,
            index,
            case,
            snapshots: Vec::new(),
            outcome: None,
            problems: Vec::new(),
            doubts: Vec::new(),
            status: Status::Skip,
            fails_run: false,
            is_blessed: false,
            is_mended: false,
        }
    }

    pub(crate) fn note_blessed(&mut self) {
        (self.problems, self.status, self.fails_run, self.is_blessed) = (Vec::new(), Status::Pass, false, true);
        self.doubts.retain(|doubt| !Doubt::OF_EXACT.contains(&&*doubt.topic));
    }

    /// The places of the exact checks that hold, but are in doubt. Blessing can make them sure.
    pub(crate) fn unclear_checks(&self) -> Vec<usize> {
        let Some(outcome) = self.outcome.as_ref().filter(|_| !self.doubts.is_empty()) else { return Vec::new() };
        let is_unclear = |check: &Check| {
            !matches!(check.matcher, Matcher::Loose(_))
                && super::doubt::of_check(check, &self.snapshots, outcome).is_some()
        };
        (0..self.case.checks.len()).filter(|&check| is_unclear(&self.case.checks[check])).collect()
    }

    /// What is on file for this check, if it is a `snapshot`.
    pub(crate) fn snapshot(&self, check: usize) -> Option<&Snapshot> {
        let check = Some(&self.case.checks[check]).filter(|check| matches!(check.matcher, Matcher::Snapshot))?;
        self.snapshots.iter().find(|snapshot| snapshot.target == check.target)
    }

    /// The snapshot that would make this check hold, if it is a `snapshot` and has something to look at.
    pub(crate) fn draft(&self, check: usize) -> Option<Draft> {
        let Snapshot { target, path, .. } = self.snapshot(check)?;
        let outcome = self.outcome.as_ref()?;
        let pretty = super::findings::pretty(outcome, *target).map(Cow::Owned);
        let content = Content::of(&*pretty.or_else(|| super::actual(outcome, *target))?);
        Some(Draft { path: path.clone(), header: Shelf::of(&self.rows).header(self.index, *target), content })
    }

    /// The full name, `table::row`.
    pub fn name(&self) -> String {
        self.rows.full_name(self.index)
    }

    /// The file that holds the row: its table, or the one that `from` names.
    pub fn file(&self) -> &str {
        &self.rows.home(self.index).label
    }

    /// The line on which the row starts, from 1.
    pub fn line(&self) -> usize {
        self.rows.line(self.index, self.case.span)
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
            _ => None,
        }
    }

    /// The name of the signal that killed the subject, such as `SIGSEGV`.
    pub fn signal(&self) -> Option<String> {
        match self.outcome.as_ref()?.exit()? {
            Exit::Code(_) => None,
            signal => Some(signal.to_string()),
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
