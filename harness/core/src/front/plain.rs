//! The API with no macros: load a table, run it against a closure, read the outcomes.

use std::fmt::{self, Display};
use std::panic::Location;
use std::path::Path;
use std::sync::Arc;

use playtable_table::rows::Rows;
use playtable_table::sheet::Sheet;
use playtable_table::subject::{CommandLine, Signature, Subject};
use playtable_table::value::ser;
use playtable_table::{Error, ErrorKind, find};
use serde::Serialize;
use serde::de::DeserializeOwned;

use super::replay::{self, Recording, Role};
use crate::bless::Update;
use crate::function::call::signature_of;
use crate::function::returned;
use crate::outcome::Ending;
use crate::report::{Format, Look, Rerun};
use crate::run::serve::Dispatch;
use crate::run::{Host, Launch};
use crate::suite::{self, Event, Options, Part, Plan};
use crate::verdict::{Row, Status, Summary};

/// The rows of a file, a folder or a glob, ready to be run.
///
/// ```
/// let table = playtable::Table::parse("add.csv", "a,b,expected\n2,2,4\n1,1,3\n")?;
/// let results = table.run(|(a, b): (i64, i64)| a + b)?;
///
/// assert_eq!(results.count(playtable::Status::Fail), 1);
/// assert_eq!(results.rows()[1].result(), Some(2));
/// # Ok::<(), playtable::Error>(())
/// ```
///
/// Rows run in worker processes. A worker is this program started again: it runs the calling test, or `main`, from the
/// top until it reaches the call. So the code before the call runs once more for each worker and must take the same
/// path each time, and what a closure changes is not seen by its caller.
#[derive(Debug, Clone)]
pub struct Table {
    sheets: Vec<Arc<Sheet>>,
}

impl Table {
    /// Reads the tables of a file, a folder or a glob.
    ///
    /// # Errors
    /// If a file cannot be read or is not well formed, or there are no rows. What a row's keys mean depends on its
    /// subject, so a mistake in one is found when the table is run.
    pub fn load(path: impl AsRef<Path>) -> Result<Self, Error> {
        let mut files = find::files(Path::new(""), path.as_ref())?;
        find::disambiguate(&mut files.iter_mut().collect::<Vec<_>>());
        let sheets: Vec<Vec<Sheet>> = files.iter().map(|file| Sheet::load(file, &[])).collect::<Result<_, _>>()?;
        Self::new(sheets.into_iter().flatten().collect(), path.as_ref())
    }

    /// Reads `text` as if it were in the file `path`, whose extension gives the format.
    ///
    /// # Errors
    /// As for [`Table::load`].
    pub fn parse(path: impl AsRef<Path>, text: &str) -> Result<Self, Error> {
        Self::new(Sheet::parse(path.as_ref(), text)?, path.as_ref())
    }

    fn new(sheets: Vec<Sheet>, path: &Path) -> Result<Self, Error> {
        if sheets.iter().all(|sheet| sheet.document.row_count() == 0) {
            return Err(suite::no_rows(path));
        }
        Ok(Self { sheets: sheets.into_iter().map(Arc::new).collect() })
    }

    /// Runs each row's `given` through `subject`. A struct takes its fields by name, and a tuple by position.
    ///
    /// # Errors
    /// If a row is not well formed. A row that fails is not an error.
    #[track_caller]
    pub fn run<G: DeserializeOwned, R: Serialize>(&self, mut subject: impl FnMut(G) -> R) -> Result<Results, Error> {
        self.try_run(|given| Ok::<R, std::convert::Infallible>(subject(given)))
    }

    /// As [`Table::run`], for a subject whose `Err` is the row's `error`.
    ///
    /// # Errors
    /// As for [`Table::run`].
    #[track_caller]
    pub fn try_run<G, R, E>(&self, mut subject: impl FnMut(G) -> Result<R, E>) -> Result<Results, Error>
    where
        G: DeserializeOwned,
        R: Serialize,
        E: Display,
    {
        self.carry_out(Subject::Function(0), vec![signature_of::<G>()], &mut |_, call| {
            Ok(match subject(call.closure_argument()?) {
                Ok(result) => returned::ending(ser::to_value(&result).map_err(|cause| cause.0)),
                Err(error) => Ending::Failed(format!("{error:#}")),
            })
        })
    }

