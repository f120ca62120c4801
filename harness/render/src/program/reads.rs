//! Which fields of the data a program can read.

use std::sync::Arc;

use super::{Expr, Op, Print, Program};
use crate::value::Wanted;

/// Templates can be embedded in each other without end, and the search recurses.
const DEEPEST_SEARCHED: usize = 32;

impl Program {
    /// None if it may read any, say by a name that is computed, or by handing a map to a closure.
    #[inline]
    pub(crate) fn wanted(&self) -> Option<&Arc<Wanted>> {
        self.wanted_at(0)
    }

    #[inline]
    fn wanted_at(&self, depth: usize) -> Option<&Arc<Wanted>> {
        self.wanted.get_or_init(|| Some(Arc::new(self.names(depth)?.into_iter().collect()))).as_ref()
    }

    fn names(&self, depth: usize) -> Option<Vec<&str>> {
        let fields = self.records.iter().flat_map(|record| &record.fields).map(|field| &*field.name);
        let mut names: Vec<&str> = self.variables.iter().map(|variable| variable.name.as_str()).chain(fields).collect();
        let mut exprs = Vec::new();
        for step in self.blocks.iter().flat_map(|block| &block.steps) {
            match &step.op {
                Op::Print(Print { value, .. }) | Op::Attribute { value, .. } | Op::Set { value, .. } => {
                    exprs.push(value)
                }
                Op::If { test: expr, .. } | Op::Unpack { map: expr, .. } => exprs.push(expr),
                Op::Loop(repeat) => exprs.push(&repeat.list),
                Op::Embed { program, data } if depth < DEEPEST_SEARCHED => {
                    names.extend(program.wanted_at(depth + 1)?.names());
                    exprs.push(data);
                }
                Op::Dialect(extension) if !extension.operation().reads_maps() => {}
                Op::Embed { .. } | Op::Dialect(_) => return None,
                Op::Scope(_) | Op::Try { .. } | Op::Call(_) | Op::Slot { .. } | Op::Fail(_) => {}
            }
        }
        while let Some(expr) = exprs.pop() {
            match expr {
                Expr::Constant(_) | Expr::Variable(_) | Expr::Fact(_) => {}
                Expr::Path(path) => names.extend(path.steps.iter().map(|key| key.as_str())),
                Expr::Choose { test, then, otherwise, .. } => exprs.extend([&**test, then, otherwise]),
                Expr::Join(parts) => exprs.extend(parts),
                Expr::Dialect(extension) => exprs.extend(extension.expression().reads_through()?),
            }
        }
        Some(names)
    }
}
