//! The command line of a `main!` target: all of libtest's flags, and playtable's own.

use std::hash::{BuildHasher, RandomState};
use std::path::PathBuf;

use lexopt::{Arg, Parser, ValueExt};
use playtable_table::words::Word;
use playtable_table::{Error, text};

use crate::ambient::is_under_nextest;
use crate::report::libtest::{Layout, Style};
use crate::suite::{Flag, Ignored, Options, TestFilter};

const LIBTEST_FLAGS: &[&str] = &[
    "exact",
    "skip",
    "ignored",
    "include-ignored",
    "list",
    "test",
    "bench",
    "test-threads",
    "no-capture",
    "nocapture",
    "show-output",
    "quiet",
    "logfile",
    "shuffle",
    "shuffle-seed",
    "report-time",
    "ensure-time",
    "exclude-should-panic",
    "force-run-in-process",
    "help",
];

#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub enum Action {
    #[default]
    Run,
    /// `cargo bench`, which without the feature of that name has nothing to run.
    Bench,
    List,
    Help,
}

#[derive(Debug, Default)]
pub struct TestArguments {
    pub action: Action,
    pub options: Options,
    pub style: Style,
    pub logfile: Option<PathBuf>,
}

impl TestArguments {
    /// `crate_name` sets the report files that `PLAYTABLE_REPORT` asks for apart from those of other targets.
    pub fn read(crate_name: &str) -> Result<Self, Error> {
        let mut reader = Reader::default();
        reader
            .read(&mut Parser::from_env())
            .map_err(|cause| Error::usage(format!("{cause}; --help lists the flags")))?;
        let Reader { mut arguments, mut flags, tests, is_unstable, has_test_flag } = reader;
        if arguments.action == Action::Bench && has_test_flag {
            arguments.action = Action::Run;
        }
        if arguments.action == Action::Bench && cfg!(feature = "bench") {
            arguments.action = Action::Run;
            flags.push((Flag::Bench, String::new()));
        }
        let is_given = |flags: &[(Flag, String)], wanted| flags.iter().any(|(flag, _)| *flag == wanted);
        if let Some(threads) = std::env::var("RUST_TEST_THREADS").ok().filter(|_| !is_given(&flags, Flag::Jobs)) {
            flags.push((Flag::Jobs, threads));
        }
        arguments.style.shows_output |= std::env::var("RUST_TEST_NOCAPTURE").is_ok_and(|value| value != "0");
        let mut has_layout = false;
        flags.retain(|(flag, value)| {
            arguments.style.layout = match (flag, value.as_str()) {
                (Flag::Format, "pretty") => Layout::Pretty,
                (Flag::Format, "terse") => Layout::Terse,
                (Flag::Format, "json") if is_unstable => Layout::Json,
                _ => return true,
            };
            has_layout = true;
            false
        });
        arguments.options = Options::read(&flags)?;
        // nextest has listed the shard's rows, and now asks for each by name.
        if is_under_nextest() && tests.is_exact && arguments.action == Action::Run {
            arguments.options.selection.shard = None;
        }
        arguments.options.selection.tests = tests;
        if has_layout {
            arguments.options.format = None;
        }
        if !is_given(&flags, Flag::Report) {
            // Under nextest each row is a process, and would overwrite the report of the last.
            if is_under_nextest() {
                arguments.options.reports.clear()
            } else {
                arguments.options.name_reports_after(crate_name)
            }
        }
        Ok(arguments)
    }
}

pub fn help() -> String {
    let mut help = "Runs each row of this target's tables as a test.\n\nUsage: [FLAGS] [FILTER...]\n\n".to_owned();
    for &flag in Flag::ALL {
        let (value, text) = flag.help();
        help += &format!("  {:<24}{text}\n", format!("--{flag} {}", value.unwrap_or_default()));
    }
    let libtest: Vec<String> = LIBTEST_FLAGS.iter().map(|flag| format!("--{flag}")).collect();
    let libtest: Vec<String> = libtest.chunks(7).map(|line| line.join(" ")).collect();
    help + &format!(
        "\nThese mean what they do to Rust's own test harness:\n\n  --format pretty|terse -q -Z\n  {}\n",
        libtest.join("\n  ")
    )
}

#[derive(Default)]
struct Reader {
    arguments: TestArguments,
    flags: Vec<(Flag, String)>,
    tests: TestFilter,
    is_unstable: bool,
    has_test_flag: bool,
}

impl Reader {
    fn read(&mut self, parser: &mut Parser) -> Result<(), lexopt::Error> {
        let Self { arguments, tests, .. } = self;
        while let Some(argument) = parser.next()? {
            match argument {
                Arg::Value(name) => tests.names.push(name.string()?),
                Arg::Long("exact") => tests.is_exact = true,
                Arg::Long("skip") => tests.skips.push(parser.value()?.string()?),
                Arg::Long(flag @ ("ignored" | "include-ignored")) => {
                    let ignored = if flag == "ignored" { Ignored::RunOnly } else { Ignored::RunToo };
                    if ![Ignored::Skip, ignored].contains(&tests.ignored) {
                        return Err("give --ignored or --include-ignored, not both".into());
                    }
                    tests.ignored = ignored;
                }
                Arg::Long("exclude-should-panic") => tests.excludes_panics = true,
                Arg::Long("shuffle") => drop(tests.shuffle_seed.get_or_insert_with(|| RandomState::new().hash_one(()))),
                Arg::Long("shuffle-seed") => tests.shuffle_seed = Some(parser.value()?.parse()?),
                Arg::Long("list") => arguments.action = Action::List,
                Arg::Long("bench") if arguments.action == Action::Run => arguments.action = Action::Bench,
                Arg::Long("test") => self.has_test_flag = true,
                Arg::Long("test-threads") => self.flags.push((Flag::Jobs, parser.value()?.string()?)),
                // Output is caught all the same, since rows check it.
                Arg::Long("nocapture" | "no-capture" | "show-output") => arguments.style.shows_output = true,
                Arg::Long("report-time" | "ensure-time") => arguments.style.shows_time = true,
                Arg::Long("bench" | "force-run-in-process") => {}
                Arg::Long("logfile") => arguments.logfile = Some(parser.value()?.into()),
                Arg::Long("quiet") | Arg::Short('q') => arguments.style.layout = Layout::Terse,
                Arg::Short('Z') => self.is_unstable = parser.value()? == "unstable-options",
                Arg::Long("help") | Arg::Short('h') => {
                    arguments.action = Action::Help;
                    break;
                }
                Arg::Long(word) => {
                    let known = Flag::SPELLINGS.iter().chain(LIBTEST_FLAGS).copied();
                    let flag = Flag::from_word(word).ok_or_else(|| text::unknown("flag", word, known))?;
                    let value = if flag.help().0.is_some() { parser.value()?.string()? } else { String::new() };
                    self.flags.push((flag, value));
                }
                Arg::Short(_) => return Err(argument.unexpected()),
            }
        }
        Ok(())
    }
}
