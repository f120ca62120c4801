//! The template engine beside its peers.
//!
//! `cargo bench --bench engine` runs criterion on each contender, then prints the ratios as a table.
//! `cargo bench --bench engine -- ratios` prints only the table. `-- --test` only checks the pages.

mod contenders;
mod extremes;
mod pages;
mod perl;
mod ratios;
mod shapes;

use std::env;
use std::process::ExitCode;

use criterion::Criterion;

fn main() -> ExitCode {
    let contenders = contenders::all();
    let mut criterion = Criterion::default().configure_from_args();
    for contender in &contenders {
        let name = format!("{}/{}", contender.work, contender.engine);
        criterion.bench_function(&name, |bencher| bencher.iter_custom(&contender.time));
    }
    criterion.final_summary();

    let asked = |argument: &str| env::args().any(|given| given == argument);
    let wants_ratios = asked("--bench") && (asked("ratios") || env::args().len() == 2);
    if wants_ratios && !ratios::report(&contenders) { ExitCode::FAILURE } else { ExitCode::SUCCESS }
}
