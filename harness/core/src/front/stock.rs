//! The attribute under the stock harness: one `#[test]` that runs every row.

use std::ffi::OsString;
use std::io::Write;

use playtable_table::{Error, text};

use super::debug;
use super::dispatch::{Dispatcher, Feed};
use super::registration::{self, Registration};
use super::session::{self, Conclusion, Session};
use crate::report::Rerun;
use crate::run::{Launch, serve};
use crate::suite::{self, Destination, Options, Sinks, Variables};
use crate::verdict::{Status, Summary};

/// The body of the test called `test`, which stands beside the function.
pub fn run_stock_test(registration: &'static Registration, test: &str) {
    let feeds = Feed::rows_of(registration);
    let mut dispatcher = Dispatcher::new(&feeds);
    serve::serve_if_worker(&mut |index, call| dispatcher.call(index, call));
    let test = registration.path_of(test);
    conclude(options_of_test(registration, &test).and_then(|options| {
        let rerun = Rerun::StockTest { package: registration.package, test: test.clone() };
        let mut session = registration::session(&feeds, Launch::Test(test.clone()), options, rerun);
        // libtest has chosen to run this test, so an `#[ignore]` on it has had its say.
        session.orders.iter_mut().filter_map(|order| order.owner.as_mut()).for_each(|owner| owner.ignored = None);
        run(&session, &feeds, &test, false)
    }));
}

/// Fails the test unless the run succeeded.
pub(super) fn conclude(conclusion: Conclusion) {
    match conclusion {
        Ok(summary) if summary.is_success() => {}
        Ok(summary) => {
            let of_rows = || format!("{} of {} failed", summary.failures, text::count(summary.total(), "row"));
            fail(summary.objection().filter(|_| summary.failures == 0).unwrap_or_else(of_rows))
        }
        Err(errors) => fail(errors.iter().map(|error| format!("error: {error:#}")).collect::<Vec<_>>().join("\n")),
    }
}

/// Fails the test without a backtrace, which would show only playtable's own frames.
fn fail(message: String) -> ! {
    eprintln!("{message}");
    std::panic::resume_unwind(Box::new(message))
}

/// The options of a run inside one of libtest's tests, whose report files are named after `part`.
pub(super) fn options(part: &str, variables: &Variables) -> Result<Options, Error> {
    let mut options = Options::read_with(&[], variables)?;
    if options.times_rows {
        return Err(Error::usage("rows cannot be timed beside other tests; give the target `playtable::main!()`"));
    }
    options.name_reports_after(part);
    options.obey_test_threads();
    options.shows_output = shows_output();
    Ok(options)
}

pub(super) fn options_of_test(registration: &Registration, test: &str) -> Result<Options, Vec<Error>> {
    let part = format!("{}::{test}", registration.crate_name());
    let options = options(&part, &Variables::from_environment()).map_err(|error| vec![error]);
    options.inspect_err(|errors| suite::void_reports(Some(&part), errors))
}

/// Runs the rows of one test. A case that passes prints what it would with no worker, and no report.
pub(super) fn run(session: &Session, feeds: &[Feed], test: &str, is_case: bool) -> Conclusion {
    let (mut report, mut cases) = (String::new(), Vec::new());
    let mut is_asked_for = session.options.format.is_some();
    let mut dispatcher = Dispatcher::new(feeds);
    let conclusion = debug::host(session, &mut |index, call| dispatcher.call(index, call), |session| {
        let sinks = Sinks::open(&session.options, &session.rerun, Destination::Text(&mut report));
        session.run_into(sinks.map_err(|error| vec![error])?, |_| Ok(()), &mut |rows| {
            is_asked_for |= rows.iter().any(|row| row.case.dump);
            if is_case {
                cases.append(rows);
            }
        })
    });
    if is_asked_for {
        // On a line of its own, as libtest may have begun one.
        session::print(&format!("\n{report}")).map_err(|error| vec![error])?;
        return conclusion;
    }
    if is_case && conclusion.as_ref().is_ok_and(Summary::is_success) {
        for row in &cases {
            print!("{}", row.stdout());
            eprint!("{}", row.stderr());
        }
    } else {
        print!("{report}");
    }
    conclusion.iter().for_each(|summary| note_unchecked(test, summary));
    conclusion.iter().for_each(session::tell_warnings);
    conclusion
}

/// Whether libtest was asked to show what passing tests print.
fn shows_output() -> bool {
    let is_flag =
        |argument: OsString| ["--nocapture", "--no-capture", "--show-output"].iter().any(|flag| argument == *flag);
    std::env::args_os().any(is_flag) || std::env::var_os("RUST_TEST_NOCAPTURE").is_some_and(|value| value != "0")
}

/// libtest hides a passing test's output and can only say "ok", so rows that proved nothing are named past it.
fn note_unchecked(test: &str, summary: &Summary) {
    let counts =
        [(Status::Open, "with no check"), (Status::Skip, "skipped")].map(|(status, how)| (summary.count(status), how));
    let notes: Vec<String> = counts
        .iter()
        .filter(|(count, _)| *count > 0)
        .map(|(count, how)| format!("{} {how}", text::count(*count, "row")))
        .collect();
    if summary.is_success() && !notes.is_empty() {
        let note = format!("note: {test}: {}; PLAYTABLE_FORMAT=table shows the rows\n", notes.join(", "));
        let _ = std::io::stderr().write_all(note.as_bytes());
    }
}
