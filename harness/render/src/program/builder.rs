//! Puts a program together, merging static text as it goes.

use std::collections::HashMap;
use std::mem;

use super::{Block, BlockId, Declaration, Inclusion, Op, Place, Program, Record, RecordId, SourceId, Step, Variable};
use crate::escape::Escape;
use crate::limits::Limit;
use crate::source::SourceFile;
use crate::value::Key;
use crate::{Error, Limits, Result, Template, Warning, WarningKind};

/// Text and ops go to the innermost open block. The main block is open from the start.
pub struct Builder {
    program: Program,
    limits: Limits,
    current: Draft,
    enclosing: Vec<Draft>,
    named: HashMap<Box<str>, Variable>,
    source_size: usize,
}

#[derive(Default)]
struct Draft {
    steps: Vec<Step>,
    text: String,
}

impl Builder {
    pub fn new(limits: &Limits) -> Self {
        let mut builder = Self {
            program: Program::default(),
            limits: *limits,
            current: Draft::default(),
            enclosing: Vec::new(),
            named: HashMap::new(),
            source_size: 0,
        };
        // These become `BlockId::MAIN` and `Variable::DATA`.
        builder.reserve();
        builder.local("");
        builder
    }

    pub fn limits(&self) -> &Limits {
        &self.limits
    }

    /// Registers a file, so that steps can have places in it. `included_at` is for text that is spliced in.
    pub fn source(&mut self, file: &SourceFile, included_at: Option<Place>) -> Result<SourceId> {
        // Even an empty file takes time and memory to include.
        const LEAST_SIZE: usize = 256;
        self.source_size += if included_at.is_some() { file.text.len().max(LEAST_SIZE) } else { file.text.len() };
        self.limits.check(Limit::TemplateSize, self.source_size)?;
        self.program.sources.push(Inclusion { file: file.clone(), included_at });
        Ok(SourceId(self.program.sources.len() - 1))
    }

    /// Gives an error this place and the includes that lead to it, unless it has a place already.
    pub fn locate(&self, error: Error, at: Place) -> Error {
        self.program.locate(error, at)
    }

    /// Gives an error a second place.
    pub fn relate(&self, error: Error, label: &str, at: Place) -> Error {
        self.program.relate(error, label, at)
    }

    /// Notes a likely mistake. Finding a place's line takes time, so only so many are kept.
    pub fn warn(&mut self, kind: WarningKind, report: Error, at: Place) {
        const MOST_WARNINGS: usize = 1000;
        if self.program.warnings.len() < MOST_WARNINGS {
            self.program.warnings.push(Warning::new(kind, self.locate(report, at)));
        }
    }

    pub fn text(&mut self, text: &str) {
        self.current.text.push_str(text);
    }

    pub fn escaped(&mut self, text: &str, escape: Escape) {
        escape.write(text, &mut self.current.text);
    }

    pub fn push(&mut self, at: Place, op: impl Into<Op>) {
        let text = mem::take(&mut self.current.text).into();
        self.current.steps.push(Step { text, op: op.into(), at });
    }

    /// Starts a block inside the current one.
    pub fn open(&mut self, at: Place) -> Result<()> {
        self.limits.check(Limit::TemplateDepth, self.enclosing.len() + 1).map_err(|error| self.locate(error, at))?;
        self.enclosing.push(mem::take(&mut self.current));
        Ok(())
    }

    /// Ends the block. It runs only when an op names it.
    pub fn close(&mut self) -> BlockId {
        let id = self.reserve();
        self.close_as(id);
        id
    }

    /// A number for a block that is built later, so that it can be called first, or by itself.
    pub fn reserve(&mut self) -> BlockId {
        self.program.blocks.push(Block::default());
        BlockId(self.program.blocks.len() - 1)
    }

    pub fn close_as(&mut self, id: BlockId) {
        let Draft { steps, text } = mem::replace(&mut self.current, self.enclosing.pop().unwrap_or_default());
        self.program.blocks[id.0] = Block { steps, tail: text.into(), ..Block::default() };
    }

    /// How many blocks are open, for `abandon`.
    pub fn depth(&self) -> usize {
        self.enclosing.len()
    }

    /// Drops the blocks opened since `depth`, to go on after an error.
    pub fn abandon(&mut self, depth: usize) {
        if let Some(draft) = self.enclosing.drain(depth.min(self.depth())..).next() {
            self.current = draft;
        }
    }

    /// The one variable of this name in the whole program. It starts as the data's entry of that name.
    pub fn variable(&mut self, name: &str) -> Variable {
        if let Some(&variable) = self.named.get(name) {
            return variable;
        }
        let variable = self.declare(name, true);
        self.named.insert(name.into(), variable);
        variable
    }

    /// A new variable, which starts as null. The name is only for messages, and may be empty.
    pub fn local(&mut self, name: &str) -> Variable {
        self.declare(name, false)
    }

    fn declare(&mut self, name: &str, from_data: bool) -> Variable {
        self.program.variables.push(Declaration { name: Key::new(name), from_data });
        Variable(self.program.variables.len() - 1)
    }

    pub fn record(&mut self, record: Record) -> RecordId {
        self.program.records.push(record);
        RecordId(self.program.records.len() - 1)
    }

    /// For adding fields as the template turns out to use them.
    pub fn record_mut(&mut self, id: RecordId) -> &mut Record {
        &mut self.program.records[id.0]
    }

    /// Sets how deeply calls and fills may nest. The main block is at depth 0.
    pub fn max_includes(&mut self, depth: usize) {
        self.program.max_includes = Some(depth);
    }

    pub fn finish(mut self) -> Template {
        debug_assert!(self.enclosing.is_empty(), "a block was left open");
        self.close_as(BlockId::MAIN);
        Template::new(self.program, self.limits)
    }
}
