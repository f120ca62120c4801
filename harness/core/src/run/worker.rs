//! The parent's side of a worker: starting it, watching its rows, and blaming the right one when it dies.

use std::io;
use std::path::Path;
use std::time::{Duration, Instant};

use playtable_platform::{Channel, Ledger, Process};
use playtable_table::case::{Case, Exit, Inputs, Signal};
use playtable_table::limits::Limit;
use playtable_table::text;

use super::parting::{EXIT_TIME, Fault, Parting, Partings};
use super::protocol::{Batch, Job, LOG_BUDGET, Record};
use super::wire::Wire;
use super::{Context, output, program, watch};
use crate::outcome::{Ending, Outcome};

/// How often a busy worker is looked at, and so how late a time-out can be.
const TICK: Duration = Duration::from_millis(10);
const START_TIME: Duration = Duration::from_secs(120);
/// A checker may look through all of its memory first.
const CHECKED_EXIT_TIME: Duration = Duration::from_secs(120);
/// How long a stopped row has to flush its output.
const FLUSH_TIME: Duration = Duration::from_millis(300);

/// How libtest and `main` end after an unwinding.
const UNWOUND: Exit = if cfg!(panic = "abort") { Exit::Signal(Signal::Abrt) } else { Exit::Code(101) };

/// A worker dies with its parent by itself, unless a row undoes that, say by `exec`. One that lives this long gets a
/// warden too. Starting that at once would add a quarter to the time of each row under nextest.
const WARDEN_AGE: Duration = Duration::from_millis(50);

/// How to start this program again so that it reaches its worker's entry.
#[derive(Debug, Clone)]
pub enum Launch {
    /// Its `main` looks for the worker's mark before it reads any argument.
    Main,
    /// The entry is in the libtest test of this name.
    Test(String),
    /// The entry is somewhere in `main`, which needs the same arguments to get there.
    Again,
}

pub struct Worker<'a> {
    context: &'a Context<'a>,
    process: Process<'a>,
    born: Instant,
    channel: Channel,
    is_connected: bool,
    ledger: Ledger,
    /// How much of the batch's log was read.
    log_read: usize,
    /// Told if the worker ends badly. `None` while a row or this process would be the cause of that.
    partings: Option<Partings>,
}

/// How a wait on a worker ended.
enum Pause {
    Rang,
    Died,
    Busy,
}

impl<'a> Worker<'a> {
    /// Starts a worker with the `env` and `argv` of `inputs`.
    pub fn start(context: &'a Context<'a>, inputs: &Inputs, partings: &Partings) -> Result<Self, String> {
        let unstartable = |cause| format!("cannot start a worker process: {cause}");
        let path = program::path().map_err(unstartable)?;
        let started = Self::spawn(context, &path, inputs).map_err(unstartable).and_then(Self::greet);
        // The file may have been replaced just before it was started.
        if program::path().map_err(unstartable)? != path {
            return Self::start(context, inputs, partings);
        }
        let mut worker = started?;
        worker.partings = Some(partings.clone());
        Ok(worker)
    }

    fn greet(mut worker: Self) -> Result<Self, String> {
        let context = worker.context;
        let is_ready =
            worker.wait_for_ring() && worker.channel.send(&context.host.briefing).is_ok() && worker.wait_for_ring();
        if is_ready && worker.take_outcomes(&mut Vec::new()).is_some() {
            return Ok(worker);
        }
        let exit = output::end(&mut worker.process);
        let [stdout, stderr] = output::take_all(&mut worker.process).map(|bytes| text::from_bytes(&bytes).into_owned());
        let printed = text::shorten(format!("{stderr}{stdout}").trim(), 2000).into_owned();
        Err(format!("the worker process ended ({exit}) before it reached the table; it printed:\n{printed}"))
    }

    fn spawn(context: &'a Context<'a>, path: &Path, inputs: &Inputs) -> io::Result<Self> {
        let mut command = program::command(path)?;
        match &context.host.launch {
            Launch::Main => command.args(inputs.argv.iter().flatten()),
            Launch::Test(name) => {
                command.args(["--exact", name, "--nocapture", "--include-ignored", "--test-threads=1"])
            }
            Launch::Again => command.args(std::env::args_os().skip(1)),
        };
        super::command::set_environment(&mut command, inputs);
        let (channel, stdin) = Channel::open()?;
        command.stdin(stdin);
        let mut process = Process::spawn(command)?;
        let ledger = process.equip(&channel, Limit::Output.get().saturating_add(2 * LOG_BUDGET))?;
        Ok(Self {
            context,
            process,
            born: Instant::now(),
            channel,
            is_connected: true,
            ledger,
            log_read: 0,
            partings: None,
        })
    }

