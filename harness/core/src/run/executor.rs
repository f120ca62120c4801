//! Running cases one after another, each in the right kind of process.

use std::path::{Path, PathBuf};

use playtable_table::case::{Case, Inputs};
use playtable_table::subject::Subject;
use playtable_table::text;

use super::fixture::{self, Writing};
use super::folder::{self, FreshFolder};
use super::parting::Partings;
use super::protocol::Batch;
use super::script::{self, Crew};
use super::worker::Worker;
use super::{Context, Host, command, locks};
use crate::outcome::Outcome;

/// After this many workers in a row were left unfit by their first row, the leftovers are taken for a thread pool.
pub(super) const WORKERS_LOST_TO_A_POOL: usize = 3;

/// A case and what runs it.
pub type Task<'a> = (&'a Subject, &'a Case);

/// One lane of a run. It keeps one worker for the rows that can share it.
pub struct Executor<'a> {
    pub(super) context: &'a Context<'a>,
    worker: Option<Worker<'a>>,
    short_lived_workers: usize,
    crew: Crew<'a>,
}

impl<'a> Executor<'a> {
    pub fn new(context: &'a Context<'a>) -> Self {
        Self { context, worker: None, short_lived_workers: 0, crew: Crew::default() }
    }

    /// One that keeps its worker whatever threads a row leaves.
    pub fn tolerant(context: &'a Context<'a>) -> Self {
        Self { short_lived_workers: WORKERS_LOST_TO_A_POOL, ..Self::new(context) }
    }

