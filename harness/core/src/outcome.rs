//! What happened when a row ran. Nothing here is judged.

use std::path::PathBuf;
use std::time::Duration;

use playtable_table::case::Exit;
use playtable_table::key::Target;
use playtable_table::matcher::Difference;
use playtable_table::value::Value;
use playtable_table::words;

use crate::tree::Tree;

#[derive(Debug, Clone)]
pub struct Outcome {
    pub ending: Ending,
    pub stdout: Vec<u8>,
    pub stderr: Vec<u8>,
    pub duration: Duration,
    /// Each spelling of the row's fresh folder, if it had one.
    pub folder: Vec<PathBuf>,
    /// What it left in that folder, if it has `after`.
    pub left: Option<Box<Left>>,
    /// What happened when the reference ran the same row.
    pub reference: Option<Box<Outcome>>,
    /// What was seen on the way that may call for a warning.
    pub doubts: Vec<Doubt>,
    pub findings: Option<Box<Findings>>,
    /// The calls that led to an exception, for a function in another language.
    pub traceback: String,
    /// The subject is missing or does not load, which says nothing of the row.
    pub is_unstarted: bool,
}

/// What only a function's own process can tell, since it has the Rust values.
#[derive(Debug, Clone, Default)]
pub struct Findings {
    pub comparison: Option<Comparison>,
    /// A long result's `Debug` text, over several lines.
    pub pretty: Option<String>,
    /// Whether it printed straight to the test's own streams.
    pub is_output_unseen: bool,
}

/// A result or an error, held to the expected one as a Rust value.
#[derive(Debug, Clone)]
pub struct Comparison {
    pub target: Target,
    /// `None` if they are equal.
    pub difference: Option<Difference>,
}

/// Something that a row did which a pass would hide.
#[derive(Debug, Clone)]
pub struct Doubt {
    /// Doubts about one table that share this are one warning.
    pub topic: String,
    pub message: String,
    pub relevance: Relevance,
}

words! {
    /// For which rows a doubt is a warning.
    pub enum Relevance {
        /// For all.
        Always = "always",
        /// For one that passes on a bare `error = true`.
        AnyErrorWillDo = "any error",
        /// For one that checks neither `stderr` nor `panic`.
        PanicsAreUnchecked = "unchecked panics",
    }
}

/// A row's folder, once it has run.
#[derive(Debug, Clone)]
pub struct Left {
    pub found: Tree,
    /// The folder that `after` names, as it was then, if it names one that could be read.
    pub stored: Option<Tree>,
}

/// How a row came to an end.
#[derive(Debug, Clone)]
pub enum Ending {
    /// A function returned.
    Returned(Value),
    /// A function returned `Err`.
    Failed(String),
    /// A function panicked.
    Panicked(Box<Panic>),
    /// A function ended its process.
    Exited(Exit),
    /// A command ended, with this result.
    Finished(Exit, Value),
    /// It was stopped at its time limit.
    TimedOut,
    /// It printed or returned more than the limit.
    Flooded(Target),
    /// The subject could not be called, or its result could not be read.
    Refused(String),
}

/// What a panic said, and where.
#[derive(Debug, Clone, Default)]
pub struct Panic {
    pub(crate) message: String,
    /// Empty if the row replaced the panic hook.
    pub(crate) location: String,
    /// Empty unless `RUST_BACKTRACE` asks for one.
    pub(crate) backtrace: String,
}

impl Outcome {
    /// Whether the subject, and any reference, got as far as being called.
    pub fn has_started(&self) -> bool {
        !self.is_unstarted && self.reference.as_deref().is_none_or(Self::has_started)
    }

    pub fn refused(message: impl Into<String>) -> Self {
        Self::new(Ending::Refused(message.into()), [Vec::new(), Vec::new()], Duration::ZERO)
    }

    pub fn unstarted(message: impl Into<String>) -> Self {
        Self { is_unstarted: true, ..Self::refused(message) }
    }

    pub fn new(ending: Ending, [stdout, stderr]: [Vec<u8>; 2], duration: Duration) -> Self {
        Self {
            ending,
            stdout,
            stderr,
            duration,
            folder: Vec::new(),
            left: None,
            reference: None,
            doubts: Vec::new(),
            findings: None,
            traceback: String::new(),
            is_unstarted: false,
        }
    }

    /// Drops what was found of the Rust values, once the result is no longer what the function gave.
    pub fn forget_values(&mut self) {
        if let Some(findings) = &mut self.findings {
            (findings.comparison, findings.pretty) = (None, None);
        }
    }

    /// Whether a function returned, or a command exited with 0.
    pub fn is_success(&self) -> bool {
        matches!(self.ending, Ending::Returned(_) | Ending::Finished(Exit::Code(0), _))
    }

    pub fn result(&self) -> Option<&Value> {
        match &self.ending {
            Ending::Returned(result) | Ending::Finished(_, result) => Some(result),
            _ => None,
        }
    }

    pub fn error(&self) -> Option<&str> {
        match &self.ending {
            Ending::Failed(message) => Some(message),
            _ => None,
        }
    }

    pub fn panic(&self) -> Option<&Panic> {
        match &self.ending {
            Ending::Panicked(panic) => Some(panic),
            _ => None,
        }
    }

    pub fn exit(&self) -> Option<Exit> {
        match self.ending {
            Ending::Exited(exit) | Ending::Finished(exit, _) => Some(exit),
            _ => None,
        }
    }
}
