//! The `playtable` command.

mod completions;
mod flags;
mod render;
mod render_limits;
mod review;
mod run;
mod subjects;

use std::process::ExitCode;

use clap::{Parser, Subcommand};
use playtable::__private::serve_if_worker;

const EXAMPLES: &str = "Examples:
  playtable run                                   run the tables in cases/
  playtable run sums.csv -- expr {given.a} + {given.b}
  playtable render page.tmpl --data page.json

Exit status: 0 when nothing failed, 1 when a row failed, 2 for a wrong call or a table that cannot be read.";

/// Runs tables of `given` and `expected` against any command or template.
#[derive(Parser)]
#[command(name = "playtable", version, after_help = EXAMPLES, max_term_width = 120)]
struct Cli {
    #[command(subcommand)]
    action: Action,
}

#[derive(Subcommand)]
enum Action {
    Run(run::Run),
    Review(review::Review),
    Render(render::Render),
    Completions(completions::Completions),
}

fn main() -> ExitCode {
    serve_if_worker(&mut subjects::call);
    match Cli::parse().action {
        Action::Run(run) => run.carry_out(),
        Action::Review(review) => review.carry_out(),
        Action::Render(render) => render.carry_out(),
        Action::Completions(completions) => completions.carry_out(),
    }
}
