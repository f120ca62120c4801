//! One table of a file, as it was read.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::document::Document;
use crate::find::{self, TableFile};
use crate::format::{self, Clues, Format};
use crate::source::{Origin, Source};
use crate::{Error, ErrorKind, shape, walk};

/// One table of a file: the whole of most, one sheet of a workbook.
#[derive(Debug)]
pub struct Sheet {
    /// The first part of its rows' names.
    pub name: String,
    /// The text that its places are in.
    pub source: Arc<Source>,
    /// The absolute path of the folder that holds the file.
    pub folder: PathBuf,
    /// Its keys and rows.
    pub document: Document,
}

impl Sheet {
    /// The file's tables. One that was found by a scan may have none.
    ///
    /// `fields` are those of `given` that the caller's subject takes by name.
    pub fn load(file: &TableFile, fields: &[String]) -> Result<Vec<Self>, Error> {
        Self::load_with(file, &Clues { is_scanned: file.is_scanned, fields, wants_transcripts: false })
    }

    /// As `load`, with all that helps to read it.
    pub fn load_with(file: &TableFile, clues: &Clues<'_>) -> Result<Vec<Self>, Error> {
        if file.is_scanned {
            walk::is_folder(&file.path)?;
        }
        match format::require(&file.path, &file.label)?.load(&file.path, &file.label, clues) {
            Err(error) if file.is_scanned && error.kind() == ErrorKind::NotATable => Ok(Vec::new()),
            tables => Self::name_all(&file.name, tables?),
        }
    }

    /// As if `text` were the content of the file `path`.
    pub fn parse(path: &Path, text: &str) -> Result<Vec<Self>, Error> {
        let label = crate::text::path(path).into_owned();
        let format = format::require(path, &label)?;
        let text = text.strip_prefix('\u{FEFF}').unwrap_or(text).to_owned();
        let name = find::table_name(path, path.parent().unwrap_or(path));
        Self::read(&name, Source::new(path.to_owned(), label, text, Origin::Memory), format, &Clues::default())
    }

    /// The tables of a text. `name` is its file's.
    pub fn read(name: &str, source: Source, format: &dyn Format, clues: &Clues<'_>) -> Result<Vec<Self>, Error> {
        Self::name_all(name, format.read_source(source, clues)?)
    }

    fn name_all(name: &str, tables: Vec<(Arc<Source>, Document)>) -> Result<Vec<Self>, Error> {
        let sheet = |(source, mut document): (Arc<Source>, Document)| {
            shape::add_rows(&mut document, &source)?;
            let name = document.title.as_ref().map_or_else(|| name.to_owned(), |title| format!("{name}/{title}"));
            Ok(Self { name, folder: folder_of(&source)?, source, document })
        };
        tables.into_iter().map(sheet).collect()
    }
}

/// The absolute path of the folder that holds the file.
pub fn folder_of(source: &Source) -> Result<PathBuf, Error> {
    std::path::absolute(source.folder()).map_err(|cause| Error::io("find the working folder", cause))
}
