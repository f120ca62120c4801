//! What stands in for the reader of a format whose feature is off.

fn needs(feature: &str) -> String {
    format!("this file needs playtable's `{feature}` feature; add `features = [\"{feature}\"]` to it in Cargo.toml")
}

#[cfg(not(feature = "markdown"))]
pub mod markdown {
    use crate::source::{Fault, Span};
    use crate::table::document::Document;
    use crate::table::format::header;

    /// Most Markdown files hold no table, and a scan still passes over those.
    pub fn read(text: &str) -> Result<Vec<Document>, Fault> {
        let mut cells = text.lines().filter(|line| line.contains('|')).flat_map(|line| line.split(['|', '`', '*']));
        let may_be_table = cells.any(|cell| header::is_check(cell) || header::misspelt_check(cell).is_some());
        let message = super::needs("markdown");
        Err(if may_be_table { Span::at(0).fault(message) } else { Fault::not_a_table(message) })
    }
}

#[cfg(not(feature = "workbooks"))]
pub mod workbook {
    use crate::source::Source;
    use crate::table::document::Document;
    use crate::table::find::TableFile;
    use crate::table::format::Clues;
    use crate::{Error, ErrorKind};

    pub fn read(file: &TableFile, _: &Clues<'_>) -> Result<Vec<(Source, Document)>, Error> {
        Err(Error::new(ErrorKind::Table, super::needs("workbooks")).in_file(&file.label))
    }
}

#[cfg(not(feature = "yaml"))]
pub mod yaml {
    use crate::source::{Fault, Span};
    use crate::table::node::Node;

    pub fn parse(_: &str) -> Result<Vec<Node>, Fault> {
        Err(Span::at(0).fault(super::needs("yaml")))
    }
}
