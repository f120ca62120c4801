//! Making up rows until one fails, and shrinking it.

mod shape;
mod shrink;
mod trial;
mod written;

use std::hash::{BuildHasher, RandomState};
use std::io::Write;
use std::sync::Arc;

use playtable_table::key::Key;
use playtable_table::value::Value;
use playtable_table::{Error, text};
use proptest::strategy::{Strategy, ValueTree};
use proptest::test_runner::{Config, RngSeed, TestRunner};
use trial::{Failure, Trials, Verdict};

use crate::bless;
use crate::run::{Context, Host};
use crate::suite::{Exploration, Part, Plan};
use crate::verdict::Row;

const USUAL_RUNS: usize = 500;

/// Inputs that do not fit the subject are not counted, up to this many for each that is asked for.
const DRAWS_PER_RUN: usize = 10;

/// The smallest failing row that was found for each table of the plan, if one was.
pub fn search(plan: &Plan, host: &Host, exploration: &Exploration) -> Result<Vec<Row>, Error> {
    let seed = exploration.seed.unwrap_or_else(|| RandomState::new().hash_one(()) >> 32);
    let context = Context::new(host);
    let mut found = Vec::new();
    for part in plan.parts.iter().filter(|part| !part.chosen.is_empty()) {
        let Some(mut trials) = Trials::new(&context, plan, part) else { continue };
        let (tried, failure) = draw(&mut trials, part, seed, exploration.runs.unwrap_or(USUAL_RUNS))?;
        let progress = format!("explored {}: {} with --seed {seed}", part.rows.sheet.name, text::count(tried, "input"));
        let Some(failure) = failure else {
            say(&format!("{progress}, and none failed"));
            continue;
        };
        let sequel =
            if exploration.keeps { keep(part, host, &failure) } else { "--keep adds it to the table".to_owned() };
        say(&format!("{progress}, and the last failed; {sequel}"));
        found
            .push(failure.into_row(Arc::clone(&part.rows), format!("found by explore with --seed {seed}, and shrunk")));
    }
    Ok(found)
}

/// How many inputs were run, and the last one's failure, shrunk.
fn draw(trials: &mut Trials<'_>, part: &Part, seed: u64, runs: usize) -> Result<(usize, Option<Failure>), Error> {
    let sheet = &part.rows.sheet;
    let written = sheet.document.settings.generator.as_ref();
    let inputs = shape::inputs(trials.examples(), written).map_err(|fault| sheet.source.error(fault))?;
    let mut runner =
        TestRunner::new(Config { rng_seed: RngSeed::Fixed(seed), failure_persistence: None, ..Config::default() });
    let (mut tried, mut misfit) = (0, String::new());
    for _ in 0..runs.saturating_mul(DRAWS_PER_RUN) {
        let tree = inputs.new_tree(&mut runner).map_err(|cause| Error::io("make an input", cause))?;
        match trials.run(&tree.current()) {
            Verdict::Misfit(cause) => misfit = cause,
            Verdict::Sound if tried + 1 == runs => return Ok((runs, None)),
            Verdict::Sound => tried += 1,
            Verdict::Fails(failure) => return Ok((tried + 1, Some(shrink::shrink(trials, tree, written, *failure)))),
        }
    }
    if tried == 0 {
        return Err(Error::usage(format!("no input could be run, so nothing was explored: {misfit}"))
            .in_file(&sheet.source.label));
    }
    Ok((tried, None))
}

/// Adds the row to its table, and says how that went.
fn keep(part: &Part, host: &Host, failure: &Failure) -> String {
    let mut values = failure.values();
    let agreed = failure
        .outcome
        .reference
        .as_ref()
        .filter(|reference| reference.is_success())
        .and_then(|reference| reference.result());
    values.extend(agreed.map(|result| (Key::Expected, result.clone())));
    match bless::append_row(&part.rows, host, &values) {
        Ok(line) => format!("it is now {}:{line}", part.rows.sheet.source.label),
        Err(error) => {
            let row = Value::Map(values.into_iter().map(|(key, value)| (key.to_string(), value)).collect());
            format!("{}\nthe row to paste: {}", error.message(), row.to_plain())
        }
    }
}

/// On the real standard error, since libtest hides what a passing test prints.
fn say(line: &str) {
    let _ = std::io::stderr().write_all(format!("{}\n", text::printable(line)).as_bytes());
}
