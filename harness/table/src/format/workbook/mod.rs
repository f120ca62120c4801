//! Workbooks, which are archives of sheets.

#[cfg(feature = "workbooks")]
mod ods;
#[cfg(feature = "workbooks")]
mod read;
#[cfg(feature = "workbooks")]
mod xlsx;

use std::path::Path;
use std::sync::Arc;

#[cfg(feature = "workbooks")]
use read::read;

use super::{Clues, Format};
use crate::Error;
use crate::document::Document;
use crate::source::{Fault, Source};

pub struct Workbook;

impl Format for Workbook {
    fn extensions(&self) -> &'static [&'static str] {
        &["xlsx", "xlsm", "ods"]
    }

    fn read(&self, _: &str, _: &Clues<'_>) -> Result<Vec<Document>, Fault> {
        Err(Fault::not_a_table("a workbook is not text; load it from its file"))
    }

    fn load(&self, path: &Path, label: &str, clues: &Clues<'_>) -> Result<Vec<(Arc<Source>, Document)>, Error> {
        read(path, label, clues)
    }

    fn has_titles(&self) -> bool {
        true
    }
}

#[cfg(not(feature = "workbooks"))]
fn read(_: &Path, label: &str, _: &Clues<'_>) -> Result<Vec<(Arc<Source>, Document)>, Error> {
    Err(Error::new(crate::ErrorKind::Table, super::needs("workbooks")).in_file(label))
}
