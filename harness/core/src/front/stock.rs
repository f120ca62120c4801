//! The attribute under the stock harness: one `#[test]` that runs every row.

use std::io::Write;

use playtable_table::{Error, text};

use super::registration::{self, Registration};
use super::session;
use crate::report::Rerun;
use crate::run::{Launch, serve};
use crate::suite::{self, Destination, Options, Sinks, Variables};
use crate::verdict::{Status, Summary};

/// The body of the test called `test`, which stands beside the function.
pub fn run_stock_test(registration: &Registration, test: &str) {
    serve::serve_if_worker(&mut |index, call| registration::dispatch(&[registration], index, call));
    // libtest has chosen to run this test, so an `#[ignore]` on it has had its say.
    let registration = Registration { ignored: None, ..*registration };
    match run(&registration, &registration.path_of(test)) {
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
    Ok(options)
}

fn run(registration: &Registration, test: &str) -> Result<Summary, Vec<Error>> {
    let part = format!("{}::{test}", registration.crate_name());
    let options = options(&part, &Variables::from_environment()).map_err(|error| vec![error]);
    let options = options.inspect_err(|errors| suite::void_reports(Some(&part), errors))?;
    let rerun = Rerun::StockTest { package: registration.package, test: test.to_owned() };
    let session = registration::session(&[registration], Launch::Test(test.to_owned()), options, rerun);

    let mut report = String::new();
    let mut is_asked_for = session.options.format.is_some();
    let sinks =
        Sinks::open(&session.options, &session.rerun, Destination::Text(&mut report)).map_err(|error| vec![error])?;
    let conclusion =
        session.run_into(sinks, |_| Ok(()), &mut |rows| is_asked_for |= rows.iter().any(|row| row.case.dump));
    if is_asked_for {
        // On a line of its own, as libtest may have begun one.
        session::print(&format!("\n{report}")).map_err(|error| vec![error])?;
    } else {
        print!("{report}");
        conclusion.iter().for_each(|summary| note_unchecked(test, summary));
        conclusion.iter().for_each(session::tell_warnings);
    }
    conclusion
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
