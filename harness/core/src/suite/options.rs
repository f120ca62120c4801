//! What the flags of a run mean.

use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

use playtable_table::limits::Limit;
use playtable_table::subject::CommandLine;
use playtable_table::words::Word;
use playtable_table::{Error, text};

use super::selection::{Selection, Shard};
use crate::ambient;
use crate::bless::Update;
use crate::flag::{self, Flag};
use crate::report::{Colour, Format};

impl Flag {
    /// What the flag's value is called, if it takes one, and a line of help.
    pub fn help(self) -> (Option<&'static str>, String) {
        let (value, help) = match self {
            Self::Format => return (Some("FORMAT"), format!("Print this report: {}", Format::SPELLINGS.join(", "))),
            Self::Report => (Some("FORMAT=FILE"), "Also write a report to a file; may be repeated"),
            Self::Colour => (Some("WHEN"), "Use colour: auto, always or never"),
            Self::Filter => (Some("TEXT"), "Run the rows whose name holds the text; may be repeated"),
            Self::Row => (Some("NAME"), "Run the row of exactly this name; may be repeated"),
            Self::Tag => (Some("TAG"), "Run the rows with this tag; may be repeated"),
            Self::Shard => (Some("K/N"), "Run the Kth of N equal shares of the rows, from 1"),
            Self::Failed => (None, "Run the rows that failed when they last ran"),
            Self::Jobs => (Some("N"), "Run this many rows at once [default: one for each core]"),
            Self::Strict => (None, "Fail on a row with no check, and on a `todo` row that passes"),
            Self::DenyWarnings => (None, "Fail if there is any warning"),
            Self::FailFast => (None, "Start no more rows once one has failed"),
            Self::Bless => (None, "Write the results of failing and open rows into their tables and snapshots"),
            Self::RecordFailures => (None, "Write the names of failing rows into each table's `known_failures` file"),
            Self::Prune => (None, "Remove the snapshots that no row uses"),
            Self::Transcripts => (None, "Also run the console blocks of Markdown files"),
            Self::Against => (
                Some("COMMAND"),
                "Also run each row on this command, subject or FILE:NAME, and fail where the two differ",
            ),
            Self::Explore => (None, "Also make up rows until one fails, and shrink it"),
            Self::Seed => (Some("N"), "Explore from this seed [default: a new one]"),
            Self::Runs => (Some("N"), "Explore this many inputs for each table [default: 500]"),
            Self::Keep => (None, "Add the row that exploring finds to its table"),
            Self::Bench => (None, "Also time each row that holds"),
            Self::Debug => (None, "Run functions in this process, one row at a time, with no time-out"),
        };
        (value, help.to_owned())
    }
}

/// How to run.
#[derive(Debug, Clone, Default)]
pub struct Options {
    pub(crate) format: Option<Format>,
    pub(crate) reports: Vec<(Format, PathBuf)>,
    pub(crate) colour: Colour,
    /// Which rows to run.
    pub selection: Selection,
    pub(crate) jobs: Option<NonZeroUsize>,
    pub(crate) strict: bool,
    pub(crate) denies_warnings: bool,
    pub(crate) fail_fast: bool,
    pub(crate) bless: bool,
    pub(crate) records_failures: bool,
    pub(crate) prune: bool,
    pub(crate) wants_transcripts: bool,
    pub(crate) snapshots: Update,
    pub(crate) against: Option<CommandLine>,
    pub(crate) exploration: Exploration,
    pub(crate) times_rows: bool,
    pub(crate) debugs: bool,
    /// Whether the table report shows what passing rows print.
    pub(crate) shows_output: bool,
}

#[derive(Debug, Clone, Default)]
pub struct Exploration {
    pub is_on: bool,
    pub seed: Option<u64>,
    pub runs: Option<usize>,
    pub keeps: bool,
}

/// The value of each flag's variable, in the order of the flags. It is empty where the variable is not set.
#[derive(Debug, Clone, Default)]
pub struct Variables(pub Vec<String>);

