//! Holding a row's output to its limit.

use std::time::Duration;

use crate::case::Target;
use crate::limits::Limit;
use crate::outcome::{Ending, Outcome};
use crate::platform::Process;

/// How much of a flood is kept to be shown.
const KEPT_OF_FLOOD: usize = 64 << 10;

/// The stream on which the process has printed more than the limit, if there is one.
pub fn flood(process: &Process<'_>) -> Option<Target> {
    over_limit(&process.streams[0].bytes, &process.streams[1].bytes)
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
