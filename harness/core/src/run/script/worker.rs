//! One worker of a script: starting it, and holding an exchange with it.

use std::ffi::OsString;
use std::io::{self, Write};
use std::path::Path;
use std::process::{ChildStdin, Stdio};
use std::thread;
use std::time::{Duration, Instant};

use playtable_platform::Process;
use playtable_table::case::{Case, Inputs};
use playtable_table::key::Target;
use playtable_table::subject::{Language, Script};
use playtable_table::text;

use super::message::{Greeting, Mark, Reply, one_of_two};
use crate::binaries;
use crate::outcome::{Doubt, Ending, Outcome, Relevance};
use crate::run::folder::FreshFolder;
use crate::run::parting::{EXIT_TIME, Fault, Parting, Partings};
use crate::run::watch::{Stop, wait_for_exit, watch};
use crate::run::{Context, command, output};

const MARK_VARIABLE: &str = "PLAYTABLE_MARK";

/// Loading is no part of a row's time. It may take this long, or as long as the row if that is longer.
pub const LOAD_TIME: Duration = Duration::from_secs(30);
/// Every system's pipes hold this much, so writing it cannot block.
const SMALL_REQUEST: usize = 4096;
/// How long the rest of a larger one may take, once it has been answered.
const SEND_TIME: Duration = Duration::from_secs(2);

pub struct Worker<'a> {
    context: &'a Context<'a>,
    /// The script, as messages name it.
    name: String,
    process: Process<'a>,
    /// Closing it asks the worker to leave.
    requests: Option<ChildStdin>,
    mark: Mark,
    pub greeting: Greeting,
    /// How many rows it has been sent.
    pub rows: usize,
    /// Whether some row left something running in it.
    pub has_leftovers: bool,
    /// Whether a row left it unfit for another.
    is_spoiled: bool,
    /// Told if the worker ends badly. `None` before its first row, and once a row or this process has ended it.
    partings: Option<Partings>,
    /// Holds the source of a built-in worker.
    _home: Option<FreshFolder>,
}

/// The search of a worker's output for its next message.
#[derive(Default)]
struct Search {
    /// How much has been looked through.
    seen: usize,
    /// Where the mark starts.
    start: Option<usize>,
}

impl<'a> Worker<'a> {
    /// Starts a worker with the `env` and `argv` of `inputs`, and waits until it has loaded its function.
    pub fn start(
        context: &'a Context<'a>,
        script: &Script,
        inputs: &Inputs,
        [table_folder, working_folder]: [&Path; 2],
        patience: Duration,
    ) -> Result<Self, String> {
        let cannot = |cause: &str| format!("cannot run `{script}`: {}", cause.trim_end());
        let (mut words, home) = command_line(context, script, table_folder).map_err(|cause| cannot(&cause))?;
        words.extend(inputs.argv.iter().flatten().map(OsString::from));
        let mark = Mark::new();
        let mut command = command::program(&words[0], inputs);
        command.args(&words[1..]).current_dir(working_folder).stdin(Stdio::piped());
        command.envs(binaries::search_path().map(|path| ("PATH", path)));
        command::set_environment(&mut command, inputs);
        command.env(MARK_VARIABLE, &mark.0);
        let warden = context.warden();
        let mut process = Process::spawn(command).map_err(|cause| cannot(&unstarted(script, &words[0], &cause)))?;
        process.guard(warden);
        let requests = process.take_stdin();

        let cause = match Search::default().run(context, &mut process, &mark, patience) {
            Ok(line) => match mark.greeting(&line) {
                Ok(greeting) => {
                    // What the file printed as it loaded belongs to no row.
                    output::take_all(&mut process);
                    return Ok(Self {
                        context,
                        name: script.to_string(),
                        process,
                        requests,
                        mark,
                        greeting,
                        rows: 0,
                        has_leftovers: false,
                        is_spoiled: false,
                        partings: None,
                        _home: home,
                    });
                }
                Err(refusal) => refusal,
            },
            Err(Ending::Exited(exit)) => format!("its worker ended ({exit}) before it was ready"),
            Err(Ending::Flooded(_)) => "its worker printed without end before it was ready".to_owned(),
            Err(_) => format!("its worker was not ready after {patience:?}"),
        };
        process.end();
        let [stdout, stderr] = output::take_all(&mut process).map(|bytes| text::from_bytes(&bytes).into_owned());
        Err(cannot(&match text::shorten(format!("{stderr}{stdout}").trim(), 2000) {
            printed if printed.is_empty() => cause,
            printed => format!("{}\nit printed:\n{printed}", cause.trim_end()),
        }))
    }

