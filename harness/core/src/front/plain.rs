//! The API with no macros: load a table, run it against a closure, read the outcomes.

use std::collections::HashMap;
use std::fmt::{self, Display};
use std::panic::Location;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use playtable_table::remark::Level;
use playtable_table::rows::Rows;
use playtable_table::scan::Named;
use playtable_table::sheet::Sheet;
use playtable_table::subject::{CommandLine, Signature, Subject};
use playtable_table::value::ser;
use playtable_table::{Error, ErrorKind, find};
use serde_core::Serialize;
use serde_core::de::DeserializeOwned;

use super::debug;
use super::replay::{self, Recording, Role};
use super::session::{self, Session};
use super::stock;
use crate::ambient;
use crate::function::call::signature_of;
use crate::outcome::Ending;
use crate::report::{Format, Look, Rerun};
use crate::run::Host;
use crate::run::serve::Dispatch;
use crate::suite::{self, Destination, Options, Part, PassedOver, Plan, Sinks, Variables};
use crate::verdict::{Notice, Row, Status, Summary};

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
///
/// A run obeys the `PLAYTABLE_*` variables as the attribute does, and prints its warnings on standard error.
#[derive(Debug, Clone)]
pub struct Table {
    sheets: Vec<Arc<Sheet>>,
    passed_over: PassedOver,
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
        let (mut read, mut named) = (HashMap::new(), Named::default());
        for file in Named::order(files.iter()) {
            if !named.holds(file) {
                let sheets = Sheet::load(file, &[]).map(|sheets| sheets.into_iter().map(Arc::new).collect::<Vec<_>>());
                // The subject is not known yet, and seldom has a say in what a table names.
                let bind = |sheet: &Arc<Sheet>| Rows::bind(Arc::clone(sheet), None, None, &[]).ok();
                sheets.iter().flatten().filter(|_| files.len() > 1).filter_map(bind).for_each(|rows| named.add(&rows));
                read.insert(&file.path, sheets);
            }
        }
        let (mut sheets, mut passed_over) = (Vec::new(), PassedOver::default());
        for file in &files {
            let Some(found) = read.remove(&file.path).filter(|_| !named.holds(file)).transpose()? else {
                passed_over.named.push(file.label.clone());
                continue;
            };
            let count = sheets.len();
            // A transcript has no use for the caller's subject.
            sheets.extend(
                found.into_iter().filter(|sheet| !file.is_scanned || sheet.document.settings.transcript.is_none()),
            );
            passed_over.others.extend((sheets.len() == count).then(|| file.label.clone()));
        }
        Ok(Self { passed_over, ..Self::new(sheets, path.as_ref())? })
    }

    /// Reads `text` as if it were in the file `path`, whose extension gives the format.
    ///
    /// # Errors
    /// As for [`Table::load`].
    pub fn parse(path: impl AsRef<Path>, text: &str) -> Result<Self, Error> {
        Self::new(Sheet::parse(path.as_ref(), text)?.into_iter().map(Arc::new).collect(), path.as_ref())
    }

    fn new(sheets: Vec<Arc<Sheet>>, path: &Path) -> Result<Self, Error> {
        if sheets.iter().all(|sheet| sheet.document.is_empty()) {
            return Err(suite::no_rows(path));
        }
        Ok(Self { sheets, passed_over: PassedOver::default() })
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
                Ok(result) => {
                    call.conclude_data(std::any::type_name::<R>(), ser::to_value(&result).map_err(|cause| cause.0))
                }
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

    pub(crate) fn plan(&self, subject: &Subject, functions: &[Signature], options: &Options) -> Result<Plan, Error> {
        let bind =
            |sheet: &Arc<Sheet>| Rows::bind(Arc::clone(sheet), Some(subject.clone()), None, functions).map(Arc::new);
        let mut plan = Plan::new(self.sheets.iter().map(bind).collect::<Result<_, _>>()?, functions, options);
        plan.note_passed_over(&self.passed_over);
        Ok(plan)
    }

    #[track_caller]
    fn carry_out(&self, subject: Subject, functions: Vec<Signature>, dispatch: Dispatch<'_>) -> Result<Results, Error> {
        let plan = |options: &Options| {
            // A closure has no name under which its failures could be remembered.
            let mut options = options.clone();
            options.selection.only_failed = false;
            self.plan(&subject, &functions, &options)
        };
        match replay::role(Location::caller())? {
            Role::Replay(recording) => replay(&plan, recording),
            Role::Serve(parent) => {
                parent.serve(dispatch);
                // Unwinding, unlike exiting, drops what the test set up on its way here.
                std::panic::resume_unwind(Box::new(()))
            }
            Role::Parent(launch, briefing) => {
                let variables = Variables::from_environment();
                let results =
                    execute(&plan, Host { briefing, ..Host::new(functions.clone(), launch) }, dispatch, &variables);
                let outcomes =
                    results.iter().flat_map(|results| &results.rows).map(|row| row.outcome.clone()).collect();
                let is_success = results.as_ref().is_ok_and(Results::passed);
                replay::record(Recording { variables, outcomes, is_success });
                results
            }
        }
    }
}

