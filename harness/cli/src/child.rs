//! Running the program that makes a report: an experiment, or this binary again.

use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::LazyLock;
use std::thread::{self, JoinHandle};
use std::time::Duration;

use playtable::Error;
use playtable::driver::WatchList;
use playtable_platform::Guarded;
use playtable_table::text::printable;

/// The exit status of a run that could not be carried out.
const UNFINISHED: u8 = 2;
/// How many bytes are kept from each end of a stream.
const KEPT_AT_EACH_END: usize = 128 << 10;
const TICK: Duration = Duration::from_millis(10);

/// Asked once, since the answer changes when the binary is replaced.
static OWN_PROGRAM: LazyLock<io::Result<PathBuf>> = LazyLock::new(std::env::current_exe);

/// What becomes of the program's output. It is always shown.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Echo {
    Only,
    AndKeep,
}

/// Knows when a run is no longer wanted.
pub trait Lookout {
    /// Asked once, before the program starts.
    fn is_outdated_before_rows(&mut self) -> bool;

    /// Told once what the tables name, if they could be read.
    fn follow(&mut self, list: WatchList);

    /// Asked often while it runs.
    fn is_outdated(&mut self) -> bool;
}

/// What a run printed, as far as it was kept, and how it ended.
#[derive(Default)]
pub struct Transcript {
    pub compiler: String,
    pub stdout: String,
    pub stderr: String,
    pub status: u8,
}

impl Transcript {
    pub fn of_failed_build() -> Self {
        Self { status: UNFINISHED, ..Self::default() }
    }
}

/// A command that starts this binary.
pub fn playtable() -> Result<Command, Error> {
    OWN_PROGRAM.as_ref().map(Command::new).map_err(|cause| Error::io("find playtable's own program", cause))
}

/// Runs the program to its end, unless the lookout sees a save first. `scratch` goes with it if this process is killed.
pub fn run(
    command: &mut Command,
    scratch: Option<&Path>,
    echo: Echo,
    mut lookout: Option<&mut impl Lookout>,
) -> Result<Option<Transcript>, Error> {
    if lookout.as_mut().is_some_and(|lookout| lookout.is_outdated_before_rows()) {
        return Ok(None);
    }
    if echo == Echo::AndKeep {
        command.stdout(Stdio::piped()).stderr(Stdio::piped());
    }
    let failed = |cause| Error::io("run the rows", cause);
    let own_scratch = (lookout.is_some() && scratch.is_none()).then(tempfile::tempdir).transpose().map_err(failed)?;
    let scratch = scratch.or(own_scratch.as_ref().map(|folder| folder.path()));
    let mut list = scratch.filter(|_| lookout.is_some()).map(|folder| folder.join("watch-list"));
    command.envs(list.iter().map(|file| (WatchList::VARIABLE, file)));
    let mut program = Guarded::spawn(command, scratch).map_err(failed)?;
    let stdout = program.child.stdout.take().map(|pipe| copy(pipe, io::stdout()));
    let stderr = program.child.stderr.take().map(|pipe| copy(pipe, io::stderr()));
    while let Some(lookout) = &mut lookout {
        let has_ended = program.child.try_wait().map_err(failed)?.is_some();
        if let Some(written) = list.as_deref().and_then(WatchList::read) {
            lookout.follow(written);
            list = None;
        }
        if has_ended {
            break;
        }
        if lookout.is_outdated() {
            return Ok(None);
        }
        thread::sleep(TICK);
    }
    let ending = program.child.wait().map_err(failed)?;
    let [stdout, mut stderr] = [stdout, stderr].map(|copy| copy.and_then(|copy| copy.join().ok()).unwrap_or_default());
    let status = ending.code().and_then(|code| u8::try_from(code).ok()).filter(|&code| code <= UNFINISHED);
    if status.is_none() {
        let complaint = format!("error: the run ended outside any row ({ending})\n");
        let _ = io::stderr().write_all(complaint.as_bytes());
        stderr += &complaint;
    }
    Ok(Some(Transcript { compiler: String::new(), stdout, stderr, status: status.unwrap_or(UNFINISHED) }))
}

/// Passes a stream on as it comes, and gives its start and its end.
fn copy(mut from: impl Read + Send + 'static, mut to: impl Write + Send + 'static) -> JoinHandle<String> {
    thread::spawn(move || {
        let (mut kept, mut left_out, mut buffer) = (Vec::new(), 0, [0; 1 << 14]);
        while let Ok(count @ 1..) = from.read(&mut buffer) {
            let _ = to.write_all(&buffer[..count]).and_then(|()| to.flush());
            kept.extend_from_slice(&buffer[..count]);
            if let excess @ 1.. = kept.len().saturating_sub(2 * KEPT_AT_EACH_END) {
                kept.drain(KEPT_AT_EACH_END..KEPT_AT_EACH_END + excess);
                left_out += excess;
            }
        }
        if left_out > 0 {
            kept.splice(KEPT_AT_EACH_END..KEPT_AT_EACH_END, format!("\n… {left_out} bytes left out\n").into_bytes());
        }
        String::from_utf8_lossy(&kept).into_owned()
    })
}

/// Tells the user something on standard error, with no panic if it is closed.
pub fn note(text: &str) {
    let _ = io::stderr().write_all(format!("note: {}\n", printable(text.trim_end())).as_bytes());
}
