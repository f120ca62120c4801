//! Reading tables: from files to documents that keep each value's place.

pub(crate) mod columns;
pub(crate) mod document;
pub(crate) mod find;
pub(crate) mod format;
pub(crate) mod generator;
pub(crate) mod grid;
pub(crate) mod inline;
pub(crate) mod node;
mod preamble;
pub(crate) mod rows;

use std::path::{Path, PathBuf};
use std::sync::Arc;

use document::Document;
use find::TableFile;
use format::{Clues, FileFormat, workbook};
use inline::Inline;
use node::Node;

use crate::source::{Origin, Source};
use crate::value::Value;
use crate::{Error, ErrorKind};

/// One table of a file: the whole of most, one sheet of a workbook.
#[derive(Debug)]
pub(crate) struct Sheet {
    /// The first part of its rows' names.
    pub name: String,
    pub source: Arc<Source>,
    /// The absolute path of the folder that holds the file.
    pub folder: PathBuf,
    pub document: Document,
}

impl Sheet {
    /// The file's tables. One that was found by a scan may have none.
    ///
    /// `fields` are those of `given` that the caller's subject takes by name.
    pub fn load(file: &TableFile, fields: &[String]) -> Result<Vec<Self>, Error> {
        let format = FileFormat::require(&file.path, &file.label)?;
        let clues = Clues { is_scanned: file.is_scanned, fields };
        let sheets = if format.is_workbook() {
            let sheet = |(source, document)| Self::new(&file.name, Arc::new(source), document);
            workbook::read(file, &clues).and_then(|sheets| sheets.into_iter().map(sheet).collect())
        } else {
            Self::read(&file.name, Source::read(&file.path, &file.label)?, format, &clues)
        };
        match sheets {
            Err(error) if file.is_scanned && error.kind() == ErrorKind::NotATable => Ok(Vec::new()),
            sheets => sheets,
        }
    }

    /// As if `text` were the content of the file `path`.
    pub fn parse(path: &Path, text: &str) -> Result<Vec<Self>, Error> {
        let label = path.to_string_lossy().into_owned();
        let format = FileFormat::require(path, &label)?;
        let text = text.strip_prefix('\u{FEFF}').unwrap_or(text).to_owned();
        let name = find::table_name(path, path.parent().unwrap_or(path));
        Self::read(&name, Source::new(path.to_owned(), label, text, Origin::Memory), format, &Clues::default())
    }

    /// A table in Rust code has no folder of its own, so it takes `root`.
    pub fn inline(table: &Inline, name: &str, root: &Path) -> Result<Self, Error> {
        let source = Source::new(table.file.into(), table.file.to_owned(), String::new(), Origin::Rust);
        let document = table.document().map_err(|fault| source.error(fault))?;
        Ok(Self { name: name.to_owned(), source: Arc::new(source), folder: root.to_owned(), document })
    }

    pub fn read(name: &str, source: Source, format: FileFormat, clues: &Clues<'_>) -> Result<Vec<Self>, Error> {
        let documents = format.read(&source, clues).map_err(|fault| source.error(fault))?;
        let source = Arc::new(source);
        documents.into_iter().map(|document| Self::new(name, Arc::clone(&source), document)).collect()
    }

    /// `name` is the file's.
    fn new(name: &str, source: Arc<Source>, document: Document) -> Result<Self, Error> {
        let folder = folder_of(&source)?;
        let name = document.title.as_ref().map_or_else(|| name.to_owned(), |title| format!("{name}/{title}"));
        Ok(Self { name, source, folder, document })
    }
}

/// The absolute path of the folder that holds the file.
pub(crate) fn folder_of(source: &Source) -> Result<PathBuf, Error> {
    std::path::absolute(source.folder()).map_err(|cause| Error::io("find the working folder", cause))
}

/// The one value in a file of any format that nests, such as a template's data.
pub fn read_data(path: &Path) -> Result<Value, Error> {
    let label = path.to_string_lossy();
    let source = Source::read(path, &label)?;
    // A pipe has no extension.
    let tree = FileFormat::of(path).unwrap_or(FileFormat::Json).parse_tree(&source.text);
    tree.map(Node::into_value).map_err(|fault| source.error(fault))
}