    /// Runs each row through a program, whose arguments may hold `{given}`, `{given.x}` and `{dir}`.
    ///
    /// # Errors
    /// As for [`Table::run`], and if `command` is empty.
    #[track_caller]
    pub fn run_command(&self, command: impl IntoIterator<Item = impl Into<String>>) -> Result<Results, Error> {
        let line = CommandLine::typed_here(command.into_iter().map(Into::into).collect());
        let line = line.ok_or_else(|| Error::usage("the command is empty; name a program"))?;
        self.carry_out(Subject::Command(line), Vec::new(), &mut |_, _| unreachable!("a command has no workers"))
    }

    pub(crate) fn plan(&self, subject: &Subject, functions: &[Signature]) -> Result<Plan, Error> {
        let bind =
            |sheet: &Arc<Sheet>| Rows::bind(Arc::clone(sheet), Some(subject.clone()), None, functions).map(Arc::new);
        Ok(Plan::new(self.sheets.iter().map(bind).collect::<Result<_, _>>()?, functions, &Options::default()))
    }

    #[track_caller]
    fn carry_out(&self, subject: Subject, functions: Vec<Signature>, dispatch: Dispatch<'_>) -> Result<Results, Error> {
        let plan = || self.plan(&subject, &functions);
        match replay::role(Location::caller())? {
            Role::Replay(recording) => replay(&plan()?, recording),
            Role::Serve(parent) => {
                parent.serve(dispatch);
                // Unwinding, unlike exiting, drops what the test set up on its way here.
                std::panic::resume_unwind(Box::new(()))
            }
            Role::Parent(launch, briefing) => {
                let results = plan().and_then(|plan| execute(&plan, launch, briefing, functions.clone()));
                replay::record(
                    results.iter().flat_map(|results| &results.rows).map(|row| row.outcome.clone()).collect(),
                );
                results
            }
        }
    }
}

fn execute(plan: &Plan, launch: Launch, briefing: Vec<u8>, functions: Vec<Signature>) -> Result<Results, Error> {
    let mut rows = Vec::with_capacity(plan.len());
    plan.record_references(false)?;
    // The caller reads the verdicts, so a pending snapshot is always a failure.
    let options = Options { snapshots: Update::from_environment()?.without_forced_pass(), ..Options::default() };
    let summary = suite::execute(plan, &Host { functions, launch, briefing }, &options, &mut |event| {
        if let Event::Rows(mut finished) = event {
            rows.append(&mut finished);
        }
        Ok(())
    })?;
    Ok(Results { rows, summary })
}

fn replay(plan: &Plan, recording: Recording) -> Result<Results, Error> {
    if recording.len() != plan.len() {
        return Err(Error::new(ErrorKind::Table, "the table changed while the test was running; run it again"));
    }
    let judge = |((part, index), outcome): ((&Part, usize), _)| {
        let (rows, case) = (Arc::clone(&part.rows), part.case(index));
        match (outcome, plan.skip_reason(&rows, &case)) {
            (Some(outcome), _) => Row::judged(rows, index, case, outcome, false),
            (None, reason) => Row::skipped(rows, index, case, reason.unwrap_or_default()),
        }
    };
    Ok(Results::of(plan.places().zip(recording).map(judge).collect()))
}

/// The judged rows of a run, in table order. It prints as the table report.
#[derive(Debug, Clone)]
#[must_use = "a row that failed goes unnoticed unless you call `assert_passed` or read the rows"]
pub struct Results {
    rows: Vec<Row>,
    summary: Summary,
}

impl Results {
    pub(crate) fn of(rows: Vec<Row>) -> Self {
        let mut summary = Summary::default();
        rows.iter().for_each(|row| summary.add(row));
        Self { rows, summary }
    }

    /// Every row.
    pub fn rows(&self) -> &[Row] {
        &self.rows
    }

    /// How many rows have this status.
    pub fn count(&self, status: Status) -> usize {
        self.summary.count(status)
    }

    /// Whether no row has the status [`Status::Fail`].
    pub fn passed(&self) -> bool {
        self.summary.is_success()
    }

    /// # Panics
    /// With the table report, if a row failed.
    #[track_caller]
    pub fn assert_passed(&self) {
        assert!(self.passed(), "\n{self}");
    }

    /// A report of the run, with no colour.
    pub fn report(&self, format: Format) -> String {
        let (mut report, mut out) = (format.report(Look::plain(Rerun::Unknown)), String::new());
        report.start(&mut out, self.rows.len());
        self.rows.iter().for_each(|row| report.row(&mut out, row));
        report.finish(&mut out, &self.summary);
        out
    }
}

impl Display for Results {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.report(Format::Table))
    }
}
