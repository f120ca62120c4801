//! Running one row against a command.

use std::ffi::{OsStr, OsString};
use std::io;
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use playtable_platform as platform;
use playtable_platform::Process;
use playtable_table::case::{Case, Inputs};
use playtable_table::subject::CommandLine;
use playtable_table::text;
use playtable_table::value::Value;
use playtable_table::words::Word;

use super::watch::{Stop, watch};
use super::{Context, output};
use crate::ambient;
use crate::binaries::{self, Binary};
use crate::flag::Flag;
use crate::outcome::{Doubt, Ending, Outcome, Relevance};

/// How long a program may be busy before it counts as one that does not start.
const BUSY_TIME: Duration = Duration::from_secs(2);

pub fn run(
    context: &Context<'_>,
    line: &CommandLine,
    case: &Case,
    table_folder: &Path,
    working_folder: &Path,
) -> Outcome {
    let given = case.inputs.given.as_ref();
    let unread = given.map_or(Ok(Vec::new()), |given| line.unread(given));
    let (unread, mut words) = match unread
        .and_then(|unread| Ok((unread, line.expand(given, case.inputs.file.as_deref(), table_folder, working_folder)?)))
    {
        Ok(both) => both,
        Err(misfit) => return Outcome::refused(misfit),
    };
    words.extend(case.inputs.argv.iter().flatten().map(OsString::from));
    match Binary::named(&words[0]).map(Binary::built) {
        Some(Ok(built)) => words[0] = built.into(),
        Some(Err(cause)) => return Outcome::refused(cause),
        None => {}
    }
    let since = Instant::now();
    let mut process = match spawn_when_free(context, &words, case, working_folder) {
        Ok(process) => process,
        Err(cause) => {
            let way_out = match cause.kind() {
                io::ErrorKind::NotFound if case.transcript.is_some() => "; install it, or mark the step as `skipped`",
                io::ErrorKind::NotFound => "; install it, or list it in `requires` to skip the row where it is missing",
                _ => "",
            };
            return Outcome::unstarted(format!("cannot run `{}`: {cause}{way_out}", words[0].to_string_lossy()));
        }
    };
    let is_in_time = watch(context, &mut process, case.timeout, |_| false) == Stop::Exited;
    let duration = since.elapsed();
    let exit = output::end(&mut process);
    let [stdout, stderr] = output::take_all(&mut process);
    let result = || Value::Printed(stdout.strip_suffix(b"\n").unwrap_or(&stdout).to_vec());
    let ending = if is_in_time { Ending::Finished(exit, result()) } else { Ending::TimedOut };
    Outcome {
        doubts: doubt_unread(&unread).into_iter().collect(),
        ..output::outcome(ending, [stdout, stderr], duration)
    }
}

fn doubt_unread(paths: &[String]) -> Option<Doubt> {
    let first = paths.first()?;
    let placeholder = if first == "given" { first.clone() } else { format!("given.{first}") };
    let topic = text::shorten(&text::listing(paths), 200).into_owned();
    let message = format!("the command never reads {topic}; put `{{{placeholder}}}` in it, or call a remark `note`");
    Some(Doubt { topic, message, relevance: Relevance::Always })
}

/// A program that was just copied is busy while a child that another lane is starting still holds it open.
fn spawn_when_free<'a>(
    context: &'a Context<'_>,
    words: &[OsString],
    case: &Case,
    folder: &Path,
) -> io::Result<Process<'a>> {
    let since = Instant::now();
    loop {
        match spawn(context, words, case, folder) {
            Err(cause) if cause.kind() == io::ErrorKind::ExecutableFileBusy && since.elapsed() < BUSY_TIME => {
                std::thread::sleep(BUSY_TIME / 400)
            }
            spawned => return spawned,
        }
    }
}

fn spawn<'a>(context: &'a Context<'_>, words: &[OsString], case: &Case, folder: &Path) -> io::Result<Process<'a>> {
    let (inputs, transcript) = (&case.inputs, case.transcript.as_deref());
    let mut command = program(&words[0], inputs);
    if transcript.is_some_and(|transcript| transcript.clears_environment) {
        command.env_clear();
    } else {
        command.envs(binaries::search_path().map(|path| ("PATH", path)));
    }
    command.args(&words[1..]).current_dir(folder);
    command.stdin(match &inputs.stdin {
        Some(bytes) => platform::file_holding(bytes)?.into(),
        None => Stdio::null(),
    });
    // A command may be a run of its own, whose snapshots these would write or forgive.
    command.env_remove("INSTA_UPDATE").env_remove("INSTA_FORCE_PASS");
    set_environment(&mut command, inputs);
    // Started first, so that the command does not run unguarded while it starts.
    let warden = context.warden();
    let is_merged = transcript.is_some_and(|transcript| transcript.merges_streams);
    let mut process = if is_merged { Process::spawn_merged(command) } else { Process::spawn(command) }?;
    process.guard(warden);
    Ok(process)
}

/// A command for the program of that name, as the row's own path finds it.
pub fn program(name: &OsStr, inputs: &Inputs) -> Command {
    let own_path = inputs.env.iter().find(|(name, _)| name.eq_ignore_ascii_case("PATH"));
    let search_path = own_path.and_then(|(_, path)| path.as_ref()).map(OsString::from).or_else(binaries::search_path);
    platform::command(name, search_path.as_deref())
}

/// The row's `env`, over this process's less all that steers this run.
pub fn set_environment(command: &mut Command, inputs: &Inputs) {
    for name in Flag::ALL
        .iter()
        .map(|flag| flag.variable())
        .chain([ambient::REVIEW_FOLDER, ambient::WATCH_LIST].map(str::to_owned))
    {
        command.env_remove(name);
    }
    for (name, value) in &inputs.env {
        match value {
            Some(value) => command.env(name, value),
            None => command.env_remove(name),
        };
    }
}
