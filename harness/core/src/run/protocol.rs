//! What a parent asks of its worker, and what the worker writes back.

use std::path::PathBuf;
use std::time::Duration;

use playtable_table::case::{Briefing, Case, DEFAULT_TIMEOUT};
use playtable_table::value::Value;

use super::wire::{Wire, put_bytes, take_bytes};
use crate::outcome::{Doubt, Ending, Findings};

/// Holds the platform's mark in a program that was started to be a worker.
pub const WORKER_MARK: &str = "PLAYTABLE_WORKER";

/// A worker ends its batch once the log is this long, so the ledger needs only this much beyond the largest result.
pub const LOG_BUDGET: usize = 1 << 20;

/// A position past all output: the worker could not tell where the row's output ends, and is leaving.
pub const ALL_OUTPUT: [u64; 2] = [u64::MAX; 2];

/// The start of a batch, which is followed by its jobs.
pub struct Batch {
    pub table_folder: PathBuf,
    /// The fresh folder of a row that has `files`.
    pub working_folder: Option<PathBuf>,
    /// Whether rows that check no output may run beside threads and children that earlier rows left.
    pub tolerates_leftovers: bool,
}

pub struct Job {
    pub function: usize,
    pub given: Option<Value>,
    pub stdin: Option<Vec<u8>>,
    pub argv: Option<Vec<String>>,
    pub timeout: Duration,
    pub checks_output: bool,
    pub expects_panic: bool,
    pub briefing: Option<Box<Briefing>>,
}

/// One finished row, in the ledger's log.
pub struct Record {
    pub ending: Ending,
    pub duration: Duration,
    /// Where its standard output and error end in the worker's pipes.
    pub output_end: [u64; 2],
    pub doubts: Vec<Doubt>,
    pub findings: Option<Box<Findings>>,
}

impl Wire for Batch {
    fn put(&self, out: &mut Vec<u8>) {
        self.table_folder.put(out);
        self.working_folder.put(out);
        self.tolerates_leftovers.put(out);
    }

    fn take(input: &mut &[u8]) -> Option<Self> {
        Some(Self {
            table_folder: Wire::take(input)?,
            working_folder: Wire::take(input)?,
            tolerates_leftovers: Wire::take(input)?,
        })
    }
}

impl Job {
    /// Writes the job straight from the case, which spares a copy of its `given`.
    pub fn put(function: usize, case: &Case, out: &mut Vec<u8>) {
        function.put(out);
        case.inputs.given.put(out);
        case.inputs.stdin.is_some().put(out);
        if let Some(stdin) = &case.inputs.stdin {
            put_bytes(stdin, out);
        }
        case.inputs.argv.put(out);
        (case.timeout != DEFAULT_TIMEOUT).then_some(case.timeout).put(out);
        case.checks_output().put(out);
        case.panic.put(out);
        case.briefing.put(out);
    }

    pub fn take(input: &mut &[u8]) -> Option<Self> {
        Some(Self {
            function: Wire::take(input)?,
            given: Wire::take(input)?,
            stdin: if bool::take(input)? { Some(take_bytes(input)?.to_vec()) } else { None },
            argv: Wire::take(input)?,
            timeout: <Option<Duration> as Wire>::take(input)?.unwrap_or(DEFAULT_TIMEOUT),
            checks_output: Wire::take(input)?,
            expects_panic: Wire::take(input)?,
            briefing: Wire::take(input)?,
        })
    }
}

impl Wire for Record {
    fn put(&self, out: &mut Vec<u8>) {
        self.ending.put(out);
        self.duration.put(out);
        self.output_end[0].put(out);
        self.output_end[1].put(out);
        self.doubts.put(out);
        self.findings.put(out);
    }

    fn take(input: &mut &[u8]) -> Option<Self> {
        Some(Self {
            ending: Wire::take(input)?,
            duration: Wire::take(input)?,
            output_end: [Wire::take(input)?, Wire::take(input)?],
            doubts: Wire::take(input)?,
            findings: Wire::take(input)?,
        })
    }
}