/// Chooses the rows of a run.
type Planner<'a> = &'a dyn Fn(&Options) -> Result<Plan, Error>;

fn execute(plan: Planner<'_>, host: Host, dispatch: Dispatch<'_>, variables: &Variables) -> Result<Results, Error> {
    let part = report_name();
    let options = stock::options(&part, variables);
    let mut options = options.inspect_err(|error| suite::void_reports(Some(&part), std::slice::from_ref(error)))?;
    // The caller reads the verdicts, so a pending snapshot is always a failure.
    options.snapshots = options.snapshots.without_forced_pass();
    let session = Session { root: PathBuf::new(), orders: Vec::new(), host, options, rerun: Rerun::Unknown };

    let (mut report, mut rows) = (String::new(), Vec::new());
    let plan = plan(&session.options).and_then(|plan| plan.record_references(false).map(|()| plan));
    let conclusion = debug::host(&session, dispatch, |session| {
        let sinks = Sinks::open(&session.options, &session.rerun, Destination::Text(&mut report));
        let (plan, sinks) = (plan.map_err(|error| vec![error]), sinks.map_err(|error| vec![error])?);
        session.run_planned(plan, sinks, |_| Ok(()), &mut |run| rows.append(run))
    });
    let summary = conclusion.map_err(|mut errors| errors.swap_remove(0))?;
    if session.options.format.is_some() {
        session::print(&format!("\n{report}"))?;
    } else {
        session::tell_warnings(&summary);
    }
    Ok(Results { rows, is_success: summary.is_success(), summary })
}

/// What tells this run's report files from those of other programs, tests and runs.
fn report_name() -> String {
    let program = ambient::program_name();
    format!("{program}::{}::{}", std::thread::current().name().unwrap_or_default(), replay::count() + 1)
}

fn replay(plan: Planner<'_>, Recording { variables, outcomes, is_success }: Recording) -> Result<Results, Error> {
    let options = stock::options("", &variables)?;
    let plan = plan(&options)?;
    if outcomes.len() != plan.len() {
        return Err(Error::new(ErrorKind::Table, "the table changed while the test was running; run it again"));
    }
    let judge = |((part, index), outcome): ((&Part, usize), _)| {
        let (rows, case) = (Arc::clone(&part.rows), part.case(index));
        match (outcome, plan.skip_reason(&rows, &case)) {
            (Some(outcome), _) => Row::judged(rows, index, case, outcome, options.strict),
            (None, reason) => Row::skipped(rows, index, case, reason.unwrap_or_default()),
        }
    };
    Ok(Results { is_success, ..Results::of(plan.places().zip(outcomes).map(judge).collect()) })
}

/// The judged rows of a run, in table order. It prints as the table report.
#[derive(Debug, Clone)]
#[must_use = "a row that failed goes unnoticed unless you call `assert_passed` or read the rows"]
pub struct Results {
    rows: Vec<Row>,
    summary: Summary,
    is_success: bool,
}

impl Results {
    pub(crate) fn of(rows: Vec<Row>) -> Self {
        let mut summary = Summary::default();
        rows.iter().for_each(|row| summary.add(row));
        Self { rows, is_success: summary.is_success(), summary }
    }

    /// Every row.
    pub fn rows(&self) -> &[Row] {
        &self.rows
    }

    /// How many rows have this status.
    pub fn count(&self, status: Status) -> usize {
        self.summary.count(status)
    }

    /// Whether no row has the status [`Status::Fail`], and nothing else fails the run, as a warning does under
    /// `PLAYTABLE_DENY_WARNINGS`.
    pub fn passed(&self) -> bool {
        self.is_success
    }

    /// Each warning, as a line that starts with its place.
    pub fn warnings(&self) -> impl Iterator<Item = String> {
        self.summary.notices.of(Level::Warning).map(Notice::placed)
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
