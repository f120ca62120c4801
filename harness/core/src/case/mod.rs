//! A row as typed data: what to feed the subject, and what must come of it.

mod keys;
mod matcher;
pub(crate) mod name;
mod patterns;
mod read;

use std::fmt;
use std::time::Duration;

pub use keys::{Key, Setting};
pub use matcher::{Matcher, MatcherKey, is_matcher_cell};
pub use patterns::{Pattern, Patterns};

use crate::source::Span;
use crate::subject::Subject;
use crate::value::Value;
use crate::value::compare::Likeness;
use crate::words::words;

pub const DEFAULT_TIMEOUT: Duration = Duration::from_secs(60);

#[derive(Debug, Clone)]
pub struct Case {
    pub span: Span,
    /// The name as written, if one was.
    pub name: Option<String>,
    pub name_span: Span,
    pub about: Option<String>,
    pub subject: Option<Subject>,
    pub inputs: Inputs,
    pub checks: Vec<Check>,
    /// Whether a check is a `snapshot`. It spares every other row the search.
    pub has_snapshot: bool,
    /// Whether a second subject runs the row too, and must agree.
    pub has_reference: bool,
    /// The subject must return `Err`.
    pub error: bool,
    /// The subject must panic.
    pub panic: bool,
    pub exit: Option<Exit>,
    pub timeout: Duration,
    /// The reason, which may be empty.
    pub skip: Option<String>,
    /// The reason, which may be empty.
    pub todo: Option<String>,
    pub requires: Vec<String>,
    pub isolate: bool,
    /// Placeholders, and what each stands for.
    pub redact: Vec<(String, Pattern)>,
    pub tags: Vec<String>,
    pub dump: bool,
}

/// All that the subject is given.
#[derive(Debug, Clone, Default)]
pub struct Inputs {
    pub given: Option<Value>,
    pub argv: Option<Vec<String>>,
    /// Variables to set, and with `None` to unset.
    pub env: Vec<(String, Option<String>)>,
    pub stdin: Option<String>,
    /// Relative paths and their text. Even an empty list gives the row a fresh folder.
    pub files: Option<Vec<(String, String)>>,
}

#[derive(Debug, Clone)]
pub struct Check {
    pub target: Target,
    pub matcher: Matcher,
    /// Where the matcher's value is written.
    pub span: Span,
}

words! {
    /// What a check looks at.
    pub enum Target {
        Result = "result",
        Stdout = "stdout",
        Stderr = "stderr",
        Error = "error",
        Panic = "panic",
    }
}

/// How a process ended.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Exit {
    Code(i32),
    Signal(i32),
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
            timeout: DEFAULT_TIMEOUT,
            skip: None,
            todo: None,
            requires: Vec::new(),
            isolate: false,
            redact: Vec::new(),
            tags: Vec::new(),
            dump: false,
        }
    }

    /// Whether the row says that its subject does something other than return.
    pub fn expects_other_ending(&self) -> bool {
        self.error || self.panic || self.exit.is_some()
    }

    pub fn has_check(&self) -> bool {
        !self.checks.is_empty() || self.expects_other_ending() || self.has_reference
    }

    pub fn checks_output(&self) -> bool {
        self.checks.iter().any(|check| matches!(check.target, Target::Stdout | Target::Stderr))
    }

    /// The value that the result must equal.
    pub fn expected(&self) -> Option<&Value> {
        self.checks.iter().find_map(|check| match &check.matcher {
            Matcher::Like(value, Likeness::Exact) if check.target == Target::Result => Some(value),
            _ => None,
        })
    }

    /// Whether the row sets something that belongs to a whole process.
    pub fn needs_own_process(&self) -> bool {
        let Inputs { argv, env, files, .. } = &self.inputs;
        self.isolate || argv.is_some() || !env.is_empty() || files.is_some()
    }
}

impl fmt::Display for Exit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Code(code) => write!(f, "exit code {code}"),
            Self::Signal(signal) => f.write_str(&crate::platform::signal_name(*signal)),
        }
    }
}
