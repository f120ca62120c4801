//! What makes a table a transcript: its rows are steps, which run in order in one folder.

use crate::matcher::Convention;

/// What a transcript says of its steps beyond their row keys.
#[derive(Debug)]
pub struct Transcript {
    /// How the output that it shows is read.
    pub convention: Convention,
    /// Standard error goes where standard output does.
    pub merges_streams: bool,
    /// No variable is set but the step's own.
    pub clears_environment: bool,
    /// Files beside it that end in `.stdin`, `.stdout` and `.stderr` stand for those keys.
    pub has_stream_files: bool,
    /// Where the steps run, if there is no folder to copy or to compare with.
    pub start: Start,
    /// The folder to copy, if it is not the one beside it that ends in `.in`.
    pub folder: Option<String>,
    /// Where in the copy the steps run.
    pub subfolder: String,
    /// The last step that is not skipped, after which the `.out` folder is compared.
    pub last_step: usize,
}

/// A folder for steps to run in.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Start {
    /// A fresh one, with copies of the paths that they name.
    WithNamed,
    /// A fresh one.
    Empty,
    /// The working folder itself.
    InPlace,
}
