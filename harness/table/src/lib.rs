//! The tables of playtable: from a file to cases, and from a value back into the file. Nothing here runs a row.
//!
//! It is released together with `playtable`, and has no stable API: depend on that instead.

pub mod case;
pub mod document;
pub mod encoding;
mod error;
pub mod find;
pub mod format;
pub mod glob;
pub mod key;
pub mod known;
pub mod limits;
pub mod matcher;
pub mod remark;
pub mod rows;
pub mod scan;
mod shape;
pub mod sheet;
pub mod source;
pub mod subject;
pub mod text;
pub mod value;
pub mod walk;
pub mod words;

pub use error::{Error, ErrorKind};