    fn wait_for_ring(&mut self) -> bool {
        let since = Instant::now();
        loop {
            match self.pause() {
                Pause::Rang => return true,
                Pause::Busy if since.elapsed() < START_TIME && output::flood(&self.process).is_none() => {
                    read_output(&self.ledger, &mut self.process)
                }
                Pause::Busy | Pause::Died => return false,
            }
        }
    }

    /// Runs the first few jobs, each a function's index and a case, and adds their outcomes. Unless it hands itself
    /// back, the worker is gone; it may then have run none.
    pub fn run(mut self, batch: &Batch, jobs: &[(usize, &Case)], outcomes: &mut Vec<Outcome>) -> Option<Self> {
        let mut request = Vec::with_capacity(64 * jobs.len());
        batch.put(&mut request);
        for (function, case) in jobs {
            Job::put(*function, case, &mut request);
        }
        self.ledger.reset();
        self.log_read = 0;
        self.channel.send(&request).ok()?;

        let earlier = outcomes.len();
        let (mut watched, mut since) = (0, Instant::now());
        let ending = loop {
            let pause = self.pause();
            let started = self.ledger.started();
            if started != watched {
                (watched, since) = (started, Instant::now());
            }
            if self.take_outcomes(outcomes).is_none() || outcomes.len() - earlier > jobs.len() || started > jobs.len() {
                outcomes.truncate(earlier + jobs.len() - 1);
                break Ending::Refused("the row overwrote its worker's memory".to_owned());
            }
            let running = (started > outcomes.len() - earlier).then(|| jobs[started - 1].1);
            let overrun = match (pause, running) {
                (Pause::Rang, _) => return Some(self),
                (Pause::Died, Some(_)) => break Ending::Exited(output::end(&mut self.process)),
                (Pause::Died, None) => return None,
                (Pause::Busy, Some(case)) if since.elapsed() > case.timeout => Some(Ending::TimedOut),
                (Pause::Busy, _) => output::flood(&self.process).map(Ending::Flooded),
            };
            // Between rows, only something left running by an earlier one can hold the worker up or flood it.
            let is_stuck = running.is_none() && since.elapsed() > EXIT_TIME + jobs[started.saturating_sub(1)].1.timeout;
            if (overrun.is_some() || is_stuck) && self.ledger.stop(started) {
                self.partings = None;
                self.process.terminate();
                self.wait_for_exit(FLUSH_TIME);
                self.process.end();
                break overrun.filter(|_| running.is_some())?;
            }
        };
        self.partings = None;
        self.process.end();
        outcomes.push(output::outcome(ending, output::take_all(&mut self.process), since.elapsed()));
        None
    }

    fn pause(&mut self) -> Pause {
        if self.born.elapsed() > WARDEN_AGE {
            self.process.guard(self.context.warden());
        }
        self.process.wait(self.is_connected.then_some(&self.channel), TICK);
        match self.channel.has_rung() {
            Ok(true) => return Pause::Rang,
            Ok(false) => {}
            Err(_) => self.is_connected = false,
        }
        if self.context.is_cancelled() {
            self.partings = None;
            self.process.end();
        }
        if self.process.has_exited() { Pause::Died } else { Pause::Busy }
    }

    /// Adds the rows that have finished since the last look. `None` if the log is damaged.
    fn take_outcomes(&mut self, outcomes: &mut Vec<Outcome>) -> Option<()> {
        let log = self.ledger.log_from(self.log_read);
        self.log_read += log.len();
        // After the log, so that all the output which it speaks of has been written.
        read_output(&self.ledger, &mut self.process);
        let mut rest = log.as_slice();
        while !rest.is_empty() {
            let Record { ending, duration, output_end, doubts, findings } = Record::take(&mut rest)?;
            let [stdout, stderr] = &mut self.process.streams;
            let printed = [stdout.take_until(output_end[0]), stderr.take_until(output_end[1])];
            outcomes.push(Outcome { doubts, findings, ..output::outcome(ending, printed, duration) });
        }
        Some(())
    }

    fn wait_for_exit(&mut self, patience: Duration) {
        watch::wait_for_exit(&mut self.process, patience, |process| read_output(&self.ledger, process));
    }
}

fn read_output(ledger: &Ledger, process: &mut Process<'_>) {
    ledger.while_reading(|| {
        process.read();
        [process.streams[0].total, process.streams[1].total]
    });
}

impl Drop for Worker<'_> {
    fn drop(&mut self) {
        self.channel.hang_up();
        self.wait_for_exit(if program::has_runner() { CHECKED_EXIT_TIME } else { EXIT_TIME });
        let Some(partings) = self.partings.take() else { return };
        // One that serves a closure leaves by unwinding.
        let usual = (!self.context.host.briefing.is_empty()).then_some(UNWOUND);
        if let Some(fault) = Fault::of(&mut self.process, usual) {
            partings.add(Parting::new(None, fault, &mut self.process));
        }
    }
}
