//! The attribute in a `harness = false` target: each row is a test.

use std::io::Write;
use std::process::ExitCode;

use playtable_table::{Error, text};

use super::dispatch::{Dispatcher, Feed};
use super::registration::{self, REGISTRATIONS, Registration};
use super::session::{self, Conclusion, Session};
use super::test_arguments::{self, Action, TestArguments};
use super::{case_tests, debug, experiment};
use crate::ambient;
use crate::report::libtest::{Layout, LibtestReport, Style};
use crate::report::{Look, Rerun};
use crate::run::Launch;
use crate::run::serve::{self, Dispatch};
use crate::suite::{self, Destination, Plan, Sinks};

/// What libtest exits with, whatever went wrong.
const LIBTEST_FAILURE: u8 = 101;

/// The `main` of the crate whose `module_path!()` and Cargo package are given.
pub fn run_row_tests(module: &str, package: Option<&str>) -> ExitCode {
    let crate_name = module.split("::").next().unwrap_or_default();
    let mut registrations: Vec<&'static Registration> =
        REGISTRATIONS.iter().filter(|registration| registration.crate_name() == crate_name).collect();
    registrations.sort_by_key(|registration| (registration.module, registration.line, registration.name));
    let feeds: Vec<Feed> = registrations.iter().copied().flat_map(Feed::all_of).collect();
    let mut dispatcher = Dispatcher::new(&feeds);
    let dispatch: Dispatch<'_> = &mut |index, call| dispatcher.call(index, call);
    serve::serve_if_worker(dispatch);
    if package.is_some_and(experiment::is_experiment) {
        return experiment::run(&feeds, dispatch);
    }

    let arguments = match TestArguments::read(crate_name) {
        Ok(arguments) => arguments,
        Err(error) => {
            let errors = vec![error];
            suite::void_reports(Some(crate_name), &errors);
            return libtest_status(Err(errors));
        }
    };
    let Some(first) = feeds.first().map(|feed| feed.registration) else {
        return libtest_status(Err(vec![Error::usage(
            "no function of this target has `#[playtable::test]`; add it to one, or add `playtable::commands!`",
        )]));
    };
    let mut session =
        registration::session(&feeds, Launch::Main, arguments.options.clone(), Rerun::RowTests(first.package));
    session.host.stand_in = case_tests::sharing(&feeds);
    let printed = |printed: Result<(), Error>| printed.map(|()| true).map_err(|error| vec![error]);
    let mut run = || debug::host(&session, dispatch, |session| run(session, &arguments));
    match arguments.action {
        Action::Help => libtest_status(printed(session::print(&test_arguments::help()))),
        Action::Bench => ExitCode::SUCCESS,
        Action::List => libtest_status(session.plan().and_then(|plan| printed(list(&plan, arguments.style)))),
        Action::Run if session.options.format.is_some() => session::exit_status(&run()),
        Action::Run => libtest_status(run().map(|summary| summary.is_success())),
    }
}

fn libtest_status(is_success: Result<bool, Vec<Error>>) -> ExitCode {
    match is_success.map_err(|errors| session::complain(&errors)) {
        Ok(true) => ExitCode::SUCCESS,
        Ok(false) | Err(_) => ExitCode::from(LIBTEST_FAILURE),
    }
}

fn list(plan: &Plan, style: Style) -> Result<(), Error> {
    let mut list: String = plan.names().map(|name| name + ": test\n").collect();
    if style.layout != Layout::Terse {
        list +=
            &format!("{}{}, 0 benchmarks\n", if plan.len() == 0 { "" } else { "\n" }, text::count(plan.len(), "test"));
    }
    session::print(&list)
}

fn run(session: &Session, arguments: &TestArguments) -> Conclusion {
    let options = &session.options;
    let mut sinks = Sinks::open(options, &session.rerun, Destination::Stdout).map_err(|error| vec![error])?;
    if options.format.is_none() {
        sinks.report_as_libtest(
            Look::of_stdout(options.colour, session.rerun.under(options.verdict_variables())),
            arguments.style,
        );
    }
    if let Some(path) = &arguments.logfile {
        let style = Style { layout: Layout::Log, ..Style::default() };
        sinks
            .add_file(path, || Box::new(LibtestReport::new(Look::plain(Rerun::Unknown), style)))
            .map_err(|error| vec![error])?;
    }
    if let Some(seed) = options.selection.tests.shuffle_seed {
        let _ = writeln!(std::io::stderr(), "shuffle seed: {seed}");
    }
    // nextest reads only the exit status, so running nothing would be a pass.
    let accept = |plan: &Plan| match options.selection.tests.names.first() {
        Some(name) if plan.len() == 0 && ambient::is_under_nextest() => {
            Err(Error::usage(format!("there is no row called `{name}`; did its table change during the run?")))
        }
        _ => Ok(()),
    };
    session.run_into(sinks, accept, &mut |_| {})
}
