//! Running a plan on all cores, and handing its rows over in table order.

use std::collections::HashMap;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError, Sender, SyncSender};
use std::thread;
use std::time::{Duration, Instant};

use playtable_table::Error;
use playtable_table::case::Case;
use playtable_table::rows::Rows;

use super::queue::{Claim, Queue};
use super::{Ignored, Options, Plan};
use crate::bless::Recorder;
use crate::bless::known::FailureLists;
use crate::outcome::{Doubt, Outcome, Relevance};
use crate::run::{Context, Executor, Host, Task};
use crate::verdict;
use crate::verdict::{Notice, Row, Summary};

/// A lane claims about as many rows as it gets through in this time.
const CLAIM_TIME: Duration = Duration::from_millis(10);
/// Larger claims fall out of the cache, and their memory goes back to the system each time.
const LARGEST_CLAIM: usize = 256;
const PROGRESS_INTERVAL: Duration = Duration::from_millis(100);
/// Comparing and printing values recurses, and frames are large in an unoptimised build.
const LANE_STACK: usize = 32 << 20;

pub enum Event<'a> {
    /// The next rows in table order, to be read or taken.
    Rows(&'a mut Vec<Row>),
    /// How many rows have finished, in any order.
    Progress(usize),
}

/// Neighbouring rows that a lane has judged.
struct Delivery {
    /// The first one's place in the whole run.
    position: usize,
    rows: Vec<Row>,
    /// Takes them back once they are reported. Freed on another thread, they would contend for the lane's allocator.
    lane: Sender<Vec<Row>>,
}

/// Runs every row of the plan once. If `observe` fails, the rows that are running are killed.
pub fn execute(
    plan: &Plan,
    host: &Host,
    options: &Options,
    observe: &mut dyn FnMut(Event<'_>) -> Result<(), Error>,
) -> Result<Summary, Error> {
    let since = Instant::now();
    let run =
        Run { plan, options, context: Context::new(host), queue: Queue::new(plan), has_failed: AtomicBool::new(false) };
    let mut summary = plan.summary(options);
    thread::scope(|scope| {
        let _stop = StopOnDrop(&run);
        let lanes = options.lanes().min(plan.len());
        let (sender, receiver) = mpsc::sync_channel::<Delivery>(4 * lanes);
        for _ in 0..lanes {
            let (run, sender) = (&run, sender.clone());
            let lane = thread::Builder::new().stack_size(LANE_STACK).spawn_scoped(scope, move || run.lane(&sender));
            lane.map_err(|cause| Error::io("start a thread", cause))?;
        }
        drop(sender);
        let (mut early, mut finished, mut ordered) = (HashMap::new(), 0, 0);
        let mut recorder = Recorder::new(&host.functions, options.bless, options.snapshots);
        let mut failure_lists = options.records_failures.then(FailureLists::default);
        while ordered < plan.len() {
            match receiver.recv_timeout(PROGRESS_INTERVAL) {
                Ok(delivery) => {
                    finished += delivery.rows.len();
                    early.insert(delivery.position, delivery);
                }
                Err(RecvTimeoutError::Timeout) => {}
                Err(RecvTimeoutError::Disconnected) => {
                    return Err(Error::io("finish the run", "a thread of playtable panicked"));
                }
            }
            while let Some(Delivery { rows, lane, .. }) = early.remove(&ordered) {
                ordered += rows.len();
                let mut rows = recorder.take(rows, ordered == plan.len());
                failure_lists.iter_mut().for_each(|lists| lists.take(&mut rows));
                rows.iter().for_each(|row| summary.add(row));
                run.queue.note_reported(ordered);
                observe(Event::Rows(&mut rows))?;
                let _ = lane.send(rows);
            }
            observe(Event::Progress(finished))?;
        }
        failure_lists.into_iter().for_each(|lists| lists.write(&mut summary.notices));
        Ok(())
    })?;
    summary.elapsed = since.elapsed();
    for parting in run.context.take_partings() {
        summary.notices.push(Notice::new(parting.level(), "parting", parting.message()));
    }
    Ok(summary)
}

struct Run<'a> {
    plan: &'a Plan,
    options: &'a Options,
    context: Context<'a>,
    queue: Queue,
    has_failed: AtomicBool,
}

/// However a thread of the run ends, the others must not wait for it.
struct StopOnDrop<'a>(&'a Run<'a>);

impl Drop for StopOnDrop<'_> {
    fn drop(&mut self) {
        self.0.context.cancel();
        self.0.queue.close();
    }
}

