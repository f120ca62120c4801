//! `--debug`: running rows on the test's own thread, where a debugger's breakpoints are.

use std::cell::Cell;
use std::io::Write;
use std::panic::{self, AssertUnwindSafe};
use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, Once, OnceLock, PoisonError, mpsc};
use std::thread;
use std::time::Instant;

use playtable_platform as platform;
use playtable_table::case::{Case, Inputs};

use super::session::Session;
use crate::function::call::Call;
use crate::function::doubts;
use crate::outcome::{Ending, Findings, Outcome, Panic};
use crate::run::serve::Dispatch;
use crate::run::{StandIn, panics};

/// Several tests may have rows, and still one row runs at a time.
static TURN: Mutex<()> = Mutex::new(());
static IS_IN_ROW: AtomicBool = AtomicBool::new(false);

thread_local! {
    static HAS_TURN: Cell<bool> = const { Cell::new(false) };
}

/// A function's index, a case, its table's folder, and where the outcome is awaited.
type Job = (usize, Case, PathBuf, mpsc::Sender<Outcome>);

/// Calls `run` with the session. Under `--debug` that is on another thread, while this one runs the rows.
pub fn host<R: Send>(session: &Session, dispatch: Dispatch<'_>, run: impl FnOnce(&Session) -> R + Send) -> R {
    // A row that runs a table would wait for its own turn to end.
    if !session.options.debugs || HAS_TURN.get() {
        return run(session);
    }
    let (jobs, inbox) = mpsc::channel::<Job>();
    let mut session = session.clone();
    session.host.stand_in = Some(StandIn::new(move |function, case, folder| {
        if let Some(key) = key_for_worker(case) {
            note_worker(key);
            return None;
        }
        let (reply, outcome) = mpsc::channel();
        jobs.send((function, case.clone(), folder.to_owned(), reply)).ok()?;
        outcome.recv().ok()
    }));
    thread::scope(|scope| {
        let running = scope.spawn(move || run(&session));
        for job in inbox {
            serve(job, dispatch);
        }
        running.join().unwrap_or_else(|payload| panic::resume_unwind(payload))
    })
}

/// The key, if the row has one, that is about a whole process. The test's own is not the row's to change or to end.
fn key_for_worker(case: &Case) -> Option<&'static str> {
    let Inputs { argv, env, stdin, files, .. } = &case.inputs;
    let keys = [
        ("argv", argv.is_some()),
        ("env", !env.is_empty()),
        ("stdin", stdin.is_some()),
        ("files", files.is_some()),
        ("exit", case.exit.is_some()),
    ];
    keys.into_iter().find_map(|(key, is_set)| is_set.then_some(key))
}

fn note_worker(key: &str) {
    let note = format!(
        "note: a row with `{key}` runs in a worker even under --debug; in gdb, `set follow-fork-mode child` reaches it\n"
    );
    let _ = std::io::stderr().write_all(note.as_bytes());
}

fn serve((function, case, folder, reply): Job, dispatch: Dispatch<'_>) {
    static WATCH: Once = Once::new();
    WATCH.call_once(|| platform::at_exit(refuse_exit));
    let _turn = TURN.lock().unwrap_or_else(PoisonError::into_inner);
    let findings = OnceLock::new();
    let call = Call {
        briefing: case.briefing.as_deref(),
        findings: Some(&findings),
        ..Call::new(case.inputs.given.as_ref(), &folder)
    };
    let start = Instant::now();
    HAS_TURN.set(true);
    IS_IN_ROW.store(true, Ordering::SeqCst);
    let caught = panic::catch_unwind(AssertUnwindSafe(|| dispatch(function, &call).unwrap_or_else(Ending::from)));
    IS_IN_ROW.store(false, Ordering::SeqCst);
    HAS_TURN.set(false);
    let ending = caught.unwrap_or_else(|payload| {
        Ending::Panicked(Box::new(Panic { message: panics::message_of(&*payload), ..Panic::default() }))
    });
    let findings = Findings { is_output_unseen: true, ..findings.into_inner().map(|found| *found).unwrap_or_default() };
    let outcome = Outcome::new(ending, Default::default(), start.elapsed());
    let _ = reply.send(Outcome { doubts: doubts::take(), findings: Some(Box::new(findings)), ..outcome });
}

/// A row that calls `exit(0)` would end the whole test program as if it had passed.
extern "C" fn refuse_exit() {
    if IS_IN_ROW.load(Ordering::SeqCst) {
        let _ =
            std::io::stderr().write_all(b"error: a row ended the process under --debug, so the run did not finish\n");
        std::process::abort();
    }
}
