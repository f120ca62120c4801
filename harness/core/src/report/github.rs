//! Annotations for GitHub Actions. Users' text appears only inside a command's own line, where it is escaped.

use std::path::Path;

use playtable_table::remark::Level;
use playtable_table::{Error, text};

use super::detail::{self, Extent};
use super::repository::{self, RepositoryPaths};
use super::{Look, Report, notices, table};
use crate::verdict::{Row, Summary};

/// Characters of one message, well below the 64 KB that GitHub keeps.
const LONGEST_MESSAGE: usize = 12_000;
const LONGEST_TITLE: usize = 200;

pub struct GithubReport {
    look: Look,
    paths: RepositoryPaths,
}

impl GithubReport {
    pub fn new(look: Look) -> Self {
        Self { look: Look { has_colour: false, ..look }, paths: RepositoryPaths::default() }
    }
}

impl Report for GithubReport {
    fn row(&mut self, out: &mut String, row: &Row) {
        if !row.fails_run && !row.case.dump {
            return;
        }
        // The log shows only the message, so that names the row too.
        let mut message = String::new();
        detail::heading(&mut message, row, &self.look);
        detail::body(&mut message, row, &self.look, Extent::Failure);
        let level = if row.fails_run { "error" } else { "notice" };
        annotate(out, level, Some(self.paths.of(row)), Some(row.line()), &row.name(), &message);
    }

    fn finish(&mut self, out: &mut String, summary: &Summary) {
        for notice in notices::shown(summary) {
            let level = match notice.level {
                Level::Note => "notice",
                level if summary.is_failed_by(level) => "error",
                _ => "warning",
            };
            let file = notice.file.as_deref().map(from_root);
            annotate(out, level, file.as_deref(), notice.line, "playtable", &notice.placed());
        }
        table::counts_line(out, &self.look, summary);
    }

    fn abort(&mut self, out: &mut String, errors: &[Error]) {
        for error in errors {
            let file = error.file().map(from_root);
            annotate(out, "error", file.as_deref(), error.line(), "playtable", &format!("{error:#}"));
        }
    }
}

fn from_root(file: &str) -> String {
    repository::from_root(Path::new(file)).unwrap_or_else(|| file.into())
}

fn annotate(out: &mut String, level: &str, file: Option<&str>, line: Option<usize>, title: &str, message: &str) {
    let property = |value: &str| escaped(value).replace(':', "%3A").replace(',', "%2C");
    let file = file.map(|file| format!("file={},", property(file))).unwrap_or_default();
    let line = line.map(|line| format!("line={line},")).unwrap_or_default();
    let title = property(&text::one_line(&text::shorten(title, LONGEST_TITLE)));
    say!(out, "::{level} {file}{line}title={title}::{}", escaped(&text::shorten(message.trim_end(), LONGEST_MESSAGE)));
}

fn escaped(text: &str) -> String {
    defused(&text::printable(text).replace('%', "%25").replace('\n', "%0A"))
}

/// The older form of a command, `##[…]`, is obeyed anywhere in a line, and has no escape.
pub fn defused(text: &str) -> String {
    text.replace("##[", "##\\[")
}

/// Whether GitHub Actions reads what this process prints.
pub fn is_listening() -> bool {
    std::env::var_os("GITHUB_ACTIONS").is_some()
}