    /// Runs the first task and perhaps more, in order, and gives an outcome for each that ran.
    pub fn run_some(&mut self, tasks: &[Task<'_>], reference: Option<&Subject>, table_folder: &Path) -> Vec<Outcome> {
        // A row with a lock runs by itself, while this holds it.
        let unlocked = tasks.iter().position(|(_, case)| !case.locks.is_empty()).unwrap_or(tasks.len());
        let (tasks, _locks) = match (unlocked == 0).then(|| locks::take(self.context, &tasks[0].1.locks)) {
            None => (&tasks[..unlocked], Vec::new()),
            Some(Ok(locks)) => (&tasks[..1], locks),
            Some(Err(cause)) => return vec![Outcome::refused(cause)],
        };
        let mut outcomes = self.run_first(tasks, table_folder);
        if let Some(reference) = reference {
            let again: Vec<Task<'_>> = tasks[..outcomes.len()].iter().map(|(_, case)| (reference, *case)).collect();
            let mut references = Vec::with_capacity(again.len());
            while references.len() < again.len() {
                references.append(&mut self.run_first(&again[references.len()..], table_folder));
            }
            outcomes
                .iter_mut()
                .zip(references)
                .for_each(|(outcome, reference)| outcome.reference = Some(Box::new(reference)));
        }
        outcomes
    }

    fn run_first(&mut self, tasks: &[Task<'_>], table_folder: &Path) -> Vec<Outcome> {
        if let Some(fault) = &tasks[0].1.fault {
            return vec![Outcome::refused(fault)];
        }
        if let (Subject::Script(script), case) = tasks[0] {
            if !case.needs_own_process() {
                return vec![self.crew.run(self.context, script, case, table_folder)];
            }
        }
        let Host { functions, stand_in, .. } = self.context.host;
        let mut tasks = tasks;
        if let Some((stand_in, function)) = stand_in.as_ref().zip(tasks[0].0.function(functions)) {
            match (stand_in.0)(function, tasks[0].1, table_folder) {
                Some(outcome) => return vec![outcome],
                None => tasks = &tasks[..1],
            }
        }
        let mut shared = Vec::with_capacity(tasks.len());
        for (subject, case) in tasks {
            match subject.function(functions) {
                Some(function) if !case.needs_own_process() && case.fault.is_none() => shared.push((function, *case)),
                _ => break,
            }
        }
        if shared.is_empty() {
            vec![self.run_alone(tasks[0], table_folder)]
        } else {
            self.run_shared(&shared, table_folder)
        }
    }

    fn run_shared(&mut self, jobs: &[(usize, &Case)], table_folder: &Path) -> Vec<Outcome> {
        let tolerates_leftovers = self.short_lived_workers >= WORKERS_LOST_TO_A_POOL;
        let batch = Batch { table_folder: table_folder.to_owned(), working_folder: None, tolerates_leftovers };
        let mut outcomes = Vec::with_capacity(jobs.len());
        // A worker that has run before may leave without running anything; a new one then takes over.
        self.worker = self.worker.take().and_then(|worker| worker.run(&batch, jobs, &mut outcomes));
        if outcomes.is_empty() {
            self.worker =
                self.run_in_new_worker(&Inputs::default(), &batch, jobs, &mut outcomes, &self.context.partings);
            if self.worker.is_none() && outcomes.len() == 1 && outcomes[0].result().is_some() {
                self.short_lived_workers += 1;
            } else if !tolerates_leftovers {
                self.short_lived_workers = 0;
            }
        }
        outcomes
    }

    /// Adds at least one outcome.
    fn run_in_new_worker(
        &self,
        inputs: &Inputs,
        batch: &Batch,
        jobs: &[(usize, &Case)],
        outcomes: &mut Vec<Outcome>,
        partings: &Partings,
    ) -> Option<Worker<'a>> {
        let worker = Worker::start(self.context, inputs, partings)
            .map_err(|cause| outcomes.push(Outcome::refused(cause)))
            .ok()?;
        let worker = worker.run(batch, jobs, outcomes);
        if outcomes.is_empty() {
            outcomes.push(Outcome::refused("the worker process ended before it started the row"));
        }
        worker
    }

    fn run_alone(&self, (subject, case): Task<'_>, table_folder: &Path) -> Outcome {
        let prepare = |files: &[(String, String)]| {
            let folder = self.context.fresh_folder(case, table_folder)?;
            fixture::write_files(folder.path(), files, Writing::Replace)
                .map_err(|cause| format!("cannot write the row's `files`: {cause}"))?;
            Ok::<_, String>(folder)
        };
        match case.inputs.files.as_deref().map(prepare).transpose() {
            Ok(folder) => self.run_in((subject, case), table_folder, folder.as_ref().map(FreshFolder::path)),
            Err(cause) => Outcome::refused(cause),
        }
    }

    /// Runs the row in a process of its own, and in `folder` if it has one.
    pub(super) fn run_in(&self, (subject, case): Task<'_>, table_folder: &Path, folder: Option<&Path>) -> Outcome {
        if let Some(cause) = &case.fault {
            return Outcome::refused(cause);
        }
        let below = case.transcript.iter().flat_map(|transcript| Path::new(&transcript.subfolder));
        let working_folder: Option<PathBuf> = folder.map(|folder| folder.iter().chain(below).collect());
        let working_folder = working_folder.as_deref();
        let spellings = folder.zip(working_folder).map(|(folder, working)| folder::spellings(folder, working));
        let functions = &self.context.host.functions;
        let outcome = match (subject, subject.function(functions)) {
            (Subject::Command(line), _) => {
                command::run(self.context, line, case, table_folder, working_folder.unwrap_or(table_folder))
            }
            (Subject::Script(script), _) => {
                script::run_alone(self.context, script, case, [table_folder, working_folder.unwrap_or(table_folder)])
            }
            (Subject::Named(name), None) => Outcome::unstarted(text::unknown(
                "subject",
                name,
                functions.iter().map(|function| function.name.as_str()),
            )),
            (_, function) => {
                let working_folder = working_folder.map(Path::to_owned);
                let batch = Batch { table_folder: table_folder.to_owned(), working_folder, tolerates_leftovers: false };
                self.context.partings.blaming(|partings| {
                    let (jobs, mut outcomes) = ([(function.unwrap_or_default(), case)], Vec::new());
                    self.run_in_new_worker(&case.inputs, &batch, &jobs, &mut outcomes, partings);
                    outcomes.swap_remove(0)
                })
            }
        };
        let left =
            case.after.as_ref().zip(folder).map(|(after, folder)| Box::new(fixture::left(after, folder, table_folder)));
        Outcome { folder: spellings.unwrap_or_default(), left, ..outcome }
    }
}
