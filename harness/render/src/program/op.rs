//! The operations that all dialects share.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::{BlockId, DialectOp, Expr, Opening, Program, RecordId, Variable};
use crate::error::Details;
use crate::escape::Escape;
use crate::value::Truth;
use crate::{Error, Template};

/// A *scope* is a loop pass, a call, a fill or an [`Op::Scope`]: what is [`Op::Set`] in one is undone at its end.
#[derive(Debug, Serialize, Deserialize)]
#[repr(u8)]
pub enum Op {
    Print(Print),
    /// Writes `name="value"`, with no space before it, or nothing for null.
    Attribute {
        name: Opening,
        value: Expr,
        escape: Escape,
    },
    If {
        test: Expr,
        truth: Truth,
        then: Option<BlockId>,
        otherwise: Option<BlockId>,
    },
    Loop(Loop),
    /// Sets a variable until the end of the scope.
    Set {
        variable: Variable,
        value: Expr,
    },
    /// Checks a map, or null, against a record, and sets the record's variables from it.
    Unpack {
        map: Expr,
        record: RecordId,
    },
    Scope(BlockId),
    /// If the body fails, its output is taken back and the handler runs. A passed limit is not caught.
    Try {
        body: BlockId,
        handler: Option<BlockId>,
    },
    Call(Call),
    /// Runs the current call's fill of this name; or the fallback, if there is none or it writes nothing.
    Slot {
        name: Box<str>,
        fallback: BlockId,
    },
    /// Runs a program that was compiled on its own, with this as its data.
    Embed {
        program: Arc<Program>,
        data: Expr,
    },
    Fail(Box<Details>),
    Dialect(DialectOp),
}

impl Op {
    /// Prints a value, and nothing for null.
    pub fn print(value: Expr, escape: Escape) -> Self {
        Self::Print(Print { value, escape, unset: Unset::Nothing })
    }

    /// Keeps an error for when this step is reached.
    pub fn fail(error: Error) -> Self {
        Self::Fail(error.0)
    }

    pub fn embed(template: &Template, data: Expr) -> Self {
        Self::Embed { program: template.program.clone(), data }
    }
}

/// Prints a string, number or boolean. A list, map or object is an error.
#[derive(Debug, Serialize, Deserialize)]
pub struct Print {
    pub value: Expr,
    pub escape: Escape,
    pub unset: Unset,
}

/// What null prints as.
#[derive(Debug, Serialize, Deserialize)]
pub enum Unset {
    Nothing,
    /// This text, not escaped.
    Text(Box<str>),
    Refuse,
}

#[derive(Debug, Serialize, Deserialize)]
pub struct Loop {
    pub list: Expr,
    /// Whether null is a list of no items, or an error like any other value that is not a list.
    pub null_is_empty: bool,
    pub binding: Binding,
    pub body: BlockId,
}

/// How a loop's body sees each item.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Binding {
    /// As this variable, which gets its old value back after the loop.
    Item(Variable),
    /// The item must be a map, and is unpacked into the record's variables.
    Fields(RecordId),
}

/// Runs a block as an include or macro: it is a scope, sees the caller's variables, and counts towards the depth.
#[derive(Debug, Serialize, Deserialize)]
pub struct Call {
    pub body: BlockId,
    /// All that the body's slots can see. A fill itself runs with no fills, and with the variables at its slot.
    pub fills: Vec<Fill>,
}

#[derive(Debug, Serialize, Deserialize)]
pub struct Fill {
    pub name: Box<str>,
    pub body: BlockId,
}
