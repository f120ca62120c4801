//! The command that runs one row again.

use playtable_table::text::{self, shell_word};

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
    With(String, Box<Rerun>),
}

impl Rerun {
    pub(crate) fn under(&self, variables: String) -> Self {
        Self::With(variables, Box::new(self.clone()))
    }

    pub(crate) fn command(&self, row: &Row) -> Option<String> {
        let word = |word: &str| shell_word(&text::one_line(word)).into_owned();
        let path = |path: &str| word(&if path.starts_with('-') { format!("./{path}") } else { path.to_owned() });
        Some(match self {
            _ if row.rows.is_made_up => return None,
            Self::Unknown => return None,
            Self::With(variables, rerun) => format!("{variables}{}", rerun.command(row)?),
            Self::Run(subject) => {
                let subject: String = subject.iter().map(|part| format!(" {}", shell_word(part))).collect();
                format!("playtable run {} --row {}{subject}", path(row.file()), word(row.rows.name(row.index)))
            }
            Self::Play(file) => format!("playtable play {} --row {}", path(file), word(&row.name())),
            Self::StockTest { package, test } => {
                format!("PLAYTABLE_ROW={} cargo test -p {package} -- --exact {}", word(&row.name()), word(test))
            }
            Self::StockCase(package, test) => format!("cargo test -p {package} -- --exact {}", word(test)),
            Self::RowTests(package) => format!("cargo test -p {package} -- --exact {}", word(&row.name())),
        })
    }
}
