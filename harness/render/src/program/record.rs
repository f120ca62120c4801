//! The names that a template reads from one map.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::Variable;

/// Says how a map's entries become variables. Each key is searched for once for all rows of the same shape.
///
/// The variables are the record's own: they are overwritten by the next row, and not put back.
#[derive(Debug, Default, Serialize, Deserialize)]
pub struct Record {
    pub fields: Vec<Field>,
    /// Keys are compared in lower case, which the fields' names must be in. Of two that are then alike, the last wins.
    pub fold_case: bool,
    /// If set, a key that is no field's name is an error, and this is the way out that it suggests.
    pub refuse_unknown: Option<Box<str>>,
    /// Keys that are never refused. Many records may share one list.
    pub ignored: Arc<[Box<str>]>,
}

#[derive(Debug, Serialize, Deserialize)]
pub struct Field {
    pub name: Box<str>,
    pub variable: Variable,
    pub expect: Expect,
    /// Gives the value when the map's own is missing or null.
    pub inherit: Option<Variable>,
}

/// What a map's own entry must be, unless it is null.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Expect {
    Anything,
    Scalar,
    List,
}