    /// Whether it can be sent another row.
    pub fn is_fit(&mut self) -> bool {
        self.requests.is_some() && !self.is_spoiled && !self.process.has_exited()
    }

    pub fn run(&mut self, case: &Case, partings: &Partings) -> Outcome {
        let stdin = case.inputs.stdin.as_ref().map(|stdin| folder_holding(self.context, "stdin", stdin)).transpose();
        let stdin = match stdin {
            Ok(stdin) => stdin,
            Err(cause) => return Outcome::refused(format!("cannot set up standard input: {cause}")),
        };
        let path = stdin.as_ref().map(|folder| folder.path().join("stdin"));
        let (id, given) = (self.rows + 1, case.inputs.given.as_ref());
        let request = match self.mark.request(id, given, path.as_deref(), self.greeting.detail) {
            Ok(request) => request,
            Err(cause) => return Outcome::refused(format!("`given` does not fit: {cause}")),
        };
        self.rows = id;
        let since = Instant::now();
        let reply = self.exchange(request, case.timeout).and_then(|line| {
            let reply = if self.has_spoken() { Err(one_of_two(&line)) } else { self.mark.reply(id, &line) };
            reply.map_err(Ending::Refused)
        });
        let Reply { ending, traceback, duration, is_slip, stray_error, has_leftovers, is_spoiled } = match reply {
            Ok(reply) => reply,
            Err(ending) => {
                self.partings = None;
                self.process.end();
                return output::outcome(ending, output::take_all(&mut self.process), since.elapsed());
            }
        };
        let duration = duration.unwrap_or_else(|| since.elapsed());
        let ending = if duration > case.timeout { Ending::TimedOut } else { ending };
        let outcome = output::outcome(ending, output::take_all(&mut self.process), duration);
        self.has_leftovers |= has_leftovers;
        (self.is_spoiled, self.partings) = (is_spoiled, Some(partings.clone()));
        let slip = outcome.error().filter(|_| is_slip).map(doubt_slip);
        let doubts = slip.into_iter().chain(stray_error.as_deref().map(doubt_stray)).collect();
        Outcome { traceback, doubts, ..outcome }
    }

    /// Whether its output holds a message that has not been taken.
    fn has_spoken(&self) -> bool {
        Search::default().finds(&self.process.streams[0].bytes, self.mark.0.as_bytes())
    }

    /// The worker's answer, or how the row ended without one. A request that cannot be written shows as the latter.
    fn exchange(&mut self, request: String, timeout: Duration) -> Result<Vec<u8>, Ending> {
        let mut requests = self.requests.take();
        let is_small = request.len() <= SMALL_REQUEST;
        let mut send = move || requests.take_if(|pipe| pipe.write_all(request.as_bytes()).is_ok());
        let sender = if is_small {
            self.requests = send();
            None
        } else {
            Some(thread::spawn(send))
        };
        let line = Search::default().run(self.context, &mut self.process, &self.mark, timeout)?;
        if let Some(sender) = sender {
            // It has all but finished, unless the worker answered a request that it had not read.
            let since = Instant::now();
            while !sender.is_finished() && since.elapsed() < SEND_TIME {
                thread::yield_now();
            }
            self.requests = sender.is_finished().then(|| sender.join().ok().flatten()).flatten();
        }
        Ok(line)
    }
}

impl Drop for Worker<'_> {
    fn drop(&mut self) {
        self.process.note_descendants();
        self.requests = None;
        wait_for_exit(&mut self.process, EXIT_TIME, |process| process.read());
        let Some(partings) = self.partings.take() else { return };
        let fault = Fault::of(&mut self.process, None);
        if let Some(fault) = if self.has_spoken() { Some(Fault::Spoke) } else { fault } {
            partings.add(Parting::new(Some(std::mem::take(&mut self.name)), fault, &mut self.process));
        }
    }
}