impl Variables {
    pub fn from_environment() -> Self {
        let value = |flag: &Flag| std::env::var_os(flag.variable()).unwrap_or_default().to_string_lossy().into_owned();
        Self(Flag::ALL.iter().map(value).collect())
    }

    /// The flag's values. Some variables list several.
    pub fn values(&self, flag: Flag) -> Vec<&str> {
        match self.0.get(flag as usize).map_or("", String::as_str) {
            "" => Vec::new(),
            value if matches!(flag, Flag::Report | Flag::Tag) => value.split(',').collect(),
            value => vec![value],
        }
    }
}

impl Options {
    /// Reads flags, with an empty value for those that take none. A flag that is not given is read from its variable.
    pub fn read(flags: &[(Flag, String)]) -> Result<Self, Error> {
        Self::read_with(flags, &Variables::from_environment())
    }

    pub(crate) fn read_with(flags: &[(Flag, String)], variables: &Variables) -> Result<Self, Error> {
        Limit::check_variables()?;
        let mut options =
            Self { snapshots: Update::from_environment()?, debugs: ambient::is_under_debugger(), ..Self::default() };
        for (flag, value) in flags {
            options.set(*flag, value).map_err(|cause| Error::usage(format!("--{flag}: {cause}")))?;
        }
        for &flag in Flag::ALL.iter().filter(|flag| !flags.iter().any(|(given, _)| given == *flag)) {
            for value in variables.values(flag) {
                options.set(flag, value).map_err(|cause| Error::usage(format!("{}: {cause}", flag.variable())))?;
            }
        }
        let of_exploring = flags.iter().find(|(flag, _)| matches!(flag, Flag::Seed | Flag::Runs | Flag::Keep));
        if let Some((flag, _)) = of_exploring.filter(|_| !options.exploration.is_on) {
            return Err(Error::usage(format!("--{flag} has no effect without --explore")));
        }
        // The row that cut the run short could be forgiven, and the run would look green.
        options.fail_fast &= !options.bless && !options.records_failures && !options.snapshots.forgives();
        Ok(options)
    }

    fn set(&mut self, flag: Flag, value: &str) -> Result<(), String> {
        match flag {
            Flag::Format => self.format = Some(Format::parse("format", value)?),
            Flag::Report => {
                let parts = value.split_once('=').filter(|(_, file)| !file.is_empty());
                let (format, file) =
                    parts.ok_or_else(|| format!("write FORMAT=FILE, such as tap=rows.tap, not `{value}`"))?;
                if self.reports.iter().any(|(_, other)| other.as_os_str() == file) {
                    return Err(format!("two reports would be written to `{file}`; give each a file of its own"));
                }
                self.reports.push((Format::parse("format", format)?, file.into()));
            }
            Flag::Colour => self.colour = Colour::parse("choice", value)?,
            Flag::Filter => self.selection.filters.push(value.to_owned()),
            Flag::Row => self.selection.rows.push(value.to_owned()),
            Flag::Tag => self.selection.tags.push(value.to_owned()),
            Flag::Shard => self.selection.shard = Some(Shard::parse(value)?),
            Flag::Failed => self.selection.only_failed = switch(value)?,
            Flag::Jobs => self.jobs = Some(count(value)?),
            Flag::Strict => self.strict = switch(value)?,
            Flag::DenyWarnings => self.denies_warnings = switch(value)?,
            Flag::FailFast => self.fail_fast = switch(value)?,
            Flag::Bless => self.bless = switch(value)?,
            Flag::RecordFailures => self.records_failures = switch(value)?,
            Flag::Prune => self.prune = switch(value)?,
            Flag::Transcripts => self.wants_transcripts = switch(value)?,
            Flag::Against => {
                let words = flag::split_words(value).ok_or_else(|| format!("a quote in `{value}` is not closed"))?;
                self.against = Some(CommandLine::typed_here(words).ok_or("name a program or a subject")?);
            }
            Flag::Explore => self.exploration.is_on = switch(value)?,
            Flag::Seed => {
                self.exploration.seed = Some(value.parse().map_err(|_| format!("write a whole number, not `{value}`"))?)
            }
            Flag::Runs => self.exploration.runs = Some(count(value)?.get()),
            Flag::Keep => self.exploration.keeps = switch(value)?,
            Flag::Bench => self.times_rows = switch(value)?,
            Flag::Debug => self.debugs = switch(value)?,
        }
        Ok(())
    }

