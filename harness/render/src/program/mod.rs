//! What every dialect lowers to.
//!
//! A program is a table of blocks, and a block is a run of steps: each is the static text before an [`Op`], and the
//! op. Ops name other blocks by number, so a program is flat however deeply its template nests, and a macro can call
//! itself. Every file that a template may reach is compiled with it; one that is missing or ill-formed becomes an
//! [`Op::Fail`], which is an error only if it is reached.

mod builder;
mod explain;
mod expr;
mod extension;
mod ids;
mod op;
mod plain;
mod reads;
mod record;
mod snippet;

use std::sync::{Arc, OnceLock};

pub use builder::Builder;
pub(crate) use explain::explain;
pub use expr::{Expr, Fact, Path, Stray};
pub use extension::{DialectExpr, DialectOp, Expression, Operation};
pub use ids::{BlockId, Place, RecordId, SourceId, Variable};
pub use op::{Binding, Call, Fill, Loop, Op, Print, Unset};
pub use record::{Expect, Field, Record};
use serde::{Deserialize, Serialize};
pub use snippet::{Opening, Snippet};

use crate::source::SourceFile;
use crate::value::{Key, Wanted};
use crate::{Error, Warning};

#[derive(Debug, Default, Serialize, Deserialize)]
#[serde(remote = "Self")]
pub struct Program {
    pub(crate) blocks: Vec<Block>,
    pub(crate) variables: Vec<Declaration>,
    pub(crate) records: Vec<Record>,
    pub(crate) sources: Vec<Inclusion>,
    /// How deeply calls and fills may nest, by the dialect's own option.
    pub(crate) max_includes: Option<usize>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(crate) warnings: Vec<Warning>,
    /// Worked out at the first render.
    #[serde(skip)]
    wanted: OnceLock<Option<Arc<Wanted>>>,
}

#[derive(Debug, Default, Serialize, Deserialize)]
pub struct Block {
    pub(crate) steps: Vec<Step>,
    /// The static text after the last step.
    pub(crate) tail: Snippet,
    /// Worked out when the block is first run as a loop's body.
    #[serde(skip)]
    is_plain: OnceLock<bool>,
}

#[derive(Debug, Serialize, Deserialize)]
pub struct Step {
    pub(crate) text: Snippet,
    pub(crate) op: Op,
    pub(crate) at: Place,
}

#[derive(Debug, Serialize, Deserialize)]
pub struct Declaration {
    pub(crate) name: Key,
    /// Whether it starts as the data's entry of this name, or as null.
    pub(crate) from_data: bool,
}

/// A file that the program was compiled from.
#[derive(Debug, Serialize, Deserialize)]
pub struct Inclusion {
    pub(crate) file: SourceFile,
    /// Where its text was spliced in. A file that is called has no one such place.
    pub(crate) included_at: Option<Place>,
}

impl Program {
    pub(crate) fn file(&self, source: SourceId) -> Option<&SourceFile> {
        self.sources.get(source.0).map(|inclusion| &inclusion.file)
    }

    pub(crate) fn name_of(&self, variable: Variable) -> &str {
        self.variables.get(variable.0).map_or("?", |declaration| declaration.name.as_str())
    }

    /// Gives an error this place and the includes that lead to it, unless it has a place already.
    #[cold]
    pub(crate) fn locate(&self, error: Error, place: Place) -> Error {
        let Some(inclusion) = self.sources.get(place.source.0).filter(|_| error.location().is_none()) else {
            return error;
        };
        let includer = |inner: &Place| {
            let outer = self.sources.get(inner.source.0)?.included_at?;
            (outer.source.0 < inner.source.0).then_some(outer)
        };
        std::iter::successors(includer(&place), includer)
            .fold(error.at(&inclusion.file, place.offset), |error, outer| self.called_from(error, outer))
    }

    pub(crate) fn relate(&self, error: Error, label: &str, place: Place) -> Error {
        match self.file(place.source) {
            Some(file) => error.also_at(label, file, place.offset),
            None => error,
        }
    }

    /// Adds a link to the chain of includes of an error that has a place.
    #[cold]
    pub(crate) fn called_from(&self, error: Error, place: Place) -> Error {
        match self.file(place.source) {
            Some(file) if error.location().is_some() => error.included_from(file, place.offset),
            _ => error,
        }
    }
}
