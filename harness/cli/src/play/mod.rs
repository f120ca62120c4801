//! `playtable play`: builds an experiment in a cache, as a Cargo package that its user never sees, and runs it.

mod build;
mod cache;
mod cargo;
mod experiment;
mod manifest;
mod pins;
mod project;
pub mod share;

use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode};

use clap::Args;
use playtable::Error;
use playtable::driver::{EXPERIMENT_FILE, Flag, Options, Shell, complain, void_reports};
use playtable_table::text;
use playtable_table::words::Word;

use self::build::{Order, Product};
use self::experiment::Experiment;
use self::share::Comment;
use crate::child::{self, Echo, Transcript};
use crate::files::{cannot, dashless, folder_of, typed};
use crate::flags::RunFlags;
use crate::watch::{self, Scope, Watcher};

/// Where an experiment with a bare name is kept.
pub const PLAY_FOLDER: &str = "play";

const EXAMPLES: &str = "Examples:
  playtable play play/primes.rs
  playtable play primes --watch                   the same file, again on every save
  playtable play primes --share                   leaves the output in a comment at its end

An experiment declares crates in a comment at its top:
  //! ```cargo
  //! [dependencies]
  //! itertools = \"0.14\"
  //! ```

Builds are kept in PLAYTABLE_CACHE, or else in playtable/ below XDG_CACHE_HOME or ~/.cache. It is safe to remove.";

/// Build an experiment and run its rows
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Play {
    /// The experiment's file, or the name of one in play/
    file: PathBuf,

    /// Run again whenever a source, table or template is saved
    #[arg(long)]
    watch: bool,

    /// Put the output and the toolchain's version in a comment at the end of the file
    #[arg(long, conflicts_with = "list")]
    share: bool,

    /// Build with optimisations
    #[arg(long)]
    release: bool,

    /// Print the rows' names, and run nothing
    #[arg(long)]
    list: bool,

    #[command(flatten)]
    flags: RunFlags,
}

impl Play {
    pub fn carry_out(self) -> ExitCode {
        let start = || {
            // A wrong flag should not have to wait for a build.
            let options = self.flags.read()?;
            if !self.list {
                void_reports(None, &[Error::usage("the experiment did not run")]);
            }
            let file = find(&self.file)?;
            if self.share {
                share::require_comments(&file)?;
            }
            if !self.watch {
                return Ok(self.play(&file, &options, None)?.unwrap_or(ExitCode::FAILURE));
            }
            let folders = [folder_of(&file).to_owned()].into_iter().chain(project::root_above(&file));
            let scope = Scope::new(&options).surroundings(folders).named([file.clone()]);
            watch::repeat(scope, |watcher| self.play(&file, &options, Some(watcher)).map(drop))
        };
        start().unwrap_or_else(|error| complain(&[error]))
    }

    /// The exit status, unless a save cut the run short.
    fn play(
        &self,
        file: &Path,
        options: &Options,
        mut watcher: Option<&mut Watcher>,
    ) -> Result<Option<ExitCode>, Error> {
        let before = std::fs::read(file).map_err(cannot("read", file))?;
        let echo = if self.share { Echo::AndKeep } else { Echo::Only };
        let mut arguments: Vec<String> = self.flags.0.iter().map(flag_argument).collect();
        arguments.extend(self.list.then(|| "--list".to_owned()));

        let (transcript, toolchain) = if is_rust(file) {
            let experiment = Experiment::read(file, &before)?;
            let (is_release, has_colour) = (self.release, options.colours_messages());
            let order = Order { experiment: &experiment, flags: &self.flags.0, is_release, has_colour };
            let build = order.build()?;
            watcher.iter_mut().for_each(|watcher| watcher.set_sources(&build.sources, build.product.is_some()));
            let transcript = match &build.product {
                Some(Product { program, scratch }) => {
                    let mut command = Command::new(program);
                    child::run(
                        command.env(EXPERIMENT_FILE, &*text::path(file)).args(arguments),
                        Some(scratch.path()),
                        echo,
                        watcher.as_deref_mut(),
                    )?
                }
                None => Some(Transcript::of_failed_build()),
            };
            let toolchain = self.share.then(|| build.cargo.compiler_version());
            (transcript.map(|transcript| Transcript { compiler: build.messages, ..transcript }), toolchain)
        } else {
            let mut command = child::playtable()?;
            command.arg("run").args(arguments).arg(dashless(file));
            (child::run(&mut command, None, echo, watcher.as_deref_mut())?, None)
        };

        let Some(transcript) = transcript else { return Ok(None) };
        if self.share {
            let comment = Comment { command: self.command_line(file), toolchain, transcript: &transcript };
            // Blessing rewrites a table, and the comment goes into what it wrote.
            let written = comment.write(file, is_rust(file).then_some(&before))?;
            watcher.into_iter().for_each(|watcher| watcher.note_own_write(file, &written));
        }
        Ok(Some(transcript.status.into()))
    }

    /// What a reader would type to see the same.
    fn command_line(&self, file: &Path) -> String {
        let flags = self.flags.0.iter().map(flag_argument).chain(self.release.then(|| "--release".to_owned()));
        let flags: String = flags.map(|flag| format!(" {}", Shell::in_use().word(&flag))).collect();
        format!("playtable play {}{flags}", typed(file))
    }
}

fn flag_argument((flag, value): &(Flag, String)) -> String {
    if flag.help().0.is_some() { format!("--{}={value}", flag.word()) } else { format!("--{}", flag.word()) }
}

/// Any other file is a table that names its own subject.
fn is_rust(file: &Path) -> bool {
    file.extension().is_none_or(|extension| extension == "rs")
}

/// The file that was meant. Its folder and its extension may be left out.
fn find(given: &Path) -> Result<PathBuf, Error> {
    let given = given.strip_prefix(".").unwrap_or(given);
    let places = [given.to_owned(), Path::new(PLAY_FOLDER).join(given)];
    // A bare name is more likely an experiment's than that of a program which lies here.
    let endings = if given.extension().is_some() { ["", "rs", "toml"] } else { ["rs", "toml", ""] };
    let mut candidates =
        endings.iter().flat_map(|ending| places.iter().map(move |place| place.with_added_extension(ending)));
    candidates.find(|file| file.is_file()).ok_or_else(|| {
        Error::usage(match given.is_dir() || given.as_os_str().is_empty() {
            true => format!("{} is a folder; name an experiment's file", text::path(&Path::new(".").join(given))),
            false => format!("there is no file {}; `playtable new {}` writes one", text::path(given), typed(given)),
        })
    })
}
