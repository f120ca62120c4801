//! The command that runs one row again.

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
        let shell = Shell::in_use();
        let word = |word: &str| shell.word(&text::one_line(word)).into_owned();
        let path = |path: &str| word(&if path.starts_with('-') { format!("./{path}") } else { path.to_owned() });
        Some(match self {
            _ if row.rows.is_made_up => return None,
            Self::Unknown => return None,
            Self::With(more, rerun) => {
                variables.extend_from_slice(more);
                rerun.bare_command(row, variables)?
            }
            Self::Run(subject) => {
                let subject: String = subject.iter().map(|part| format!(" {}", shell.word(part))).collect();
                format!("playtable run {} --row {}{subject}", path(row.file()), word(row.rows.name(row.index)))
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
}
