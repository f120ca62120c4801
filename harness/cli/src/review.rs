//! `playtable review`.

use std::collections::VecDeque;
use std::io::{self, Write};
use std::path::Path;
use std::process::{Command, ExitCode, Stdio};

use clap::Args;
use playtable::driver::{Decision, complain, print};
use playtable::{Error, driver};
use playtable_platform::Keyboard;
use playtable_table::text::{count, printable};

use crate::run::Suite;

const EXAMPLES: &str = "Examples:
  playtable review                                the tables in cases/, and all pending snapshots
  playtable review upper.csv -- python3 upper.py {given}
  playtable review --cargo -p shop                the tables that `cargo test -p shop` runs

Keys: a accept, r reject, s skip, b back, q quit; A, R and S decide all the rest. Answers may be piped in, one a line.";

const PROMPT: &str = "[a]ccept  [r]eject  [s]kip  [b]ack  [q]uit  (A, R, S: all the rest) ";

/// Step through changed results and snapshots: accept, reject or skip each
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Review {
    /// Get the results from `cargo test`, which is given all the words that follow
    #[arg(long, value_name = "WORD", num_args = 0.., allow_hyphen_values = true)]
    #[arg(conflicts_with_all = ["paths", "subject", "command"])]
    cargo: Option<Vec<String>>,

    #[command(flatten)]
    suite: Suite,
}

#[derive(Clone, Copy)]
enum Answer {
    One(Decision),
    Rest(Decision),
    Back,
}

impl Review {
    pub fn carry_out(self) -> ExitCode {
        let session = match self.suite.session() {
            Ok(session) => session,
            Err(error) => return complain(&[error]),
        };
        let mut review = driver::Review::new(&session.options);
        let is_whole_project = self.suite.has_default_path() && session.options.selection.is_everything();
        let gathered = match &self.cargo {
            Some(words) => take_from_cargo(&mut review, words).map_err(|error| vec![error]),
            // Tables may all be elsewhere, or in Rust code.
            None if is_whole_project && !Path::new("cases").exists() => Ok(()),
            None => review.run(&session),
        };
        // A table that cannot be read does not keep the snapshots of others from review.
        let failure = gathered.err().map(|errors| complain(&errors));
        if is_whole_project {
            review.take_pending(&std::env::current_dir().unwrap_or_default());
        }
        match failure {
            Some(failure) if review.count() == 0 => failure,
            _ => step_through(review).map_or_else(|error| complain(&[error]), |status| failure.unwrap_or(status)),
        }
    }
}

/// Runs the tests, which leave their changed rows in a folder. That they fail is to be expected.
fn take_from_cargo(review: &mut driver::Review, words: &[String]) -> Result<(), Error> {
    let folder = tempfile::tempdir().map_err(|cause| Error::usage(format!("cannot make a folder: {cause}")))?;
    let cargo = |flag: &str| {
        let mut cargo = Command::new(std::env::var_os("CARGO").unwrap_or_else(|| "cargo".into()));
        cargo.args(["test", "--quiet", flag]).args(words).stdin(Stdio::null()).stdout(Stdio::null());
        cargo.env(driver::Review::HANDOVER, folder.path()).env("INSTA_UPDATE", "new").env("PLAYTABLE_BLESS", "0");
        cargo
    };
    let unstarted = |cause| Error::usage(format!("cannot run cargo: {cause}"));
    if !cargo("--no-run").status().map_err(unstarted)?.success() {
        return Err(Error::usage("the tests could not be built"));
    }
    let status = cargo("--no-fail-fast").stderr(Stdio::null()).status().map_err(unstarted)?;
    review.take_from_tests(folder.path())?;
    if !status.success() && review.count() + review.broken == 0 {
        let _ = writeln!(io::stderr(), "warning: a test fails, though no table's file has a changed result");
    }
    Ok(())
}

