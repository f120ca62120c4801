//! Cases under the stock harness: each is a `#[test]` that has a worker run it.

use std::io::Write;
use std::path::Path;
use std::sync::{Mutex, PoisonError};

use playtable_platform as platform;
use playtable_table::case::Case;
use playtable_table::remark::Level;
use playtable_table::subject::Subject;

use super::dispatch::{Dispatcher, Feed};
use super::registration::{self, REGISTRATIONS, Registration};
use super::session::Session;
use super::stock;
use crate::ambient;
use crate::outcome::Outcome;
use crate::report::Rerun;
use crate::run::{Context, Executor, Host, Launch, StandIn, serve};
use crate::suite::{Ignored, Options, Selection};

/// Runs the cases that count on being in one process, one at a time. Any other has a worker to itself.
static SHARED: Mutex<Option<(&Context<'static>, Executor<'static>)>> = Mutex::new(None);

/// The body of the test for the case whose path below the function is `path`.
pub fn run_stock_case(registration: &'static Registration, path: &str) {
    // The shared worker is started by one test, and then serves any function. Its index counts from 1.
    serve::serve_if_worker(&mut |index, call| {
        let registration = index.checked_sub(1).map_or(registration, |index| &REGISTRATIONS[index]);
        Dispatcher::new(&[Feed::of_cases(registration, registration.cases)]).call(0, call)
    });
    let case = registration.cases.iter().find(|case| case.path() == path).expect("each test has a case");
    let feeds = [Feed::of_cases(registration, std::slice::from_ref(case))];
    let test = registration.test_name(case);
    let conclusion = stock::options_of_test(registration, &test)
        .and_then(|options| stock::run(&session(&feeds, &test, case.row_name(), options), &feeds, &test, true));
    stock::conclude(conclusion);
}

fn session(feeds: &[Feed], test: &str, row: &str, mut options: Options) -> Session {
    let registration = feeds[0].registration;
    // libtest has chosen this case, and takes one that did not run for a pass.
    options.selection = Selection { rows: vec![row.to_owned()], ..Selection::default() };
    options.selection.tests.ignored = Ignored::RunToo;
    (options.prune, options.exploration.is_on, options.against) = (false, false, None);
    let (launch, rerun) = (Launch::Test(test.to_owned()), Rerun::StockCase(registration.package, test.to_owned()));
    let mut session = registration::session(feeds, launch.clone(), options, rerun);
    if registration.shares_state && !ambient::is_under_nextest() {
        let index = REGISTRATIONS.iter().position(|other| std::ptr::eq(other, registration));
        session.host.stand_in =
            index.map(|index| StandIn::new(move |_, case, folder| Some(run_shared(&launch, index + 1, case, folder))));
    }
    session
}

/// For `main!`: what sends the cases of these feeds that count on being in one process to the one worker.
pub(super) fn sharing(feeds: &[Feed]) -> Option<StandIn> {
    let shares: Vec<bool> = feeds.iter().map(|feed| feed.registration.shares_state && feed.is_cases()).collect();
    (shares.contains(&true) && !ambient::is_under_nextest()).then(|| {
        StandIn::new(move |feed, case, folder| shares[feed].then(|| run_shared(&Launch::Main, feed, case, folder)))
    })
}

fn run_shared(launch: &Launch, function: usize, case: &Case, folder: &Path) -> Outcome {
    let mut shared = SHARED.lock().unwrap_or_else(PoisonError::into_inner);
    let (_, executor) = shared.get_or_insert_with(|| {
        platform::at_exit(dismiss_shared);
        let host = Box::leak(Box::new(Host::new(Vec::new(), launch.clone())));
        let context = &*Box::leak(Box::new(Context::new(host)));
        (context, Executor::tolerant(context))
    });
    // The caller holds them.
    let case = &Case { locks: Vec::new(), ..case.clone() };
    executor.run_some(&[(&Subject::Function(function), case)], None, folder).swap_remove(0)
}

/// A worker that is killed with its parent would write no coverage, and its last status counts.
extern "C" fn dismiss_shared() {
    let Some((context, executor)) = SHARED.try_lock().ok().and_then(|mut shared| shared.take()) else { return };
    drop(executor);
    if let Some(parting) = context.take_partings().iter().find(|parting| parting.level() == Level::Failure) {
        let _ = writeln!(std::io::stderr(), "error: {}", parting.message());
        // `exit` may not be called again from here.
        std::process::abort();
    }
}
