//! The numbers by which the parts of a program name each other, and the check that a loaded program has those parts.
//!
//! Numbers can be anywhere, in a dialect's own operations too, so each notes itself as it is deserialized.

use std::cell::Cell;

use serde::de::Error;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::Program;

thread_local! {
    /// For each of its tables, how many entries the program being loaded needs.
    static NEEDED: Cell<[usize; 4]> = const { Cell::new([0; 4]) };
}

macro_rules! ids {
    ($($(#[$doc:meta])* $name:ident in $table:literal,)*) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize)]
        pub struct $name(pub(crate) usize);

        impl<'de> Deserialize<'de> for $name {
            fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
                usize::deserialize(deserializer).inspect(|&id| note($table, id)).map(Self)
            }
        }
    )*};
}

ids! {
    BlockId in 0,
    /// A name resolved to a slot.
    Variable in 1,
    RecordId in 2,
    SourceId in 3,
}

impl BlockId {
    pub(crate) const MAIN: Self = Self(0);
}

impl Variable {
    /// All the data: a map, or null.
    pub const DATA: Self = Self(0);
}

impl SourceId {
    pub fn at(self, offset: usize) -> Place {
        Place { source: self, offset }
    }
}

/// A byte of a source file.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Place {
    pub source: SourceId,
    pub offset: usize,
}

fn note(table: usize, id: usize) {
    let mut needed = NEEDED.get();
    needed[table] = needed[table].max(id.saturating_add(1));
    NEEDED.set(needed);
}

impl<'de> Deserialize<'de> for Program {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        // Every program has a main block and the data, and one may be embedded in another.
        let outer = NEEDED.replace([1, 1, 0, 0]);
        let program = Self::deserialize(deserializer);
        let needed = NEEDED.replace(outer);
        let program = program?;
        let present = [program.blocks.len(), program.variables.len(), program.records.len(), program.sources.len()];
        if needed.iter().zip(present).any(|(&needed, present)| needed > present) {
            return Err(D::Error::custom("the program names a part that it lacks"));
        }
        Ok(program)
    }
}

impl Serialize for Program {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        Self::serialize(self, serializer)
    }
}
