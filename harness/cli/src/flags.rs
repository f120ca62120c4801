//! The flags of a run, which the library lists, as clap's arguments.

use clap::{Arg, ArgAction, ArgMatches, Args, Command, FromArgMatches};
use playtable::Error;
use playtable::driver::{Flag, Options, void_reports};
use playtable_table::words::Word;

/// Each flag that was given, with an empty value for one that takes none.
#[derive(Clone, Default)]
pub struct RunFlags(pub Vec<(Flag, String)>);

impl RunFlags {
    /// If one is wrong, no older report is left standing.
    pub fn read(&self) -> Result<Options, Error> {
        Options::read(&self.0).inspect_err(|error| void_reports(None, std::slice::from_ref(error)))
    }
}

impl Args for RunFlags {
    fn augment_args(command: Command) -> Command {
        command.args(Flag::ALL.iter().map(|flag| {
            let (value, help) = flag.help();
            let argument = Arg::new(flag.word()).long(flag.word()).help(help).action(ArgAction::Append);
            match value {
                // A row may be called `-0.5`.
                Some(value) => argument.value_name(value).allow_hyphen_values(matches!(flag, Flag::Row | Flag::Filter)),
                None => argument.num_args(0).default_missing_value(""),
            }
        }))
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl FromArgMatches for RunFlags {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let given = |&flag: &Flag| {
            matches.get_many::<String>(flag.word()).into_iter().flatten().map(move |value| (flag, value.clone()))
        };
        Ok(Self(Flag::ALL.iter().flat_map(given).collect()))
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|flags| *self = flags)
    }
}
