//! One run from end to end, as every way in makes it.

use std::io::Write;
use std::path::PathBuf;
use std::process::ExitCode;

use playtable_platform as platform;
use playtable_table::remark::Level;
use playtable_table::{Error, text};

use super::extras;
use super::watch_list::WatchList;
use crate::bless;
use crate::report::{Format, Rerun, json, notices};
use crate::run::Host;
use crate::suite::{self, Destination, Options, Order, Plan, Sinks, Tables};
use crate::verdict::{Row, Summary};

/// All that a run needs.
#[derive(Debug, Clone)]
pub struct Session {
    /// Where the paths of `orders` start.
    pub root: PathBuf,
    /// The tables.
    pub orders: Vec<Order>,
    /// This program's functions.
    pub host: Host,
    /// The flags.
    pub options: Options,
    /// How the run was started.
    pub rerun: Rerun,
}

/// The counts of a run that finished, or why it did not.
pub type Conclusion = Result<Summary, Vec<Error>>;

impl Session {
    /// Reads the tables and chooses the rows.
    pub fn plan(&self) -> Result<Plan, Vec<Error>> {
        let (tables, passed_over) = suite::load(&self.root, &self.orders, &self.host, &self.options)?;
        let mut plan = Plan::new(tables, &self.host.functions, &self.options);
        plan.note_passed_over(&passed_over);
        WatchList::write_if_asked(&plan.tables());
        plan.record_references(self.options.selection.tests.is_exact).map_err(|error| vec![error])?;
        plan.rerun_failed = self.rerun_failed();
        Ok(plan)
    }

    fn rerun_failed(&self) -> Option<String> {
        let paths = self.orders.iter().filter_map(|order| match &order.tables {
            Tables::Path(path) => Some(text::path(path).into_owned()),
            Tables::Inline(_) => None,
        });
        let flags = self.options.selection.flags_for_failed();
        self.rerun.under(self.options.verdict_variables()).command_for_failed(&paths.collect::<Vec<_>>(), &flags)
    }

    /// The whole of a command that lists the rows or runs them, to its exit status.
    pub fn carry_out(&self, only_lists: bool) -> ExitCode {
        if only_lists {
            return self.list().map_or_else(|errors| complain(&errors), |()| ExitCode::SUCCESS);
        }
        // A daemon that a command starts leaves its process group, but cannot leave this family.
        let _family = platform::Family::found();
        exit_status(&self.run())
    }

    /// Runs the chosen rows, of which there must be some, and prints the report.
    pub fn run(&self) -> Conclusion {
        let sinks = Sinks::open(&self.options, &self.rerun, Destination::Stdout).map_err(|error| vec![error])?;
        self.run_into(sinks, Plan::require_rows, &mut |_| {})
    }

    /// Prints the chosen rows' names, or as JSON the rows themselves.
    pub fn list(&self) -> Result<(), Vec<Error>> {
        let plan = self.plan()?;
        notices::tell(plan.notices.iter().filter(|notice| notice.is_aside));
        let mut list = String::new();
        if self.options.format == Some(Format::Json) {
            plan.places().for_each(|(part, row)| json::listed(&mut list, &part.rows, row));
        } else {
            list.extend(plan.names().map(|name| name + "\n"));
        }
        plan.require_rows().and_then(|()| print(&list)).map_err(|error| vec![error])
    }

    /// `accept` may refuse the plan. `keep` is handed the rows once they are reported.
    pub(crate) fn run_into(
        &self,
        sinks: Sinks<'_>,
        accept: impl Fn(&Plan) -> Result<(), Error>,
        keep: &mut dyn FnMut(&mut Vec<Row>),
    ) -> Conclusion {
        self.run_planned(self.plan(), sinks, accept, keep)
    }

    /// As `run_into`, for tables that were read in another way.
    pub(crate) fn run_planned(
        &self,
        plan: Result<Plan, Vec<Error>>,
        sinks: Sinks<'_>,
        accept: impl Fn(&Plan) -> Result<(), Error>,
        keep: &mut dyn FnMut(&mut Vec<Row>),
    ) -> Conclusion {
        let Self { host, options, .. } = self;
        let prepared = plan.and_then(|mut plan| {
            extras::require_features(options).and_then(|()| accept(&plan)).map_err(|error| vec![error])?;
            plan.require_subjects()?;
            plan.doubt_filters(options);
            if !options.prune && options.selection.is_everything() {
                bless::name_orphans(&plan.tables()).into_iter().for_each(|orphan| plan.notices.push(orphan));
            }
            extras::explore(&plan, host, options).map(|found| (plan, found)).map_err(|error| vec![error])
        });
        match prepared {
            Ok((plan, found)) => self.run_plan(sinks, &plan, found, keep).map_err(|error| vec![error]),
            Err(errors) => {
                sinks.abort(&errors);
                Err(errors)
            }
        }
    }

    fn run_plan(
        &self,
        sinks: Sinks<'_>,
        plan: &Plan,
        found: Vec<Row>,
        keep: &mut dyn FnMut(&mut Vec<Row>),
    ) -> Result<Summary, Error> {
        let Self { host, options, .. } = self;
        let mut timed = Vec::new();
        let summary = sinks.run(plan, found, host, options, &mut |rows| {
            timed.extend(rows.iter().filter(|row| extras::is_timed(row, options)).cloned());
            keep(rows);
        })?;
        note_blessed(&summary);
        if options.prune {
            bless::prune(&plan.tables())?;
        }
        extras::time(&timed, plan, host, options)?;
        Ok(summary)
    }
}

/// It goes to the real standard error, since libtest hides the report of a test that passes.
fn note_blessed(summary: &Summary) {
    if summary.blessed > 0 {
        let _ =
            std::io::stderr().write_all(format!("note: blessed {}\n", text::count(summary.blessed, "row")).as_bytes());
    }
}

/// Shows the warnings of a test that passes, whose report nobody sees.
pub(crate) fn tell_warnings(summary: &Summary) {
    if summary.is_success() {
        notices::tell(summary.notices.of(Level::Warning).filter(|warning| !warning.is_aside));
    }
}

/// Writes to the real standard output, which libtest does not capture, with no panic if it is closed.
pub fn print(text: &str) -> Result<(), Error> {
    let mut stdout = std::io::stdout().lock();
    stdout.write_all(text.as_bytes()).and_then(|()| stdout.flush()).map_err(Error::printing)
}

/// Prints the errors, and gives the exit status of a run that could not be carried out.
pub fn complain(errors: &[Error]) -> ExitCode {
    for error in errors.iter().filter(|error| !error.is_unheard()) {
        let _ = writeln!(std::io::stderr(), "error: {error:#}");
    }
    ExitCode::from(2)
}

/// 0 when nothing failed, 1 when a row did, and 2 with the errors printed.
pub fn exit_status(conclusion: &Conclusion) -> ExitCode {
    match conclusion {
        Ok(summary) if summary.is_success() => ExitCode::SUCCESS,
        Ok(_) => ExitCode::FAILURE,
        Err(errors) => complain(errors),
    }
}
