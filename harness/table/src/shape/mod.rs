//! Making rows of someone else's files, with a table's jq program.

#[cfg(feature = "jq")]
mod atlas;
#[cfg(feature = "jq")]
mod files;
#[cfg(feature = "jq")]
mod program;

#[cfg(feature = "jq")]
pub use files::add_rows;

/// Refuses a table that has `from`.
#[cfg(not(feature = "jq"))]
pub fn add_rows(document: &mut crate::document::Document, table: &crate::source::Source) -> Result<(), crate::Error> {
    match &document.settings.foreign {
        Some(foreign) => Err(table.error(foreign.globs_span.fault(crate::format::needs("jq")))),
        None => Ok(()),
    }
}
