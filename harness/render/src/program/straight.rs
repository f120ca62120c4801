//! A loop's body fused into one list of instructions, if it only prints and tests.
//!
//! Most of a page's time goes into its innermost loops, and most of those are like this. Such a body changes no
//! variable, so it can read straight from each row, with no scope to keep and no blocks to enter.

use std::mem;

use super::{Binding, BlockId, Expect, Expr, Fact, Op, Print, Program, Unset, Variable};
use crate::escape::Escape;
use crate::value::{Key, Truth};

/// Bodies larger or deeper than this gain little, and a damaged program's could be endless.
const MOST_BLOCKS: usize = 64;

#[derive(Debug)]
pub struct Straight {
    pub binding: Binding,
    pub instructions: Vec<Instruction>,
    pub tail: Snippet,
}

/// Writes its text, then acts on its operand.
#[derive(Debug)]
pub struct Instruction {
    pub text: Snippet,
    pub operand: Operand,
    pub action: Action,
}

#[derive(Debug)]
#[repr(u8)]
pub enum Operand {
    Item,
    /// One of the record's, by its position.
    Field(usize),
    /// The same, or if that is null, this variable.
    Inherited(usize, Variable),
    Key(Key),
    /// Keys from the item, or from a variable outside the loop.
    Path(Option<Variable>, Vec<Key>),
    Fact(Fact),
}

#[derive(Debug)]
#[repr(u8)]
pub enum Action {
    Print {
        escape: Escape,
        null_is_nothing: bool,
    },
    /// Goes on at `target` if the operand's truth is `when`.
    Branch {
        truth: Truth,
        when: bool,
        target: usize,
    },
    Jump(usize),
}

/// Static text, with its start padded to a size that is quick to copy.
#[derive(Debug)]
pub struct Snippet {
    pub start: [u8; 32],
    pub text: Box<str>,
}

impl Snippet {
    fn new(text: &str) -> Self {
        Self { start: std::array::from_fn(|index| text.as_bytes().get(index).copied().unwrap_or(0)), text: text.into() }
    }
}

impl Straight {
    pub fn fuse(program: &Program, binding: Binding, body: BlockId) -> Option<Self> {
        if let Binding::Fields(record) = binding {
            program.records.get(record.0).filter(|it| it.fields.iter().all(|field| field.expect != Expect::List))?;
        }
        let mut fuser = Fuser { program, binding, instructions: Vec::new(), text: String::new(), blocks: 0 };
        fuser.block(body)?;
        Some(Self { binding, instructions: fuser.instructions, tail: Snippet::new(&fuser.text) })
    }
}

/// Each method gives none if it meets something that cannot be fused.
struct Fuser<'p> {
    program: &'p Program,
    binding: Binding,
    instructions: Vec<Instruction>,
    /// What the next instruction writes first.
    text: String,
    blocks: usize,
}

impl Fuser<'_> {
    fn block(&mut self, id: BlockId) -> Option<()> {
        self.blocks += 1;
        let block = self.program.blocks.get(id.0).filter(|_| self.blocks <= MOST_BLOCKS)?;
        for step in &block.steps {
            self.text += &step.text;
            self.op(&step.op)?;
        }
        self.text += &block.tail;
        Some(())
    }

    fn op(&mut self, op: &Op) -> Option<()> {
        match op {
            // This escaper looks at what was written before.
            Op::Print(Print { escape: Escape::Comment, .. }) | Op::Attribute { escape: Escape::Comment, .. } => {
                return None;
            }
            Op::Print(print) => {
                let null_is_nothing = matches!(print.unset, Unset::Nothing);
                self.push(self.operand(&print.value)?, Action::Print { escape: print.escape, null_is_nothing });
            }
            Op::Attribute { name, value, escape } => {
                self.text.extend([name, "=\""]);
                self.push(self.operand(value)?, Action::Print { escape: *escape, null_is_nothing: false });
                self.text.push('"');
            }
            Op::If { test, truth, then, otherwise } => {
                let (first, second) = (then.or(*otherwise)?, then.and(*otherwise));
                let branch = Action::Branch { truth: *truth, when: then.is_none(), target: 0 };
                let mut pending = self.push(self.operand(test)?, branch);
                self.block(first)?;
                if let Some(second) = second {
                    let jump = self.push(Operand::Item, Action::Jump(0));
                    self.land(mem::replace(&mut pending, jump));
                    self.block(second)?;
                }
                self.land(pending);
            }
            _ => return None,
        }
        Some(())
    }

    fn push(&mut self, operand: Operand, action: Action) -> usize {
        self.instructions.push(Instruction { text: Snippet::new(&mem::take(&mut self.text)), operand, action });
        self.instructions.len() - 1
    }

    /// Points a branch or jump at what comes next. Text that it skips gets an instruction of its own.
    fn land(&mut self, from: usize) {
        if !self.text.is_empty() {
            self.push(Operand::Item, Action::Jump(self.instructions.len() + 1));
        }
        let next = self.instructions.len();
        if let Action::Branch { target, .. } | Action::Jump(target) = &mut self.instructions[from].action {
            *target = next;
        }
    }

    fn operand(&self, expr: &Expr) -> Option<Operand> {
        let (start, keys) = match expr {
            Expr::Fact(fact) => return Some(Operand::Fact(*fact)),
            Expr::Variable(variable) => (*variable, &[][..]),
            Expr::Path(path) => (path.start, &path.steps[..]),
            _ => return None,
        };
        match (self.binding, keys) {
            (Binding::Item(item), []) if item == start => return Some(Operand::Item),
            (Binding::Item(item), [key]) if item == start => return Some(Operand::Key(key.clone())),
            (Binding::Item(item), _) if item == start => return Some(Operand::Path(None, keys.to_vec())),
            (Binding::Item(_), _) => {}
            (Binding::Fields(record), _) => {
                let fields = &self.program.records.get(record.0)?.fields;
                if let Some(index) = fields.iter().position(|field| field.variable == start) {
                    let inherited = fields[index].inherit.map(|outer| Operand::Inherited(index, outer));
                    return keys.is_empty().then(|| inherited.unwrap_or(Operand::Field(index)));
                }
            }
        }
        Some(Operand::Path(Some(start), keys.to_vec()))
    }
}
