//! From a file's text to its nodes.

mod document;
mod element;
mod instruction;
pub mod references;
pub mod tree;

pub use document::{Document, Node};
pub use element::{Directive, Element};
pub use instruction::{Instruction, Keyword};
