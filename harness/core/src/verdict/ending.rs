//! Whether a row ended in the way that it expects.

use playtable_table::case::{Case, Exit};
use playtable_table::key::Target;
use playtable_table::limits::Limit;
use playtable_table::text;
use playtable_table::value::{Value, json};

use crate::outcome::{Ending, Outcome};

pub fn fault(case: &Case, outcome: &Outcome) -> Option<String> {
    let (error, panic, exit) = match &outcome.ending {
        Ending::Returned(_) => (false, false, None),
        Ending::Failed(_) => (true, false, None),
        Ending::Panicked(_) => (false, true, None),
        Ending::Finished(Exit::Code(0), _) if case.exit.is_none() => (false, false, None),
        Ending::Exited(exit) | Ending::Finished(exit, _) => (false, false, Some(*exit)),
        Ending::TimedOut => return Some(format!("timed out after {:?}", case.timeout)),
        Ending::Flooded(_) | Ending::Refused(_) => return Some(describe(outcome)),
    };
    let wanted = match case.exit {
        _ if case.error && !error => "an error".to_owned(),
        _ if case.panic && !panic => "a panic".to_owned(),
        Some(wanted) if !exit.is_some_and(|exit| wanted.is_met_by(exit)) => wanted.to_string(),
        _ if error == case.error && panic == case.panic && exit.is_some() == case.exit.is_some() => {
            return unparsed(case, outcome);
        }
        _ => return Some(describe(outcome)),
    };
    let is_command = matches!(outcome.ending, Ending::Finished(..));
    let hint =
        if is_command && (case.error || case.panic) { "; a command's failure is checked with `exit`" } else { "" };
    Some(format!("expected {wanted}, but it {}{hint}", describe(outcome)))
}

/// Why a result that had to be JSON is still text. A command that fails as expected need print none.
fn unparsed(case: &Case, outcome: &Outcome) -> Option<String> {
    if !case.parses_json {
        return None;
    }
    let Some(Value::Printed(bytes)) = outcome.result() else { return None };
    if bytes.is_empty() && !outcome.is_success() && !case.checks(Target::Result) {
        return None;
    }
    let cause = std::str::from_utf8(bytes).ok().and_then(|text| json::parse(text).err());
    let cause = cause.as_ref().map_or("it is not UTF-8", |fault| fault.message.split(';').next().unwrap_or_default());
    Some(format!("`parse` asks for JSON, and the output is not: {}", cause.trim_start_matches("bad JSON: ")))
}

/// What the subject did, to follow "it".
pub fn describe(outcome: &Outcome) -> String {
    match &outcome.ending {
        Ending::Returned(value) => format!("returned {}", text::shorten(&json::compact(value), 200)),
        Ending::Failed(message) => format!("returned an error: {message}"),
        Ending::Panicked(panic) if panic.location.is_empty() => format!("panicked: {}", panic.message),
        Ending::Panicked(panic) => format!("panicked at {}: {}", panic.location, panic.message),
        Ending::Exited(Exit::Code(code)) => format!("ended its process with exit code {code}"),
        Ending::Finished(Exit::Code(code), _) => format!("exited with code {code}"),
        Ending::Exited(signal) | Ending::Finished(signal, _) => format!("was killed by {signal}"),
        Ending::TimedOut => "timed out".to_owned(),
        Ending::Flooded(Target::Result) => Limit::Output.exceeded("returned more than"),
        Ending::Flooded(stream) => Limit::Output.exceeded(&format!("printed more to {stream} than")),
        Ending::Refused(message) => message.clone(),
    }
}
