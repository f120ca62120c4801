//! A row as typed data: what to feed the subject, and what must come of it.

mod after;
mod check;
mod doubt;
mod exit;
mod load;
mod loaded;
pub(crate) mod manner;
pub mod name;
mod read;
mod step;
mod system;

use std::sync::Arc;
use std::time::Duration;

pub use after::{After, Extent, FileCheck};
pub use check::Check;
pub use exit::{Exit, ExpectedExit, Signal};
pub use load::{Load, Precedence, Purpose};
pub use loaded::{ExpectedFile, ResultKind};
pub use manner::{Briefing, Insta, Manner, ResultCheck, Returns};

use crate::document::transcript::Transcript;
use crate::key::Target;
use crate::matcher::{Matcher, Pattern};
use crate::remark::Remark;
use crate::source::Span;
use crate::subject::Subject;
use crate::value::Value;

/// How long a row may take that does not say.
pub const DEFAULT_TIMEOUT: Duration = Duration::from_secs(60);

/// A row, with the table's defaults under it.
#[derive(Debug, Clone)]
pub struct Case {
    /// Where the row is written.
    pub span: Span,
    /// The name as written, if one was.
    pub name: Option<String>,
    /// Where the name is written, or else the row.
    pub name_span: Span,
    /// Free text, shown with a failure.
    pub about: Option<String>,
    /// The row's own, if it names one.
    pub subject: Option<Subject>,
    /// What the subject is given.
    pub inputs: Inputs,
    /// What must hold of what it does.
    pub checks: Vec<Check>,
    /// Whether a check is a `snapshot`. It spares every other row the search.
    pub has_snapshot: bool,
    /// Whether a second subject runs the row too, and must agree.
    pub has_reference: bool,
    /// The subject must return `Err`.
    pub error: bool,
    /// The subject must panic.
    pub panic: bool,
    /// The subject must end its process so.
    pub exit: Option<ExpectedExit>,
    /// What it must leave in its folder.
    pub after: Option<After>,
    /// The files that its keys are taken from.
    pub loads: Vec<Load>,
    /// Those of them that are checks, once they have been read.
    pub expected_files: Vec<ExpectedFile>,
    /// The transcript of which it is a step.
    pub transcript: Option<Arc<Transcript>>,
    /// Why the row fails without being run, if it does.
    pub fault: Option<String>,
    /// Its warnings, should it pass.
    pub doubts: Vec<Remark>,
    /// How long it may take.
    pub timeout: Duration,
    /// The reason, which may be empty.
    pub skip: Option<String>,
    /// The reason, which may be empty.
    pub todo: Option<String>,
    /// Programs without which the row is skipped.
    pub requires: Vec<String>,
    /// No two rows that share one of these names run at once.
    pub locks: Vec<String>,
    /// The row has a process to itself.
    pub isolate: bool,
    /// The result is text that must be JSON, and is read as that.
    pub parses_json: bool,
    /// CRLF in what the subject gives is read as LF.
    pub reads_crlf_as_lf: bool,
    /// Placeholders, and what each stands for.
    pub redact: Vec<(String, Pattern)>,
    /// Words for `--tag`.
    pub tags: Vec<String>,
    /// All that the row did is shown, even when it passes.
    pub dump: bool,
    /// The subject asserts for itself, so returning is a check.
    pub asserts: bool,
    /// What a function is told besides the inputs.
    pub briefing: Option<Box<Briefing>>,
}

/// All that the subject is given.
#[derive(Debug, Clone, Default)]
pub struct Inputs {
    /// The function's argument, or what a command's placeholders stand for.
    pub given: Option<Value>,
    /// Arguments after the program's own.
    pub argv: Option<Vec<String>>,
    /// Variables to set, and with `None` to unset.
    pub env: Vec<(String, Option<String>)>,
    /// Standard input.
    pub stdin: Option<Vec<u8>>,
    /// Relative paths and their text. Even an empty list gives the row a fresh folder.
    pub files: Option<Vec<(String, String)>>,
    /// The folder that is copied into the fresh one first, from the table's.
    pub folder: Option<String>,
    /// The file for which `each` made the row, from the table's folder.
    pub file: Option<String>,
}

impl Case {
    /// A row that sets no key.
    pub fn empty(span: Span) -> Self {
        Self {
            span,
            name: None,
            name_span: span,
            about: None,
            subject: None,
            inputs: Inputs::default(),
            checks: Vec::new(),
            has_snapshot: false,
            has_reference: false,
            error: false,
            panic: false,
            exit: None,
            after: None,
            loads: Vec::new(),
            expected_files: Vec::new(),
            transcript: None,
            timeout: DEFAULT_TIMEOUT,
            skip: None,
            todo: None,
            requires: Vec::new(),
            locks: Vec::new(),
            isolate: false,
            fault: None,
            doubts: Vec::new(),
            parses_json: false,
            reads_crlf_as_lf: false,
            redact: Vec::new(),
            tags: Vec::new(),
            dump: false,
            asserts: false,
            briefing: None,
        }
    }

    /// Whether the row says that its subject does something other than return.
    pub fn expects_other_ending(&self) -> bool {
        self.error || self.panic || self.exit.is_some()
    }

    /// Whether the row could fail for more than ending badly. If not, it is `open`.
    pub fn has_check(&self) -> bool {
        self.checks.iter().any(|check| check.matcher.can_fail())
            || self.expects_other_ending()
            || self.has_reference
            || self.after.is_some()
            || self.asserts
    }

    /// Whether a check that could fail looks at this.
    pub fn checks(&self, target: Target) -> bool {
        self.checks.iter().any(|check| check.target == target && check.matcher.can_fail())
    }

    /// How many things it asks for, besides its ending.
    pub fn check_count(&self) -> usize {
        self.checks.len() + self.after.as_ref().map_or(0, After::check_count)
    }

    /// Whether a check looks at standard output or error.
    pub fn checks_output(&self) -> bool {
        self.checks.iter().any(|check| matches!(check.target, Target::Stdout | Target::Stderr))
    }

    /// The value that the result must equal.
    pub fn expected(&self) -> Option<&Value> {
        self.checks.iter().find_map(|check| match &check.matcher {
            Matcher::Equals(value) if check.target == Target::Result => Some(value),
            _ => None,
        })
    }

    /// Whether the row sets something that belongs to a whole process.
    pub fn needs_own_process(&self) -> bool {
        let Inputs { argv, env, files, .. } = &self.inputs;
        self.isolate || argv.is_some() || !env.is_empty() || files.is_some()
    }
}
