//! The worker's side: running the rows that a parent sends.

use std::io;
use std::sync::atomic::{AtomicBool, AtomicPtr, Ordering};
use std::sync::{LazyLock, OnceLock};
use std::time::{Duration, Instant};

use playtable_platform as platform;
use playtable_platform::{Aftermath, Channel, Equipment, Ledger, Pipe, Stage};
use playtable_table::key::Target;
use playtable_table::limits::Limit;

use super::panics::{self, Expectation};
use super::protocol::{ALL_OUTPUT, Batch, Job, LOG_BUDGET, Record, WORKER_MARK};
use super::wire::Wire;
use crate::function::call::{Call, Reply};
use crate::function::doubts;
use crate::outcome::{Ending, Findings};

/// A batch ends after this long, so that slow rows are handed back to be shared out.
const BATCH_TIME: Duration = Duration::from_millis(20);

static IS_WORKER: LazyLock<bool> = LazyLock::new(|| platform::take_mark(WORKER_MARK));
static IS_SERVING: AtomicBool = AtomicBool::new(false);
static ARGV: OnceLock<Vec<String>> = OnceLock::new();

/// Calls the function with this index.
pub type Dispatch<'a> = &'a mut dyn FnMut(usize, &Call<'_>) -> Reply;

/// The program's name, then the running row's `argv`: use it in place of [`std::env::args`].
///
/// Under the stock test harness the real arguments belong to libtest, so only this function shows a row's. With
/// [`main!`](crate::main!) both do. Outside a row it is `std::env::args`, so the code under test can always call it.
pub fn args() -> std::vec::IntoIter<String> {
    let own = std::env::args_os().take(if is_serving() { 1 } else { usize::MAX });
    let own = own.map(|argument| argument.to_string_lossy().into_owned());
    own.chain(ARGV.get().into_iter().flatten().cloned()).collect::<Vec<_>>().into_iter()
}

/// Whether this code is running inside a row.
pub fn is_serving() -> bool {
    IS_SERVING.load(Ordering::Relaxed)
}

/// If this process was started to be a worker, serves its parent and exits. Else it returns at once.
pub fn serve_if_worker(dispatch: Dispatch<'_>) {
    if let Some(parent) = Parent::connect() {
        parent.serve(dispatch);
        std::process::exit(0);
    }
}

/// A worker's link to its parent.
pub struct Parent {
    channel: Channel,
    equipment: Equipment,
    /// What the parent said when it started the worker.
    pub briefing: Vec<u8>,
}

impl Parent {
    /// `None` unless this process was started to be a worker. Call it once.
    pub fn connect() -> Option<Self> {
        let connect = || -> io::Result<Self> {
            let channel = Channel::from_stdin()?;
            let equipment = channel.receive_equipment()?;
            channel.ring()?;
            Ok(Self { briefing: channel.receive()?, channel, equipment })
        };
        (*IS_WORKER && !is_serving()).then(|| connect().unwrap_or_else(|cause| give_up(&cause)))
    }

    /// Runs rows until the parent hangs up, or a row leaves this process unfit for the next.
    pub fn serve(self, dispatch: Dispatch<'_>) {
        IS_SERVING.store(true, Ordering::Relaxed);
        let Self { channel, equipment: Equipment { ledger, pipes, lifeline }, .. } = self;
        let stage = platform::post_sentry(lifeline, panics::print_held).and_then(|()| Stage::set());
        let stage = stage.unwrap_or_else(|cause| give_up(&cause));
        let mut server = Server {
            channel,
            ledger,
            pipes,
            stage,
            aftermath: Aftermath::Clean,
            output_end: [0; 2],
            dispatch,
            record: Vec::new(),
            findings: OnceLock::new(),
        };
        // The first record marks the end of what the program printed on its way here.
        server.log(Ending::TimedOut, Duration::ZERO);
        while server.channel.ring().is_ok()
            && server.channel.receive().is_ok_and(|request| server.run_batch(&request).is_some())
        {}
        server.stage.strike();
        // A row may have closed these descriptors, and closing one twice aborts. Kept in reach, it is no leak.
        static KEPT: AtomicPtr<()> = AtomicPtr::new(std::ptr::null_mut());
        KEPT.store(Box::into_raw(Box::new(server)).cast(), Ordering::SeqCst);
        std::hint::black_box(&KEPT);
    }
}

fn give_up(cause: &io::Error) -> ! {
    eprintln!("playtable: this worker cannot reach its parent: {cause}");
    std::process::exit(2)
}

struct Server<'a> {
    channel: Channel,
    ledger: Ledger,
    pipes: [Pipe; 2],
    stage: Stage,
    aftermath: Aftermath,
    /// Of the latest row.
    output_end: [u64; 2],
    dispatch: Dispatch<'a>,
    record: Vec<u8>,
    /// Those of the running row.
    findings: OnceLock<Box<Findings>>,
}

