//! What a row is run against: a command, a function of this program, or one in another language.

mod command;
mod script;

pub use command::CommandLine;
pub use script::{Function, Language, Script};

use crate::source::Fault;
use crate::value::node::Node;

/// What runs a row.
#[derive(Debug, Clone, PartialEq)]
pub enum Subject {
    /// A function, by the name that a table or a flag gives.
    Named(String),
    /// A function, by its place among this program's.
    Function(usize),
    /// A program and its arguments.
    Command(CommandLine),
    /// A function in another language.
    Script(Box<Script>),
}

/// What the parent process needs to know of a function. Only workers call it.
#[derive(Debug, Clone)]
pub struct Signature {
    /// What `subject = "…"` calls it.
    pub name: String,
    /// The fields of `given` that it takes by name, with an empty name for each that it takes by position. A lone
    /// name may also stand for the whole of `given`.
    pub fields: Vec<String>,
}

/// What a subject does with the fields of `given`.
#[derive(Debug, Default)]
pub struct Intake {
    /// Those that it takes by name.
    pub fields: Vec<String>,
    /// What becomes of the others.
    pub others: Others,
}

/// What a subject does with the fields that it does not name.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum Others {
    /// It has parameters, among which all must be shared out.
    Spread,
    /// It never sees them.
    Unread,
    /// It may read any.
    #[default]
    Taken,
}

impl Subject {
    /// Reads the value of `command`.
    pub fn read_command(node: Node) -> Result<Self, Fault> {
        CommandLine::read(node, "command").map(Self::Command)
    }

    /// The function that a lone word names, in this program or as `FILE:NAME`, or else the command.
    pub fn function_or_command(line: &CommandLine, functions: &[Signature]) -> Self {
        let function = functions.iter().position(|function| line.words == std::slice::from_ref(&function.name));
        let script = || Some(Self::Script(Box::new(line.as_script()?)));
        function.map(Self::Function).or_else(script).unwrap_or_else(|| Self::Command(line.clone()))
    }

    /// The function's place among `functions`, if this is one of them.
    pub fn function(&self, functions: &[Signature]) -> Option<usize> {
        match self {
            Self::Named(name) => functions.iter().position(|function| function.name == *name),
            Self::Function(index) => Some(*index),
            Self::Command(_) | Self::Script(_) => None,
        }
    }

    /// What the subject does with the fields of `given`.
    pub fn intake(&self, functions: &[Signature]) -> Intake {
        let others = match self {
            Self::Command(command) if !command.takes_whole_given() => Others::Unread,
            Self::Script(script) if script.fields.get().is_some_and(|fields| !fields.is_empty()) => Others::Spread,
            _ if self.function(functions).is_some() => Others::Spread,
            _ => Others::Taken,
        };
        Intake { fields: self.fields(functions), others }
    }

    /// The fields of `given` that the subject takes by name.
    pub fn fields(&self, functions: &[Signature]) -> Vec<String> {
        match self {
            Self::Command(command) => command.fields(),
            Self::Script(script) => script.fields.get().cloned().unwrap_or_default(),
            _ => self.function(functions).map(|index| functions[index].fields.clone()).unwrap_or_default(),
        }
    }
}
