//! The commands that run rows again.

use playtable_table::text;

use super::Shell;
use crate::flag::Flag;
use crate::verdict::Row;

/// How the run was started.
#[derive(Debug, Clone)]
pub enum Rerun {
    /// By the plain API, for which there is no command.
    Unknown,
    /// By `playtable run`, with these words after the paths to choose the subject.
    Run(Vec<String>),
    /// By `playtable play`, with this file.
    Play(String),
    /// By one `#[test]` of the stock harness.
    StockTest {
        /// The Cargo package.
        package: &'static str,
        /// The test's name.
        test: String,
    },
    /// By the stock harness, as the test of one case: its Cargo package and its name.
    StockCase(&'static str, String),
    /// By a `main!` target of this Cargo package.
    RowTests(&'static str),
    /// In that way, with these variables set.
    With(Vec<(String, String)>, Box<Rerun>),
}

impl Rerun {
    pub(crate) fn under(&self, variables: Vec<(String, String)>) -> Self {
        Self::With(variables, Box::new(self.clone()))
    }

    pub(crate) fn command(&self, row: &Row) -> Option<String> {
        let mut variables = Vec::new();
        let command = self.bare_command(row, &mut variables)?;
        Some(Shell::in_use().with_variables(&variables, command))
    }

    /// The command, less the variables that it needs, which are added to `variables`.
    fn bare_command(&self, row: &Row, variables: &mut Vec<(String, String)>) -> Option<String> {
        Some(match self {
            _ if row.rows.is_made_up => return None,
            Self::Unknown => return None,
            Self::With(more, rerun) => {
                variables.extend_from_slice(more);
                rerun.bare_command(row, variables)?
            }
            Self::Run(subject) => {
                let table = path(&row.rows.sheet.source.label);
                format!("playtable run {table} --row {}{}", word(row.rows.name(row.index)), spaced(subject))
            }
            Self::Play(file) => format!("playtable play {} --row {}", path(file), word(&row.name())),
            Self::StockTest { package, test } => {
                variables.push((Flag::Row.variable(), text::one_line(&row.name()).into_owned()));
                format!("cargo test -p {package} -- --exact {}", word(test))
            }
            Self::StockCase(package, test) => format!("cargo test -p {package} -- --exact {}", word(test)),
            Self::RowTests(package) => format!("cargo test -p {package} -- --exact {}", word(&row.name())),
        })
    }

    /// For the rows that failed in a run of `paths`, in which `flags` chose the rows.
    pub(crate) fn command_for_failed(&self, paths: &[String], flags: &[(Flag, String)]) -> Option<String> {
        let (mut rerun, mut variables) = (self, Vec::new());
        while let Self::With(more, inner) = rerun {
            variables.extend_from_slice(more);
            rerun = inner;
        }
        let as_flags: String = flags.iter().map(|(flag, value)| format!(" --{flag} {}", word(value))).collect();
        let mut under_cargo = |command: String| {
            // A variable has one value, so a repeated flag is left out.
            let is_alone = |(flag, _): &&(Flag, String)| flags.iter().filter(|(other, _)| other == flag).count() == 1;
            variables.extend(flags.iter().filter(is_alone).map(|(flag, value)| (flag.variable(), value.clone())));
            variables.push((Flag::Failed.variable(), "1".to_owned()));
            command
        };
        let command = match rerun {
            Self::Unknown | Self::StockCase(..) | Self::With(..) => return None,
            Self::Run(subject) => {
                let paths: Vec<String> = paths.iter().map(|it| path(it)).collect();
                format!("playtable run {} --failed{as_flags}{}", paths.join(" "), spaced(subject))
            }
            Self::Play(file) => format!("playtable play {} --failed{as_flags}", path(file)),
            Self::StockTest { package, test } => {
                under_cargo(format!("cargo test -p {package} -- --exact {}", word(test)))
            }
            Self::RowTests(package) => under_cargo(format!("cargo test -p {package} --no-fail-fast")),
        };
        Some(Shell::in_use().with_variables(&variables, command))
    }
}

fn word(word: &str) -> String {
    Shell::in_use().word(&text::one_line(word)).into_owned()
}

fn path(path: &str) -> String {
    word(&if path.starts_with('-') { format!("./{path}") } else { path.to_owned() })
}

fn spaced(words: &[String]) -> String {
    words.iter().map(|word| format!(" {}", Shell::in_use().word(word))).collect()
}
