//! A function in another language as a subject: where it is, and what calls it.

use std::fmt;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use super::CommandLine;
use crate::source::Fault;
use crate::value::node::Node;

/// A function that a worker in its own language calls.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Script {
    /// `None` if the worker knows its function.
    pub function: Option<Function>,
    /// What runs the built-in worker, in place of the usual program.
    pub interpreter: Option<CommandLine>,
    /// A worker of the user's own.
    pub worker: Option<CommandLine>,
    /// The fields of `given` that it takes by name, once a worker has been asked.
    pub fields: Arc<OnceLock<Vec<String>>>,
}

/// `FILE:NAME`.
#[derive(Debug, Clone, PartialEq)]
pub struct Function {
    /// From the table's folder, unless it is absolute.
    pub file: PathBuf,
    /// What the file calls it.
    pub name: String,
    written: String,
}

/// A language for which a worker is built in.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Language {
    /// `.py`.
    Python,
    /// `.js`, `.mjs` and `.cjs`, under Node.
    JavaScript,
    /// `.pl` and `.pm`.
    Perl,
}

impl Script {
    /// Reads `FILE:NAME`.
    pub fn parse(written: &str) -> Result<Self, String> {
        // The file may start with a drive, and a Perl name may hold `::`.
        let drive = if matches!(written.as_bytes(), [_, b':', b'/' | b'\\', ..]) { 2 } else { 0 };
        let parts = written[drive..].split_once(':').map(|(file, name)| (&written[..drive + file.len()], name.trim()));
        let Some((file, name)) = parts.filter(|(file, name)| !file.is_empty() && !name.is_empty()) else {
            return Err(format!("write FILE:NAME, such as `parser.py:parse`, not `{written}`"));
        };
        let function = Function { file: file.into(), name: name.to_owned(), written: written.to_owned() };
        Ok(Self { function: Some(function), ..Self::default() })
    }

    /// Reads the value of `function`.
    pub fn read(node: &Node) -> Result<Self, Fault> {
        Self::parse(&node.text("function")?).map_err(|cause| node.span.fault(format!("`function`: {cause}")))
    }

    /// The same function, with its file looked for in `folder` if it is there.
    pub fn found_in(mut self, folder: &Path) -> Self {
        if let Some(function) = self.function.as_mut().filter(|function| folder.join(&function.file).exists()) {
            function.file = folder.join(&function.file);
        }
        self
    }

    /// The language that its file's name stands for.
    pub fn language(&self) -> Option<Language> {
        match &*self.function.as_ref()?.file.extension()?.to_str()?.to_ascii_lowercase() {
            "py" => Some(Language::Python),
            "js" | "mjs" | "cjs" => Some(Language::JavaScript),
            "pl" | "pm" => Some(Language::Perl),
            _ => None,
        }
    }

    /// Why a function cannot be called that has no language and no worker.
    pub fn no_language() -> String {
        "a function's file ends in .py, .js, .mjs, .cjs, .pl or .pm; for another language, give the table a `worker`"
            .to_owned()
    }

    /// This function under a table's `interpreter` and `worker`, unless they are meant for another language.
    pub fn under(&self, table: &Self) -> Self {
        let mut script = self.clone();
        if table.function.is_none() || table.language() == self.language() {
            script.interpreter.clone_from(&table.interpreter);
        }
        if table.language() == self.language() {
            script.worker.clone_from(&table.worker);
        }
        script
    }
}

impl fmt::Display for Script {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (&self.function, &self.worker) {
            (Some(function), _) => f.write_str(&function.written),
            (None, worker) => f.write_str(&worker.as_ref().map(|line| line.words.join(" ")).unwrap_or_default()),
        }
    }
}

impl Language {
    /// The variable that names its interpreter.
    pub fn variable(self) -> &'static str {
        match self {
            Self::Python => "PLAYTABLE_PYTHON",
            Self::JavaScript => "PLAYTABLE_NODE",
            Self::Perl => "PLAYTABLE_PERL",
        }
    }

    /// The program that its variable names, or else the usual one.
    pub fn interpreter(self) -> CommandLine {
        let usual = match self {
            Self::Python if cfg!(windows) => "python",
            Self::Python => "python3",
            Self::JavaScript => "node",
            Self::Perl => "perl",
        };
        let named = std::env::var(self.variable()).ok().and_then(|program| CommandLine::typed_here(vec![program]));
        named.or_else(|| CommandLine::new(vec![usual.to_owned()])).expect("the usual program has a name")
    }
}