fn step_through(review: driver::Review) -> Result<ExitCode, Error> {
    let (total, mut notes) = (review.count(), String::new());
    if review.broken > 0 {
        notes += &format!("note: {} failed in a way that no new value would mend\n", count(review.broken, "row"));
    }
    if review.not_run > 0 {
        let tables = count(review.not_run, "table");
        notes += &format!("note: {tables} with no subject did not run; --cargo reviews the results of Rust tests\n");
    }
    let decisions = ask(&review)?;
    let failures = review.conclude(&decisions);
    notes.extend(failures.iter().map(|failure| format!("error: {}\n", printable(failure))));
    let _ = io::stderr().write_all(notes.as_bytes());

    let [accepted, rejected] =
        [Decision::Accept, Decision::Reject].map(|kind| decisions.iter().filter(|&&it| it == kind).count());
    let (written, skipped) = (accepted - failures.len(), total - accepted - rejected);
    print(&match (total, failures.len()) {
        (0, _) => "nothing to review\n".to_owned(),
        (_, 0) => format!("{written} accepted, {rejected} rejected, {skipped} skipped\n"),
        (_, lost) => format!("{written} accepted, {rejected} rejected, {skipped} skipped, {lost} not written\n"),
    })?;
    Ok(if failures.is_empty() { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}

/// A decision for each change. Nothing is written until all are in, so any can be taken back.
fn ask(review: &driver::Review) -> Result<Vec<Decision>, Error> {
    let (total, mut decisions) = (review.count(), Vec::new());
    let mut input = Input { keyboard: (total > 0).then(Keyboard::open).flatten(), typed: VecDeque::new() };
    while decisions.len() < total {
        let place = decisions.len();
        print(&format!("── {} of {total} ──\n{}\n{PROMPT}", place + 1, review.show(place)))?;
        let (answer, word) = input.next();
        print(&format!("{word}\n\n"))?;
        match answer {
            Answer::One(decision) => decisions.push(decision),
            Answer::Rest(decision) => decisions.resize(total, decision),
            Answer::Back => drop(decisions.pop()),
        }
    }
    Ok(decisions)
}

/// Single keys from a terminal, and lines from anything else.
struct Input {
    keyboard: Option<Keyboard>,
    typed: VecDeque<u8>,
}

impl Input {
    /// The next answer, and the word for it. What is no answer is passed over, and the end of input quits.
    fn next(&mut self) -> (Answer, &'static str) {
        const CTRL_C: u8 = 3;
        const CTRL_D: u8 = 4;
        loop {
            return match self.key() {
                Some(b'a') => (Answer::One(Decision::Accept), "accept"),
                Some(b'r') => (Answer::One(Decision::Reject), "reject"),
                Some(b's') => (Answer::One(Decision::Skip), "skip"),
                Some(b'A') => (Answer::Rest(Decision::Accept), "accept the rest"),
                Some(b'R') => (Answer::Rest(Decision::Reject), "reject the rest"),
                Some(b'b') => (Answer::Back, "back"),
                Some(b'S' | b'q' | CTRL_C | CTRL_D) | None => (Answer::Rest(Decision::Skip), "skip the rest"),
                Some(_) => continue,
            };
        }
    }

    fn key(&mut self) -> Option<u8> {
        let Some(keyboard) = &self.keyboard else {
            let line = io::stdin().lines().next()?.ok()?;
            return Some(match line.trim().to_lowercase().as_str() {
                word @ ("accept" | "reject" | "skip" | "back" | "quit") => word.as_bytes()[0],
                _ => <[u8; 1]>::try_from(line.trim().as_bytes()).map_or(b' ', |[key]| key),
            });
        };
        while self.typed.is_empty() {
            let keys = Some(keyboard.read()).filter(|keys| !keys.is_empty())?;
            self.typed.extend(without_escapes(&keys));
        }
        self.typed.pop_front()
    }
}

/// Leaves out the sequences of special keys. The up arrow is ESC [ A, which must not accept everything.
fn without_escapes(keys: &[u8]) -> impl Iterator<Item = &u8> {
    let mut pieces = keys.split(|&key| key == 0x1B);
    let first = pieces.next().unwrap_or_default();
    let rest = pieces.flat_map(|piece| piece.iter().skip(1).skip_while(|key| !(b'@'..=b'~').contains(key)).skip(1));
    first.iter().chain(rest)
}
