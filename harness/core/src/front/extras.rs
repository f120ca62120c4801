//! What a run does besides running its rows, each behind a feature: exploring before them, and timing after.

use playtable_table::Error;

use crate::run::Host;
use crate::suite::{Options, Plan};
use crate::verdict::Row;

/// Refuses a flag whose feature, of the same name, is off.
pub fn require_features(options: &Options) -> Result<(), Error> {
    let features = [
        ("explore", options.exploration.is_on, cfg!(feature = "explore")),
        ("bench", options.times_rows, cfg!(feature = "bench")),
    ];
    match features.iter().find(|(_, is_asked_for, is_there)| *is_asked_for && !is_there) {
        Some((name, ..)) => Err(Error::usage(format!(
            "--{name} needs playtable's `{name}` feature; add `features = [\"{name}\"]` to it in Cargo.toml"
        ))),
        None => Ok(()),
    }
}

/// The failing rows that exploring finds, if it is asked for.
#[cfg_attr(not(feature = "explore"), expect(unused_variables))]
pub fn explore(plan: &Plan, host: &Host, options: &Options) -> Result<Vec<Row>, Error> {
    #[cfg(feature = "explore")]
    if options.exploration.is_on {
        return crate::explore::search(plan, host, &options.exploration);
    }
    Ok(Vec::new())
}

/// Whether the row is to be timed: it ran, and nothing is wrong with it.
pub fn is_timed(row: &Row, options: &Options) -> bool {
    options.times_rows && row.case.transcript.is_none() && row.outcome.is_some() && row.problems.is_empty()
}

/// Times the rows and prints the table: with the report if that is for people, and else on standard error.
#[cfg_attr(not(feature = "bench"), expect(unused_variables))]
pub fn time(rows: &[Row], plan: &Plan, host: &Host, options: &Options) -> Result<(), Error> {
    #[cfg(feature = "bench")]
    if !rows.is_empty() {
        use crate::report::{Format, Look, Rerun};
        use crate::timing;

        let look = Look::of_stdout(options.colour, Rerun::Unknown);
        let table = timing::draw(rows, &timing::time_rows(rows, plan, host)?, &look);
        if options.format.is_none_or(Format::is_for_people) {
            return super::session::print(&table);
        }
        eprint!("{table}");
    }
    Ok(())
}
