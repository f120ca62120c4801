//! Catching a row's panic in a worker, with its place and backtrace.

use std::any::Any;
use std::backtrace::{Backtrace, BacktraceStatus};
use std::cell::Cell;
use std::io::Write;
use std::panic::{self, AssertUnwindSafe, PanicHookInfo};
use std::sync::{Mutex, PoisonError};
use std::thread;

use playtable_table::text;

use crate::function::doubts;
use crate::outcome::{Ending, Panic, Relevance};

/// The row's last panic. It is held back, since only the row's end tells whether the row caught it itself.
static HELD: Mutex<Option<Panic>> = Mutex::new(None);

thread_local! {
    /// Set on the thread that runs rows.
    static EXPECTATION: Cell<Option<Expectation>> = const { Cell::new(None) };
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Expectation {
    Panic,
    NoPanic,
}

pub fn catch(expectation: Expectation, row: impl FnOnce() -> Ending) -> Ending {
    EXPECTATION.set(Some(expectation));
    // For each row, since the last may have replaced it.
    panic::set_hook(Box::new(hook));
    match panic::catch_unwind(AssertUnwindSafe(row)) {
        Ok(ending) => {
            print_held();
            ending
        }
        Err(payload) => {
            let message = message_of(&*payload);
            let panic = match swap_held(None) {
                Some(held) if held.message == message => held,
                other => {
                    other.iter().for_each(print);
                    Panic { message, ..Panic::default() }
                }
            };
            Ending::Panicked(Box::new(panic))
        }
    }
}

/// In a worker, runs the row on a thread of this name, as libtest would. Snapshots and loggers go by it.
pub fn catch_on_thread(name: &str, must_panic: bool, row: &(dyn Fn() -> Ending + Sync)) -> Ending {
    if EXPECTATION.get().is_none() || thread::current().name() == Some(name) {
        return row();
    }
    let expectation = if must_panic { Expectation::Panic } else { Expectation::NoPanic };
    thread::scope(|scope| {
        match thread::Builder::new().name(name.to_owned()).spawn_scoped(scope, || catch(expectation, row)) {
            Ok(running) => running.join().unwrap_or_else(|payload| panic::resume_unwind(payload)),
            Err(cause) => Ending::Refused(format!("cannot start the case's thread: {cause}")),
        }
    })
}

/// Prints a panic that did not end its row: one that the row caught, or that became an abort.
pub fn print_held() {
    if let Some(panic) = swap_held(None) {
        print(&panic);
    }
}

fn swap_held(panic: Option<Panic>) -> Option<Panic> {
    std::mem::replace(&mut HELD.lock().unwrap_or_else(PoisonError::into_inner), panic)
}

fn hook(info: &PanicHookInfo<'_>) {
    let expectation = EXPECTATION.get();
    let panic = Panic {
        message: message_of(info.payload()),
        location: info.location().map(ToString::to_string).unwrap_or_default(),
        backtrace: if expectation == Some(Expectation::NoPanic) { backtrace() } else { String::new() },
    };
    if expectation.is_none() || is_in_task() {
        let message = format!(
            "another thread or task panicked at {} while the row ran: {}; join it, or check `stderr` if that is meant",
            panic.location,
            text::shorten(&panic.message, 400)
        );
        doubts::raise(Relevance::PanicsAreUnchecked, &format!("panic at {}", panic.location), &message);
    }
    let unheld = if expectation.is_some() { swap_held(Some(panic)) } else { Some(panic) };
    unheld.iter().for_each(print);
}

/// Whether a task of tokio's is running. Its runtime catches its panic, which may be on the row's own thread.
fn is_in_task() -> bool {
    #[cfg(feature = "tokio")]
    return tokio::task::try_id().is_some();
    // The row may have a runtime of its own, which this crate cannot ask.
    #[cfg(not(feature = "tokio"))]
    return EXPECTATION.get() == Some(Expectation::NoPanic)
        && Backtrace::force_capture().to_string().contains("tokio::runtime::task::");
}

fn print(panic: &Panic) {
    let _ = writeln!(std::io::stderr(), "a thread panicked at {}:\n{}", panic.location, panic.message);
}

pub fn message_of(payload: &(dyn Any + Send)) -> String {
    let text = payload.downcast_ref::<&str>().copied().or(payload.downcast_ref::<String>().map(String::as_str));
    text.unwrap_or("a value that is not text").to_owned()
}

/// The frames between the panic and the harness.
fn backtrace() -> String {
    let backtrace = Backtrace::capture();
    if backtrace.status() != BacktraceStatus::Captured {
        return String::new();
    }
    let text = backtrace.to_string();
    let is_machinery = |line: &&str| {
        ["rust_begin_unwind", "core::panicking::", "std::panicking::", "at /rustc/"]
            .iter()
            .any(|mark| line.contains(mark))
    };
    let frames =
        text.lines().skip_while(|line| !line.contains("__rust_end_short_backtrace")).skip(1).skip_while(is_machinery);
    let own = frames.take_while(|line| !line.contains("playtable::") && !line.contains("__playtable"));
    own.collect::<Vec<_>>().join("\n")
}
