//! The `playtable` command.

mod carried;
mod child;
mod completions;
mod files;
mod flags;
mod new;
mod play;
mod render;
mod render_limits;
mod review;
mod run;
mod subjects;
mod watch;

use std::process::ExitCode;

use clap::{Parser, Subcommand};
use playtable::Error;
use playtable::driver::host::serve_if_worker;
use playtable::driver::{Flag, void_reports};

const EXAMPLES: &str = "Examples:
  playtable run                                   run the tables in cases/
  playtable run sums.csv -- expr {given.a} + {given.b}
  playtable new primes                            write play/primes.rs, an experiment to start from
  playtable play play/primes.rs --watch
  playtable render page.tmpl --data page.json

Exit status: 0 when nothing failed, 1 when a row failed, 2 for a wrong call or a table that cannot be read.";

const EXPLORE_EXAMPLES: &str = "Examples:
  playtable explore cases/parse.toml --runs 5000
  playtable explore cases/port.csv --against './original {given}' --keep";

const BENCH_EXAMPLES: &str = "Example:
  playtable bench cases/port.csv --against './original {given}'";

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
    /// Make up rows until one fails, and shrink it; short for `run --explore`
    #[command(after_help = EXPLORE_EXAMPLES)]
    Explore(run::Run),
    /// Check each row, then time it; short for `run --bench`
    #[command(after_help = BENCH_EXAMPLES)]
    Bench(run::Run),
    New(new::New),
    Play(play::Play),
    Render(render::Render),
    Completions(completions::Completions),
}

fn main() -> ExitCode {
    serve_if_worker(&mut subjects::call);
    let cli = Cli::try_parse().unwrap_or_else(|error| {
        if error.use_stderr() {
            void_reports(None, &[Error::usage(error.to_string().trim_start_matches("error: ").trim_end())]);
        }
        error.exit()
    });
    match cli.action {
        Action::Run(run) => run.carry_out(),
        Action::Review(review) => review.carry_out(),
        Action::Explore(run) => run.with(Flag::Explore).carry_out(),
        Action::Bench(run) => run.with(Flag::Bench).carry_out(),
        Action::New(new) => new.carry_out(),
        Action::Play(play) => play.carry_out(),
        Action::Render(render) => render.carry_out(),
        Action::Completions(completions) => completions.carry_out(),
    }
}
