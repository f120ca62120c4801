//! The one executor.
//!
//! Values are borrowed from the data and the program wherever they can be, so a loop allocates nothing. Every number
//! in a program is looked up with a check, so that even a damaged one cannot cause a panic.
//!
//! What each step and row passes through is inlined into two loops, but only when optimised: otherwise each copy
//! would add to a frame that recursion repeats.

mod calls;
mod evaluate;
mod held;
mod layout;
mod loops;
mod print;
mod unpack;
mod variables;

pub use calls::too_many_includes;
pub use evaluate::step_into;
use held::Held;
pub use loops::Pass;
pub use print::write_scalar;

use crate::limits::Limit;
use crate::program::{Block, BlockId, Expr, Fill, Op, Place, Program, Step, Variable};
use crate::value::{Arena, Node, Truth, View};
use crate::{Error, ErrorKind, Limits, Result, Value};

/// The state of one render.
pub struct Run<'a> {
    program: &'a Program,
    limits: &'a Limits,
    arena: &'a Arena,
    variables: Vec<Held<'a>>,
    /// The values that variables had before they were set, to put back at the end of each scope.
    trail: Vec<(Variable, Held<'a>)>,
    /// For each record, where its fields were in the latest rows.
    layouts: Vec<layout::Layouts>,
    /// The runs of embedded programs that have ended, to use again.
    embedded: Vec<Self>,
    /// For text that is made only to be copied. Boxed, so that lending it out moves one word.
    #[expect(clippy::box_collection)]
    scratch: Option<Box<String>>,
    /// Whether the running loop's body [is plain](Program::is_plain).
    in_plain_loop: bool,
    pass: Pass,
    fills: &'a [Fill],
    spent: Spent,
    /// Bits that a dialect's operations set for those that run inside them, in embedded programs too.
    pub(crate) context: u16,
}

/// What counts towards the limits.
#[derive(Clone, Copy, Default)]
struct Spent {
    blocks: usize,
    calls: usize,
    passes: usize,
    /// The bytes of the pages that captures have set aside.
    set_aside: usize,
}

impl<'a> Run<'a> {
    pub(crate) fn new(program: &'a Program, limits: &'a Limits, data: &'a Value) -> Result<Self> {
        Self::empty(program, limits, Arena::empty()).with_data(Held::Value(data))
    }

    pub(crate) fn in_arena(program: &'a Program, limits: &'a Limits, data: &'a Node, arena: &'a Arena) -> Result<Self> {
        Self::empty(program, limits, arena).with_data(Held::Node(data))
    }

    fn empty(program: &'a Program, limits: &'a Limits, arena: &'a Arena) -> Self {
        Self {
            program,
            limits,
            arena,
            variables: vec![Held::NULL; program.variables.len()],
            trail: Vec::new(),
            layouts: program.records.iter().map(|_| layout::Layouts::default()).collect(),
            embedded: Vec::new(),
            scratch: None,
            in_plain_loop: false,
            pass: Pass::NONE,
            fills: &[],
            spent: Spent::default(),
            context: 0,
        }
    }

    fn with_data(mut self, data: Held<'a>) -> Result<Self> {
        self.start(data).map(|()| self)
    }

    pub(crate) fn main(&mut self, out: &mut String) -> Result<()> {
        self.block(BlockId::MAIN, out)?;
        self.check_size(out)
    }

