//! What a row is run against: a command, or a function of this program.

mod command;

pub use command::CommandLine;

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
}

/// What the parent process needs to know of a function. Only workers call it.
#[derive(Debug, Clone)]
pub struct Signature {
    /// What `subject = "…"` calls it.
    pub name: String,
    /// The fields of `given` that it takes by name.
    pub fields: Vec<String>,
}

impl Subject {
    /// Reads the value of `command`.
    pub fn read_command(node: Node) -> Result<Self, Fault> {
        CommandLine::read(node, "command").map(Self::Command)
    }

    /// The function that a lone word names, or else the command.
    pub fn function_or_command(line: &CommandLine, functions: &[Signature]) -> Self {
        let function = functions.iter().position(|function| line.words == std::slice::from_ref(&function.name));
        function.map_or_else(|| Self::Command(line.clone()), Self::Function)
    }

    /// The function's place among `functions`, if this is one of them.
    pub fn function(&self, functions: &[Signature]) -> Option<usize> {
        match self {
            Self::Named(name) => functions.iter().position(|function| function.name == *name),
            Self::Function(index) => Some(*index),
            Self::Command(_) => None,
        }
    }

    /// The fields of `given` that the subject takes by name.
    pub fn fields(&self, functions: &[Signature]) -> Vec<String> {
        match self {
            Self::Command(command) => command.fields(),
            _ => self.function(functions).map(|index| functions[index].fields.clone()).unwrap_or_default(),
        }
    }
}
