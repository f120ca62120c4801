//! Timing rows where they are checked: in workers, and as commands.

use std::mem::discriminant;
use std::path::Path;
use std::time::Duration;

use criterion::Criterion;
use playtable_platform as platform;
use playtable_table::Error;
use playtable_table::source::Source;
use playtable_table::value::{Amount, Value, json};

use crate::run::{Context, Executor, Host, Task};
use crate::suite::Plan;
use crate::verdict::Row;

const WARM_UP: Duration = Duration::from_millis(100);
const MEASUREMENT: Duration = Duration::from_millis(300);
const SAMPLES: usize = 20;
/// The fewest that criterion takes without a warning; it may be unoptimised.
const RESAMPLES: usize = 1001;
const BATCH: u64 = 512;

/// How long one call takes, in nanoseconds.
pub struct Timing {
    pub median: f64,
    /// Half the width of the median's 95% confidence interval.
    pub spread: f64,
}

/// Times each row in turn, and its reference if it has one.
pub fn time_rows(rows: &[Row], plan: &Plan, host: &Host) -> Result<Vec<(Timing, Option<Timing>)>, Error> {
    let context = Context::new(host);
    let mut executor = Executor::new(&context);
    let results = context.empty_folder().map_err(|cause| Error::io("make a folder for criterion", cause))?;
    let mut timings = Vec::new();
    for row in rows {
        let part = plan.parts.iter().find(|part| std::sync::Arc::ptr_eq(&part.rows, &row.rows));
        let mut time = |subject| time(&mut executor, (subject, &row.case), row, results.path());
        let own = time(row.rows.subject(&row.case).expect("the row has run"))?;
        timings.push((own, part.and_then(|part| part.reference.as_ref()).map(time).transpose()?));
    }
    Ok(timings)
}

fn time(executor: &mut Executor<'_>, task: Task<'_>, row: &Row, results: &Path) -> Result<Timing, Error> {
    let (mut first_ending, mut is_steady) = (None, true);
    let mut run = |mut calls: u64| {
        let mut total = Duration::ZERO;
        while calls > 0 {
            for outcome in executor.run_some(&vec![task; calls.min(BATCH) as usize], None, &row.rows.sheet.folder) {
                let ending = (discriminant(&outcome.ending), outcome.exit());
                is_steady &= *first_ending.get_or_insert(ending) == ending;
                // criterion refuses a time of zero, which a coarse clock can give.
                total += outcome.duration.max(Duration::from_nanos(1));
                calls -= 1;
            }
        }
        total
    };
    // criterion prints its own report, and cannot be told not to.
    platform::silently(|| {
        let criterion =
            Criterion::default().without_plots().output_directory(results).sample_size(SAMPLES).nresamples(RESAMPLES);
        criterion
            .warm_up_time(WARM_UP)
            .measurement_time(MEASUREMENT)
            .bench_function("row", |bencher| bencher.iter_custom(&mut run));
    })
    .map_err(|cause| Error::io("time the rows", cause))?;
    if !is_steady {
        return Err(Error::usage(format!(
            "`{}` ends in different ways when it is repeated, so it cannot be timed",
            row.name()
        )));
    }
    read_estimate(&results.join("row/new/estimates.json"))
}

fn read_estimate(file: &Path) -> Result<Timing, Error> {
    let source = Source::read(file, "criterion's estimates")?;
    let estimates = json::parse(source.text()).map_err(|fault| source.error(fault))?;
    let figure = |path: &[&str]| {
        let value = path.iter().try_fold(estimates.get("median")?, |value: &Value, key| value.get(key));
        value?.as_amount().map(Amount::to_f64)
    };
    let read = || {
        let [low, high] = ["lower_bound", "upper_bound"].map(|end| figure(&["confidence_interval", end]));
        Some(Timing { median: figure(&["point_estimate"])?, spread: (high? - low?) / 2.0 })
    };
    read().ok_or_else(|| Error::io("read criterion's estimates", "they have no median"))
}