impl Search {
    /// Cuts the next message out of the worker's output. If none comes, the worker is ended.
    fn run(
        mut self,
        context: &Context<'_>,
        process: &mut Process<'_>,
        mark: &Mark,
        patience: Duration,
    ) -> Result<Vec<u8>, Ending> {
        let mark = mark.0.as_bytes();
        let stop = watch(context, process, patience, |process| self.finds(&process.streams[0].bytes, mark));
        if stop != Stop::Done {
            let is_result_flood = self.start.is_some() && output::flood(process) == Some(Target::Stdout);
            let exit = output::end(process);
            match (stop, self.start) {
                (Stop::Exited, _) if self.finds(&process.streams[0].bytes, mark) => {}
                (Stop::Exited, _) => return Err(Ending::Exited(exit)),
                (_, Some(start)) if is_result_flood => {
                    process.streams[0].bytes.truncate(start);
                    return Err(Ending::Flooded(Target::Result));
                }
                _ => return Err(output::flood(process).map_or(Ending::TimedOut, Ending::Flooded)),
            }
        }
        let (bytes, start) = (&mut process.streams[0].bytes, self.start.unwrap_or_default());
        let line = bytes[start + mark.len()..self.seen].to_vec();
        bytes.drain(start..=self.seen);
        Ok(line)
    }

    /// Whether the output holds a whole message, in which case `seen` is where its line ends.
    fn finds(&mut self, bytes: &[u8], mark: &[u8]) -> bool {
        while self.start.is_none() && self.seen + mark.len() <= bytes.len() {
            if bytes[self.seen] == mark[0] && bytes[self.seen..].starts_with(mark) {
                self.start = Some(self.seen);
            }
            self.seen += 1;
        }
        while self.start.is_some() && self.seen < bytes.len() {
            if bytes[self.seen] == b'\n' {
                return true;
            }
            self.seen += 1;
        }
        false
    }
}

fn doubt_slip(error: &str) -> Doubt {
    let topic = text::shorten(error, 200).into_owned();
    let message = format!(
        "`error = true` is met by what looks like a slip in the code: {topic}; mend that, or give `error` a part of the message"
    );
    Doubt { topic, message, relevance: Relevance::AnyErrorWillDo }
}

fn doubt_stray(error: &str) -> Doubt {
    let topic = text::shorten(error, 200).into_owned();
    let message = format!("another thread or task died while the row ran: {topic}; mend that, or check `stderr`");
    Doubt { topic, message, relevance: Relevance::PanicsAreUnchecked }
}

fn folder_holding(context: &Context<'_>, name: &str, bytes: &[u8]) -> io::Result<FreshFolder> {
    let folder = context.empty_folder()?;
    std::fs::write(folder.path().join(name), bytes).map(|()| folder)
}

/// The worker's program and arguments, and the folder that holds it if it is built in.
fn command_line(
    context: &Context<'_>,
    script: &Script,
    table_folder: &Path,
) -> Result<(Vec<OsString>, Option<FreshFolder>), String> {
    let function = script.function.as_ref().map(|function| (table_folder.join(&function.file), &function.name));
    if let Some((file, _)) = function.as_ref().filter(|(file, _)| !file.exists()) {
        return Err(format!("there is no file {}", file.display()));
    }
    let arguments = function.into_iter().flat_map(|(file, name)| [file.into(), name.into()]);
    if let Some(worker) = &script.worker {
        let words = worker.expand(None, None, table_folder, table_folder)?;
        return Ok((words.into_iter().chain(arguments).collect(), None));
    }
    let language = script.language().ok_or_else(Script::no_language)?;
    let (flags, name, source): (&[&str], _, _) = match language {
        // Unbuffered, a row that crashes loses none of its output.
        Language::Python => (&["-u"], "playtable_worker.py", include_str!("playtable_worker.py")),
        Language::JavaScript => (&[], "playtable_worker.mjs", include_str!("playtable_worker.mjs")),
        Language::Perl => (&[], "playtable_worker.pl", include_str!("playtable_worker.pl")),
    };
    let home = folder_holding(context, name, source.as_bytes());
    let home = home.map_err(|cause| format!("its worker cannot be written: {cause}"))?;
    let interpreter = script.interpreter.clone().unwrap_or_else(|| language.interpreter());
    let mut words = interpreter.expand(None, None, table_folder, table_folder)?;
    words.extend(flags.iter().map(OsString::from).chain([home.path().join(name).into()]).chain(arguments));
    Ok((words, Some(home)))
}

fn unstarted(script: &Script, program: &OsString, cause: &io::Error) -> String {
    let way_out = match script.language().filter(|_| script.worker.is_none()) {
        _ if cause.kind() != io::ErrorKind::NotFound => String::new(),
        Some(language) => format!("; install it, or name another with `interpreter` or {}", language.variable()),
        None => "; install it, or list it in `requires` to skip the row where it is missing".to_owned(),
    };
    format!("`{}` does not start: {cause}{way_out}", program.to_string_lossy())
}
