//! How a dialect adds operations and expressions of its own: a type in its folder, and one line at the end of this file.
//!
//! The type derives `Debug`, `Serialize` and `Deserialize`, and keeps any closure in a [`Host`](crate::value::Host).
//! It may have been loaded from a file, so it must not panic, whatever its fields hold.

use std::borrow::Cow;

use serde::{Deserialize, Serialize};

use super::Expr;
use crate::run::Run;
use crate::{Result, Value};

pub trait Operation {
    /// Writes to the page. An error with no place is given that of the step.
    fn run<'a>(&'a self, run: &mut Run<'a>, out: &mut String) -> Result<()>;

    /// False if it only runs blocks and prints variables, so that fields which no block names need not be copied.
    fn reads_maps(&self) -> bool {
        true
    }
}

pub trait Expression {
    fn evaluate<'a>(&'a self, run: &mut Run<'a>) -> Result<Cow<'a, Value>>;

    /// A shortcut for printing: appends to the page the text that `evaluate` would give, and changes nothing else. If it gives
    /// none, what it wrote is dropped and `evaluate` is asked.
    fn text(&self, _run: &Run, _out: &mut String) -> Option<()> {
        None
    }

    /// All the expressions inside this one, unless it looks into a map by itself, or lets a closure do so.
    fn reads_through(&self) -> Option<&[Expr]> {
        None
    }
}

/// Declares the enum, and lets `.into()` make an `Op` or `Expr` of each listed type.
macro_rules! extensions {
    ($name:ident in $shared:ident { $($variant:ident($type:ty),)* }) => {
        #[derive(Debug, Serialize, Deserialize)]
        pub enum $name {
            $($variant(Box<$type>),)*
        }

        $(impl From<$type> for super::$shared {
            fn from(extension: $type) -> Self {
                Self::Dialect($name::$variant(Box::new(extension)))
            }
        })*
    };
}

macro_rules! operations {
    ($($variant:ident($type:ty),)*) => {
        extensions!(DialectOp in Op { $($variant($type),)* });

        impl DialectOp {
            pub(crate) fn operation(&self) -> &dyn Operation {
                match *self {
                    $(Self::$variant(ref operation) => &**operation,)*
                }
            }
        }
    };
}

macro_rules! expressions {
    ($($variant:ident($type:ty),)*) => {
        extensions!(DialectExpr in Expr { $($variant($type),)* });

        impl DialectExpr {
            pub(crate) fn expression(&self) -> &dyn Expression {
                match *self {
                    $(Self::$variant(ref expression) => &**expression,)*
                }
            }
        }
    };
}

operations! {
    BlitzInsert(crate::blitz::Insert),
    BlitzRawText(crate::blitz::RawText),
    BlitzSurrounded(crate::blitz::Surrounded),
    BlitzTransformed(crate::blitz::Transformed),
    Empty(crate::empty::Rules),
    InstrumentedElement(crate::instrumented::render::Controlled),
    InstrumentedMarker(crate::instrumented::render::Marker),
    InstrumentedForm(crate::instrumented::render::NamedForm),
    InstrumentedNextRow(crate::instrumented::render::NextRow),
    InstrumentedStart(crate::instrumented::render::Start),
    Marker(crate::markers::Marker),
    MarkerPairing(crate::markers::Pairing),
    TranslatePage(crate::tal::TranslatePage),
}

expressions! {
    HtmlTemplate(crate::html_template::LoopContext),
    InstrumentedCondition(crate::instrumented::render::Condition),
    Apply(crate::tal::Apply),
    Assign(crate::tal::Assign),
    LoopFact(crate::tal::LoopFact),
    OwnCall(crate::tal::OwnCall),
    Refusal(crate::tal::Refusal),
    TranslatedString(crate::tal::TranslatedString),
    Variables(crate::tal::Variables),
    Walk(crate::tal::Walk),
}
