//! `playtable run`.

use std::path::PathBuf;
use std::process::ExitCode;

use clap::Args;
use playtable::Error;
use playtable::driver::{Flag, Order, Rerun, Session, complain};
use playtable_table::subject::{CommandLine, Script, Subject};

use crate::flags::RunFlags;
use crate::subjects;
use crate::watch::{self, Scope};

const EXAMPLES: &str = "Examples:
  playtable run                                   the tables in cases/, each with its own subject or command
  playtable run upper.csv -- python3 upper.py {given}
  playtable run upper.csv --function upper.py:upper
  playtable run cases/pages --subject html-template --filter footer
  playtable run --shard 1/4 --report tap=rows.tap
  prove -e 'playtable run --format tap' cases/*.toml";

/// Run tables against a command, a function in another language, or a built-in subject
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Run {
    /// Print the rows' names, or with --format json the rows, and run nothing
    #[arg(long)]
    list: bool,

    /// Run again whenever a table, template or script is saved
    #[arg(long)]
    watch: bool,

    #[command(flatten)]
    suite: Suite,
}

/// The tables, their subject and the flags, as every command that runs rows takes them.
#[derive(Args)]
pub struct Suite {
    /// Tables, folders of them, or globs
    #[arg(value_name = "PATH", default_value = "cases")]
    paths: Vec<PathBuf>,

    /// Run the rows against this built-in subject, whatever their table says
    #[arg(long, value_name = "NAME", conflicts_with = "command", value_parser = subjects::names())]
    subject: Option<String>,

    /// Run the rows against this Python, JavaScript or Perl function, whatever their table says
    #[arg(long, value_name = "FILE:NAME", conflicts_with_all = ["subject", "command"])]
    function: Option<String>,

    #[command(flatten)]
    flags: RunFlags,

    /// Run the rows against this command, whatever their table says. It may hold {given}, {given.x} and {dir}
    #[arg(last = true)]
    command: Vec<String>,
}

impl Run {
    pub fn with(mut self, flag: Flag) -> Self {
        self.suite.flags.0.push((flag, String::new()));
        self
    }

    pub fn carry_out(self) -> ExitCode {
        match self.suite.session() {
            Ok(session) if self.watch && !watch::is_watched() => {
                let scope = Scope::new(&session.options).named(self.suite.paths);
                let function = self.suite.function.and_then(|function| Script::parse(&function).ok()?.function);
                let scripts =
                    self.suite.command.iter().map(PathBuf::from).chain(function.map(|function| function.file));
                watch::repeat_command(scope.scripts(scripts))
            }
            Ok(session) => session.carry_out(self.list),
            Err(error) => complain(&[error]),
        }
    }
}

impl Suite {
    pub fn has_default_path(&self) -> bool {
        self.paths == [PathBuf::from("cases")]
    }

    pub fn session(&self) -> Result<Session, Error> {
        let (subject, words) = match (&self.subject, &self.function, self.command.as_slice()) {
            (_, Some(function), _) => {
                let script = Script::parse(function).map_err(|cause| Error::usage(format!("--function: {cause}")))?;
                let here = std::env::current_dir().map_err(|cause| Error::io("find the working folder", cause))?;
                (
                    Some(Subject::Script(Box::new(script.found_in(&here)))),
                    vec!["--function".to_owned(), function.clone()],
                )
            }
            (Some(name), ..) => (Some(Subject::Named(name.clone())), vec!["--subject".to_owned(), name.clone()]),
            (.., []) => (None, Vec::new()),
            (.., command) => {
                let line = CommandLine::typed_here(command.to_vec())
                    .ok_or_else(|| Error::usage("name a program after `--`"))?;
                (Some(Subject::Command(line)), [&["--".to_owned()], command].concat())
            }
        };
        Ok(Session {
            root: PathBuf::new(),
            orders: self.paths.iter().map(|path| Order::new(path.clone(), subject.clone())).collect(),
            host: subjects::host(),
            options: self.flags.read()?,
            rerun: Rerun::Run(words),
        })
    }
}
