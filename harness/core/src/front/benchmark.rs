//! A table and a function as a criterion benchmark.

use std::hint::black_box;
use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

use criterion::{BatchSize, Criterion};
use playtable_table::case::Case;
use playtable_table::subject::Subject;
use playtable_table::value::ser;
use serde_core::Serialize;
use serde_core::de::DeserializeOwned;

use super::plain::{Results, Table};
use crate::function::call::{Call, Unfit, signature_of};
use crate::function::returned;
use crate::outcome::{Ending, Outcome};
use crate::suite::Plan;
use crate::verdict::{self, Row, Status};

/// Makes each row of a file, a folder or a glob a criterion benchmark of `subject`, once its result is checked.
///
/// ```no_run
/// fn sums(criterion: &mut criterion::Criterion) {
///     playtable::bench(criterion, "cases/add.csv", |(a, b): (i64, i64)| a + b);
/// }
///
/// criterion::criterion_group!(benches, sums);
/// criterion::criterion_main!(benches);
/// ```
///
/// `subject` takes `given` as for [`Table::run`], and reading it is not timed. It runs in this process, so a row that
/// sets more than `given`, or checks more than the result, is named and left out.
///
/// # Panics
/// If a table cannot be read, or with the report if a row fails.
#[track_caller]
pub fn bench<G, R>(criterion: &mut Criterion, tables: impl AsRef<Path>, mut subject: impl FnMut(G) -> R)
where
    G: DeserializeOwned,
    R: Serialize,
{
    let plan = Table::load(tables)
        .and_then(|table| table.plan(&Subject::Function(0), &[signature_of::<G>()], &crate::suite::Options::default()))
        .unwrap_or_else(|error| panic!("{error:#}"));
    let results = Results::of(check_rows(&plan, &mut subject));
    results.assert_passed();
    for rows in results.rows().chunk_by(|a, b| Arc::ptr_eq(&a.rows, &b.rows)) {
        let mut group = criterion.benchmark_group(&rows[0].rows.sheet.name);
        for row in rows {
            if row.status == Status::Skip {
                eprintln!("{} is not timed: {}", playtable_table::text::one_line(&row.name()), row.reason());
                continue;
            }
            group.bench_function(playtable_table::text::one_line(row.rows.name(row.index)), |bencher| {
                let given = || argument(&row.case).expect("it fitted when the row was checked");
                bencher.iter_batched(given, |given| subject(black_box(given)), BatchSize::SmallInput);
            });
        }
    }
}

fn check_rows<G: DeserializeOwned, R: Serialize>(plan: &Plan, subject: &mut impl FnMut(G) -> R) -> Vec<Row> {
    let mut check = |rows: &Arc<_>, index, case: Case| {
        if let Some(cause) = case.fault.clone().filter(|_| case.skip.is_none()) {
            return Row::judged(Arc::clone(rows), index, case, Outcome::refused(cause), false);
        }
        let needs_worker = case.needs_own_process()
            || case.inputs.stdin.is_some()
            || case.checks_output()
            || case.expects_other_ending();
        let reason = plan.skip_reason(rows, &case).or(case.todo.clone());
        if let Some(reason) = reason.or_else(|| needs_worker.then(|| "it needs a worker process".to_owned())) {
            return Row::skipped(Arc::clone(rows), index, case, reason);
        }
        let result =
            argument(&case).map(|given| returned::ending(ser::to_value(&subject(given)).map_err(|cause| cause.0)));
        let mut outcome = Outcome::new(result.unwrap_or_else(Ending::from), Default::default(), Duration::ZERO);
        verdict::redact(&case, &mut outcome);
        Row::judged(Arc::clone(rows), index, case, outcome, false)
    };
    plan.places().map(|(part, index)| check(&part.rows, index, part.rows.case(index))).collect()
}

fn argument<G: DeserializeOwned>(case: &Case) -> Result<G, Unfit> {
    Call::new(case.inputs.given.as_ref(), Path::new("")).closure_argument()
}