    pub fn limits(&self) -> &'a Limits {
        self.limits
    }

    /// Gives an error another place than that of the running step.
    pub fn locate(&self, error: Error, at: Place) -> Error {
        self.program.locate(error, at)
    }

    /// Gives an error a second place.
    pub fn relate(&self, error: Error, label: &str, at: Place) -> Error {
        self.program.relate(error, label, at)
    }

    /// How a message speaks of some data.
    #[cold]
    fn describe(&self, view: View) -> String {
        view.as_value(self.arena).describe()
    }

    /// Runs a block, in the current scope.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn block(&mut self, id: BlockId, out: &mut String) -> Result<()> {
        let block = self.find(id)?;
        if block.steps.is_empty() {
            block.tail.write(out);
            return Ok(());
        }
        self.nested_steps(block, out)
    }

    #[inline(never)]
    fn nested_steps(&mut self, block: &'a Block, out: &mut String) -> Result<()> {
        if !self.in_plain_loop {
            self.spend(1)?;
            self.limits.check(Limit::RenderDepth, self.spent.blocks)?;
        }
        self.spent.blocks += 1;
        let result = self.steps(block, out);
        self.spent.blocks -= 1;
        result
    }

    #[inline]
    fn find(&self, id: BlockId) -> Result<&'a Block> {
        self.program.blocks.get(id.0).ok_or_else(damaged)
    }

    #[inline(always)]
    fn steps(&mut self, block: &'a Block, out: &mut String) -> Result<()> {
        let limits = self.limits;
        for step in &block.steps {
            step.text.write(out);
            let result = match &step.op {
                Op::Print(print) => self.print(print, out),
                Op::If { test, truth, then, otherwise } => self.branch(test, *truth, [*then, *otherwise], out),
                Op::Attribute { name, value, escape } => self.attribute(name, value, *escape, out),
                Op::Loop(repeat) => self.run_loop(repeat, out),
                Op::Call(call) => self.call(call.body, &call.fills, step.at, out),
                Op::Set { variable, value } => self.assign(*variable, value),
                Op::Scope(body) => self.scope(|run| run.block(*body, out)),
                _ => self.rarer_step(step, out),
            };
            if let Err(error) = result.and_then(|()| limits.check(Limit::OutputSize, out.len())) {
                return Err(self.program.locate(error, step.at));
            }
        }
        block.tail.write(out);
        Ok(())
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn branch(&mut self, test: &'a Expr, truth: Truth, sides: [Option<BlockId>; 2], out: &mut String) -> Result<()> {
        let [then, otherwise] = sides;
        match if self.test(test, truth)? { then } else { otherwise } {
            Some(block) => self.block(block, out),
            None => Ok(()),
        }
    }

    #[inline(never)]
    fn rarer_step(&mut self, step: &'a Step, out: &mut String) -> Result<()> {
        match &step.op {
            Op::Print(_) | Op::If { .. } | Op::Attribute { .. } | Op::Loop(_) | Op::Call(_) => Err(damaged()),
            Op::Set { .. } | Op::Scope(_) => Err(damaged()),
            Op::Unpack { map, record } => self.unpack_value(map, *record),
            Op::Try { body, handler } => self.attempt(*body, *handler, out),
            Op::Slot { name, fallback } => self.slot(name, *fallback, step.at, out),
            Op::Embed { program, data } => self.embed(program, data, step.at, out),
            Op::Fail(details) => Err(Error(details.clone())),
            Op::Dialect(extension) => extension.operation().run(self, out),
        }
    }

    fn attempt(&mut self, body: BlockId, handler: Option<BlockId>, out: &mut String) -> Result<()> {
        // Making an error takes about as long as this many passes.
        const COST: usize = 100;
        let start = out.len();
        match self.block(body, out) {
            Err(error) if error.kind() != ErrorKind::Limit => {
                out.truncate((0..=start).rfind(|&end| out.is_char_boundary(end)).unwrap_or(0));
                self.spend(COST)?;
                handler.map_or(Ok(()), |handler| self.block(handler, out))
            }
            result => result,
        }
    }

    /// Runs a block and gives its output, leaving the page as it was.
    pub fn capture(&mut self, body: BlockId, page: &str) -> Result<String> {
        let mut text = String::new();
        self.spent.set_aside += page.len();
        let result = self.block(body, &mut text).and_then(|()| self.check_size(&text));
        self.spent.set_aside -= page.len();
        result.map(|()| text)
    }

    /// Refuses text that has outgrown the limit on a page. For whatever builds text in a loop of its own.
    #[inline]
    pub fn check_size(&self, text: &str) -> Result<()> {
        self.limits.check(Limit::OutputSize, self.spent.set_aside + text.len())
    }

    /// Counts loop passes or calls towards their limit.
    #[inline]
    pub fn spend(&mut self, passes: usize) -> Result<()> {
        self.spent.passes = self.spent.passes.saturating_add(passes);
        self.limits.check(Limit::Passes, self.spent.passes)
    }
}

#[cold]
fn damaged() -> Error {
    Error::new(ErrorKind::Saved, "the compiled template is damaged; compile it again from its source")
}

#[cold]
fn bad_data(message: String) -> Error {
    Error::new(ErrorKind::Data, message)
}