    /// Puts `part` before each report file's extension, where several tests read one variable.
    pub(crate) fn name_reports_after(&mut self, part: &str) {
        self.reports.iter_mut().for_each(|(_, file)| name_after(file, part));
    }

    /// The variables without which a row that fails in this run might pass.
    pub(crate) fn verdict_variables(&self) -> Vec<(String, String)> {
        let against = self
            .against
            .as_ref()
            .map(|line| line.words.iter().map(|word| text::shell_word(word)).collect::<Vec<_>>().join(" "));
        let variables = [
            (Flag::Against, against),
            (Flag::Transcripts, self.wants_transcripts.then(|| "1".to_owned())),
            (Flag::Strict, self.strict.then(|| "1".to_owned())),
        ];
        variables.into_iter().filter_map(|(flag, value)| Some((flag.variable(), value?))).collect()
    }

    /// The name of the one test that is asked for, if nothing in this run needs the rest of its table.
    pub(crate) fn lone_test(&self) -> Option<&str> {
        let tests = &self.selection.tests;
        let needs_table = self.bless || self.prune || self.exploration.is_on || ambient::is_under_review();
        match tests.names.as_slice() {
            [name] if tests.is_exact && !needs_table => Some(name),
            _ => None,
        }
    }

    /// The files that reports are written to.
    pub fn report_files(&self) -> impl Iterator<Item = &Path> {
        self.reports.iter().map(|(_, file)| file.as_path())
    }

    /// Whether a run may write to its own tables.
    pub fn rewrites_tables(&self) -> bool {
        self.bless || self.records_failures || self.exploration.keeps
    }

    /// Whether messages on standard error are to have colour.
    pub fn colours_messages(&self) -> bool {
        self.colour.applies_to(std::io::stderr())
    }

    /// Runs no more rows at once than libtest was told to run tests.
    pub(crate) fn obey_test_threads(&mut self) {
        let mut arguments = std::env::args_os().map(|argument| argument.to_string_lossy().into_owned());
        let flag = arguments.find_map(|argument| Some(argument.strip_prefix("--test-threads")?.to_owned()));
        let flag = flag.and_then(|rest| rest.strip_prefix('=').map(str::to_owned).or_else(|| arguments.next()));
        let threads = flag.or_else(|| std::env::var("RUST_TEST_THREADS").ok()).and_then(|value| count(&value).ok());
        self.jobs = self.jobs.into_iter().chain(threads).min();
    }

    pub(crate) fn lanes(&self) -> usize {
        if self.debugs {
            return 1;
        }
        self.jobs.or_else(|| std::thread::available_parallelism().ok()).map_or(1, NonZeroUsize::get)
    }
}

pub(super) fn name_after(file: &mut PathBuf, part: &str) {
    let extension = file.extension().map(|extension| format!(".{}", extension.to_string_lossy())).unwrap_or_default();
    file.set_extension(format!("{}{extension}", part.replace("::", ".")));
}

fn count(value: &str) -> Result<NonZeroUsize, String> {
    value.parse().map_err(|_| format!("write a number from 1 up, not `{value}`"))
}

fn switch(value: &str) -> Result<bool, String> {
    match value.to_ascii_lowercase().as_str() {
        "" | "1" | "true" | "yes" | "on" => Ok(true),
        "0" | "false" | "no" | "off" => Ok(false),
        _ => Err(format!("write 1 or 0, not `{value}`")),
    }
}
