//! Colour and width.

use std::fmt;
use std::io::IsTerminal;

use anstyle::{AnsiColor, Style};
use playtable_platform as platform;
use playtable_table::words;

use super::Rerun;
use crate::verdict::{Row, Status};

/// For a file or a pipe.
const USUAL_WIDTH: usize = 120;

pub const BOLD: Style = Style::new().bold();
pub const DIM: Style = Style::new().dimmed();
pub const RED: Style = AnsiColor::Red.on_default().bold();
pub const GREEN: Style = AnsiColor::Green.on_default();
pub const YELLOW: Style = AnsiColor::Yellow.on_default();
pub const CYAN: Style = AnsiColor::Cyan.on_default();

words! {
    #[derive(Default)]
    pub enum Colour {
        #[default]
        Auto = "auto",
        Always = "always",
        Never = "never",
    }
}

impl Colour {
    pub fn applies_to(self, stream: impl IsTerminal) -> bool {
        if stream.is_terminal() {
            platform::enable_escapes();
        }
        match self {
            Self::Always => true,
            Self::Never => false,
            Self::Auto if variable("NO_COLOR").is_some() => false,
            Self::Auto if variable("CLICOLOR_FORCE").is_some_and(|value| value != "0") => true,
            Self::Auto => stream.is_terminal() && variable("TERM").as_deref() != Some("dumb"),
        }
    }
}

fn variable(name: &str) -> Option<String> {
    std::env::var(name).ok().filter(|value| !value.is_empty())
}

/// How a report is to look.
#[derive(Debug, Clone)]
pub struct Look {
    pub has_colour: bool,
    pub width: usize,
    pub rerun: Rerun,
    /// Its reader also sees standard error.
    pub is_beside_stderr: bool,
    /// Its reader has asked for what passing rows print.
    pub shows_output: bool,
}

impl Look {
    pub fn plain(rerun: Rerun) -> Self {
        Self { has_colour: false, width: USUAL_WIDTH, rerun, is_beside_stderr: false, shows_output: false }
    }

    pub fn of_stdout(colour: Colour, rerun: Rerun) -> Self {
        let has_colour = colour.applies_to(std::io::stdout());
        let asked = variable("COLUMNS").and_then(|width| width.parse().ok()).filter(|&width| width > 0);
        Self {
            has_colour,
            width: asked.or_else(|| platform::terminal_width(std::io::stdout())).unwrap_or(USUAL_WIDTH),
            rerun,
            is_beside_stderr: true,
            shows_output: false,
        }
    }

    pub fn paint(&self, style: Style, text: impl fmt::Display) -> String {
        if self.has_colour { format!("{style}{text}{style:#}") } else { text.to_string() }
    }
}

pub fn of_status(status: Status) -> Style {
    match status {
        Status::Pass => GREEN,
        Status::Fail => RED,
        Status::Open => CYAN,
        Status::Todo | Status::Skip => YELLOW,
    }
}

pub fn of_row(row: &Row) -> Style {
    if row.fails_run { RED } else { of_status(row.status) }
}
