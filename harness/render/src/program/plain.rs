//! Loop bodies that only print and test.
//!
//! A pass through one takes a short time whatever the data, so its branches do not count towards the limits.

use super::{Block, BlockId, Expr, Op, Print, Program};

/// A damaged program's blocks could be endless.
const MOST_BLOCKS: usize = 64;

impl Program {
    #[inline]
    pub(crate) fn is_plain(&self, body: &Block) -> bool {
        *body.is_plain.get_or_init(|| self.only_prints(body, &mut 1))
    }

    fn only_prints(&self, block: &Block, blocks: &mut usize) -> bool {
        let is_read = |expr: &Expr| matches!(expr, Expr::Variable(_) | Expr::Path(_) | Expr::Fact(_));
        let mut side = |id: BlockId| {
            *blocks += 1;
            *blocks <= MOST_BLOCKS && self.blocks.get(id.0).is_some_and(|side| self.only_prints(side, blocks))
        };
        block.steps.iter().all(|step| match &step.op {
            Op::Print(Print { value, .. }) | Op::Attribute { value, .. } => is_read(value),
            Op::If { test, then, otherwise, .. } => {
                is_read(test) && then.is_none_or(&mut side) && otherwise.is_none_or(&mut side)
            }
            _ => false,
        })
    }
}
