//! The attribute under `playtable play`: the flags, reports and exit statuses of `playtable run`.

use std::process::ExitCode;

use playtable_table::Error;
use playtable_table::words::Word;

use super::dispatch::Feed;
use super::session::{self, Session};
use super::{debug, registration};
use crate::report::Rerun;
use crate::run::Launch;
use crate::run::serve::Dispatch;
use crate::suite::{Flag, Options};

/// How the name of each package that `play` makes starts. It is all that tells an experiment from a test.
pub const EXPERIMENT_PACKAGE: &str = "playtable-experiment-";

/// Where `play` puts the experiment's file, as it was typed.
pub const EXPERIMENT_FILE: &str = "PLAYTABLE_EXPERIMENT_FILE";

pub(super) fn is_experiment(package: &str) -> bool {
    package.starts_with(EXPERIMENT_PACKAGE)
}

/// `play` has checked the flags: `--list` or `--FLAG=VALUE`.
pub(super) fn run(feeds: &[Feed], dispatch: Dispatch<'_>) -> ExitCode {
    let mut arguments = std::env::args_os().map(|argument| argument.to_string_lossy().into_owned());
    let program = arguments.next().unwrap_or_default();
    let file = std::env::var_os(EXPERIMENT_FILE).map_or(program, |file| file.to_string_lossy().into_owned());
    let (lists, flags): (Vec<String>, Vec<String>) = arguments.partition(|argument| argument == "--list");
    match read(feeds, file, &flags) {
        Ok(session) => debug::host(&session, dispatch, |session| session.carry_out(!lists.is_empty())),
        Err(error) => session::complain(&[error]),
    }
}

fn read(feeds: &[Feed], file: String, flags: &[String]) -> Result<Session, Error> {
    if feeds.is_empty() {
        return Err(Error::usage("no function has `#[playtable::test]`; add it to one").in_file(&file));
    }
    let flag = |argument: &String| {
        let (word, value) = argument.split_once('=').unwrap_or((argument, ""));
        Ok((Flag::parse("flag", word.trim_start_matches('-')).map_err(Error::usage)?, value.to_owned()))
    };
    let options = Options::read(&flags.iter().map(flag).collect::<Result<Vec<_>, Error>>()?)?;
    Ok(registration::session(feeds, Launch::Main, options, Rerun::Play(file)))
}
