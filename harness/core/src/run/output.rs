//! What a row's process leaves: its output, held to a limit, and how it ended.

use std::time::Duration;

use playtable_platform::{Process, Termination};
use playtable_table::case::{Exit, Signal};
use playtable_table::key::Target;
use playtable_table::limits::Limit;

use crate::outcome::{Ending, Outcome};

/// How much of a flood is kept to be shown.
const KEPT_OF_FLOOD: usize = 64 << 10;

/// The stream on which the process has printed more than the limit, if there is one.
pub fn flood(process: &Process<'_>) -> Option<Target> {
    over_limit(&process.streams[0].bytes, &process.streams[1].bytes)
}

/// Kills whatever still runs, and says how the process itself ended.
pub fn end(process: &mut Process<'_>) -> Exit {
    match process.end() {
        Termination::Code(code) => Exit::Code(code),
        Termination::Signal(name) => Signal::named(name).map_or(Exit::NamelessSignal(0), Exit::Signal),
        Termination::NamelessSignal(number) => Exit::NamelessSignal(number),
    }
}

pub fn take_all(process: &mut Process<'_>) -> [Vec<u8>; 2] {
    process.streams.each_mut().map(|stream| std::mem::take(&mut stream.bytes))
}

/// The outcome of a row. One that printed too much is a flood however it ended, so cut output is never checked.
pub fn outcome(ending: Ending, mut output: [Vec<u8>; 2], duration: Duration) -> Outcome {
    let Some(stream) = over_limit(&output[0], &output[1]) else { return Outcome::new(ending, output, duration) };
    for bytes in &mut output {
        bytes.truncate(KEPT_OF_FLOOD.min(Limit::Output.get()));
        bytes.shrink_to_fit();
    }
    Outcome::new(Ending::Flooded(stream), output, duration)
}

fn over_limit(stdout: &[u8], stderr: &[u8]) -> Option<Target> {
    match (stdout.len(), stderr.len()) {
        (0, 0) => None,
        (length, _) if length > Limit::Output.get() => Some(Target::Stdout),
        (_, length) => (length > Limit::Output.get()).then_some(Target::Stderr),
    }
}