impl Run<'_> {
    fn lane(&self, finished: &SyncSender<Delivery>) {
        let _stop = StopOnDrop(self);
        let mut executor = Executor::new(&self.context);
        let (lane, reported) = mpsc::channel();
        let mut size = 1;
        while let Some(claim) = self.queue.claim(size) {
            let since = Instant::now();
            let rows = self.run_claim(&mut executor, &claim, since);
            // Not before: the allocator would give its emptied heap back to the system, only to ask for it again.
            reported.try_iter().for_each(drop);
            let count = rows.len();
            let delivery = Delivery { position: claim.position, rows, lane: lane.clone() };
            if self.context.is_cancelled() || finished.send(delivery).is_err() {
                return;
            }
            self.queue.release(claim.after(count));
            // With `--fail-fast` no row may be sent ahead, as it could not be called back.
            size = match since.elapsed() {
                _ if self.options.fail_fast && !self.has_failed.load(Ordering::Relaxed) => 1,
                elapsed if elapsed < CLAIM_TIME => size.max(2 * count).min(LARGEST_CLAIM),
                _ => (count / 2).max(1),
            };
        }
    }

    /// Judges the claim's first rows: at least one, and all if they are quick.
    fn run_claim(&self, executor: &mut Executor<'_>, claim: &Claim, since: Instant) -> Vec<Row> {
        let part = &self.plan.parts[claim.part];
        let (rows, indexes) = (&part.rows, &part.chosen[claim.range.clone()]);
        let cases: Vec<Case> = indexes.iter().map(|&index| part.case(index)).collect();
        let mut skips: Vec<Option<String>> = cases.iter().map(|case| self.skip_reason(rows, case)).collect();

        let mut tasks: Vec<Task<'_>> = Vec::with_capacity(cases.len());
        for (case, _) in cases.iter().zip(&skips).filter(|(_, skip)| skip.is_none()) {
            tasks.push((rows.subject(case).expect("a plan is checked for subjects before it runs"), case));
        }
        let mut outcomes: Vec<Outcome> = Vec::with_capacity(tasks.len());
        if claim.is_whole && !tasks.is_empty() {
            let wanted: Vec<usize> =
                indexes.iter().zip(&skips).filter(|(_, skip)| skip.is_none()).map(|(&index, _)| index).collect();
            outcomes = self.run_steps(executor, rows, &wanted);
        }
        while outcomes.len() < tasks.len() && (outcomes.is_empty() || since.elapsed() < 2 * CLAIM_TIME) {
            outcomes.append(&mut executor.run_some(
                &tasks[outcomes.len()..],
                part.reference.as_ref(),
                &rows.sheet.folder,
            ));
        }

        let mut judged = Vec::with_capacity(cases.len());
        let mut outcomes = outcomes.into_iter();
        // Unoptimised, each `zip` would copy the case twice more.
        for case in cases {
            let index = indexes[judged.len()];
            if let Some(reason) = skips[judged.len()].take() {
                judged.push(Row::skipped(Arc::clone(rows), index, case, reason));
                continue;
            }
            let Some(mut outcome) = outcomes.next() else { break };
            verdict::redact(&case, &mut outcome);
            let row = Row::judged(Arc::clone(rows), index, case, outcome, self.options.strict);
            if row.fails_run {
                self.has_failed.store(true, Ordering::Relaxed);
            }
            judged.push(row);
        }
        judged
    }

    /// The outcomes of the `wanted` steps of a transcript. Those before them run too, since they fill the folder.
    fn run_steps(&self, executor: &mut Executor<'_>, rows: &Rows, wanted: &[usize]) -> Vec<Outcome> {
        let steps = (0..rows.len()).map(|index| (index, rows.case(index)));
        let steps: Vec<(usize, Case)> = steps
            .filter(|(index, case)| self.plan.skip_reason(rows, case).is_none() || wanted.contains(index))
            .collect();
        let tasks: Vec<Task<'_>> =
            steps.iter().map(|(_, case)| (rows.subject(case).expect("a step has its command"), case)).collect();
        let last = wanted.iter().max();
        let count = steps.iter().take_while(|(index, _)| Some(index) <= last).count();
        let outcomes = executor.run_steps(&tasks, count, &rows.sheet.folder);
        let mut outcomes: HashMap<usize, Outcome> = steps.iter().map(|(index, _)| *index).zip(outcomes).collect();
        let has_failed_unseen = |(index, case): &&(usize, Case)| {
            !wanted.contains(index) && outcomes.get(index).is_some_and(|it| !verdict::ended_as_expected(case, Some(it)))
        };
        let failed = steps.iter().find(has_failed_unseen).map(|(index, _)| *index);
        let take = |index: &usize| {
            let mut outcome = outcomes.remove(index).expect("each step has an outcome");
            outcome.doubts.extend(failed.filter(|failed| failed < index).map(|failed| Doubt {
                topic: "earlier step".into(),
                message: format!(
                    "the earlier step `{}` did not end as it expects; run the whole transcript",
                    rows.name(failed)
                ),
                relevance: Relevance::Always,
            }));
            outcome
        };
        wanted.iter().map(take).collect()
    }

    fn skip_reason(&self, rows: &Rows, case: &Case) -> Option<String> {
        if self.options.fail_fast && self.has_failed.load(Ordering::Relaxed) {
            return Some("not run, since another row failed".to_owned());
        }
        match self.options.selection.tests.ignored {
            Ignored::Skip => self.plan.skip_reason(rows, case),
            Ignored::RunToo | Ignored::RunOnly => None,
        }
    }
}