impl Server<'_> {
    /// Runs some of the jobs, in order. `None` if the worker must leave.
    fn run_batch(&mut self, mut request: &[u8]) -> Option<()> {
        let batch = Batch::take(&mut request)?;
        let mut now = Instant::now();
        let closing_time = now + BATCH_TIME;
        let mut index = 0;
        while !request.is_empty() && now < closing_time && self.ledger.logged() < LOG_BUDGET {
            let job = Job::take(&mut request)?;
            let is_disturbed = matches!(self.aftermath, Aftermath::Leftovers) && job.checks_output;
            if is_disturbed || !self.ledger.start(index) {
                return None;
            }
            self.stage.watch();
            let (start, timeout) = (Instant::now(), job.timeout);
            let ending = self.run(job, &batch);
            now = Instant::now();
            self.aftermath = self.stage.clear();
            let duration = now - start;
            self.log(if duration > timeout { Ending::TimedOut } else { ending }, duration);
            match self.aftermath {
                Aftermath::Untouched | Aftermath::Clean => {}
                Aftermath::Leftovers if batch.tolerates_leftovers => {}
                Aftermath::Leftovers | Aftermath::Spoiled => return None,
            }
            index += 1;
        }
        Some(())
    }

    fn run(&mut self, job: Job, batch: &Batch) -> Ending {
        if let Some(Err(cause)) = batch.working_folder.as_ref().map(std::env::set_current_dir) {
            return Ending::Refused(format!("cannot enter the row's folder: {cause}"));
        }
        if let Some(Err(cause)) = job.stdin.as_ref().map(|stdin| self.stage.feed(stdin)) {
            return Ending::Refused(format!("cannot set up standard input: {cause}"));
        }
        if let Some(argv) = job.argv {
            // A row with `argv` has the process to itself.
            let _ = ARGV.set(argv);
        }
        let call = Call {
            briefing: job.briefing.as_deref(),
            findings: Some(&self.findings),
            ..Call::new(job.given.as_ref(), &batch.table_folder)
        };
        let expectation = if job.expects_panic { Expectation::Panic } else { Expectation::NoPanic };
        panics::catch(expectation, || (self.dispatch)(job.function, &call).unwrap_or_else(Ending::from))
    }

    fn log(&mut self, ending: Ending, duration: Duration) {
        if !matches!(self.aftermath, Aftermath::Untouched) {
            self.output_end = self.ledger.written(&self.pipes).unwrap_or_else(|_| {
                self.aftermath = Aftermath::Spoiled;
                ALL_OUTPUT
            });
        }
        let output_end = self.output_end;
        self.record.clear();
        Record { ending, duration, output_end, doubts: doubts::take(), findings: self.findings.take() }
            .put(&mut self.record);
        if self.record.len() > LOG_BUDGET.max(Limit::Output.get()) || !self.ledger.append(&self.record) {
            self.record.clear();
            Record {
                ending: Ending::Flooded(Target::Result),
                duration,
                output_end,
                doubts: Vec::new(),
                findings: None,
            }
            .put(&mut self.record);
            self.ledger.append(&self.record);
        }
    }
}
