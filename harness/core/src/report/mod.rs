//! Reports. Each only prints what it is handed.

/// Appends a line to a `String`, which cannot fail.
macro_rules! say {
    ($out:expr) => {
        $out.push('\n')
    };
    ($out:expr, $($format:tt)*) => {{
        use std::fmt::Write as _;
        let _ = writeln!($out, $($format)*);
    }};
}

mod change;
mod detail;
mod diff;
mod dump;
mod failing;
pub(crate) mod frame;
pub(crate) mod github;
mod html;
pub(crate) mod json;
mod junit;
pub(crate) mod libtest;
mod markup;
pub(crate) mod notices;
pub(crate) mod progress;
mod repository;
mod rerun;
mod shell;

mod style;
mod table;
mod tap;

pub(crate) use change::{describe_difference, describe_row};
use playtable_table::{Error, words};
pub use rerun::Rerun;
pub use shell::Shell;
pub(crate) use style::{Colour, Look};

use crate::verdict::{Row, Summary};

/// Declares each kind of report: its word, and what makes one from a [`Look`].
macro_rules! reports {
    ($($(#[$doc:meta])* $variant:ident = $word:literal => $new:expr,)+) => {
        words! {
            /// A kind of report.
            #[non_exhaustive]
            pub enum Format {
                $($(#[$doc])* $variant = $word,)+
            }
        }

        impl Format {
            pub(crate) fn report(self, look: Look) -> Box<dyn Report> {
                match self {
                    $(Self::$variant => Box::new($new(look)),)+
                }
            }
        }
    };
}

reports! {
    /// Given, expected, actual and error, and each failure in full.
    Table = "table" => table::TableReport::new,
    /// The Test Anything Protocol, version 13.
    Tap = "tap" => tap::TapReport::new,
    /// One object a line.
    Json = "json" => |_| json::JsonReport,
    /// JUnit XML, for Jenkins, GitLab and most other CI services.
    Junit = "junit" => junit::JunitReport::new,
    /// Annotations for GitHub Actions, on each failing row's own line.
    Github = "github" => github::GithubReport::new,
    /// All that each row did, labelled.
    Dump = "dump" => dump::DumpReport::new,
    /// One self-contained web page, with filter, search and diffs.
    Html = "html" => html::HtmlReport::new,
}

/// Gets `start`, each row in table order, and `finish`; or else only `abort`. Each appends to `out`.
pub(crate) trait Report {
    fn start(&mut self, _out: &mut String, _rows: usize) {}

    fn row(&mut self, out: &mut String, row: &Row);

    fn finish(&mut self, out: &mut String, summary: &Summary);

    /// The whole report of a run that did not start or did not finish. It must not look like a success.
    fn abort(&mut self, out: &mut String, errors: &[Error]) {
        for error in errors {
            say!(out, "error: {error:#}");
        }
    }
}

impl Format {
    /// Whether it is read by people, who also see standard error.
    pub(crate) fn is_for_people(self) -> bool {
        matches!(self, Self::Table | Self::Dump)
    }
}
