//! Finds a template's files in the base folders, by language, and reads each once.

use std::collections::HashMap;
use std::rc::Rc;

use super::read::Document;
use super::{Options, language};
use crate::error::shorten;
use crate::loader::{Charset, Content, Files, Found, not_found, path};
use crate::program::Builder;
use crate::source::SourceFile;
use crate::{Error, ErrorKind, Result};

const WIDEN: &str = "; set the option `base_dir` to a folder that holds both files";

pub struct Library<'a> {
    options: &'a Options,
    files: &'a Files<'a>,
    bases: Vec<&'a str>,
    /// The codes to try in a folder. None are tried unless a language is set.
    languages: Vec<&'a str>,
    charset: Charset,
    /// By path from the base folders.
    documents: HashMap<String, Result<Rc<Document>>>,
}

impl<'a> Library<'a> {
    pub fn new(options: &'a Options, files: &'a Files<'a>) -> Result<Self> {
        let mut bases: Vec<&str> = options.base_dir.iter().map(String::as_str).collect();
        if bases.is_empty() {
            bases.push("");
        }
        let mut languages = Vec::new();
        for code in options.language.iter().flat_map(|language| [language, &options.default_language]) {
            let untried: Vec<&str> =
                language::fallbacks(code, &['-'])?.into_iter().filter(|it| !languages.contains(it)).collect();
            languages.extend(untried);
        }
        let charset = Charset::named(&options.decode_charset)?;
        Ok(Self { options, files, bases, languages, charset, documents: HashMap::new() })
    }

    /// The file that a path means, when it is written in this folder.
    pub fn open(&mut self, written: &str, folder: &str, builder: &mut Builder) -> Result<Rc<Document>> {
        let name = path::join(if written.starts_with('.') { folder } else { "" }, written.trim_start_matches('/'));
        if path::below(&name, "").is_none() {
            let message =
                format!("`{}` is outside the folders that templates may come from{WIDEN}", shorten(written, 200));
            return Err(Error::new(ErrorKind::Forbidden, message));
        }
        if let Some(known) = self.documents.get(&name) {
            return known.clone();
        }
        let document = self
            .find(&name)
            .and_then(|(file, folder)| Document::read(file, folder, self.options, builder))
            .map(Rc::new);
        self.documents.insert(name, document.clone());
        document
    }

    /// The file, and the folder that its relative paths start from.
    fn find(&self, name: &str) -> Result<(SourceFile, String)> {
        let mut folders = Vec::new();
        for path in self.bases.iter().map(|base| path::join(base, name)) {
            // With a language, a folder in an earlier base hides a file in a later one.
            let is_hidden = !folders.is_empty() && !self.languages.is_empty();
            if let Some(content) = if is_hidden { None } else { self.content(&path)? } {
                return Ok((self.decode(Found { path, content })?, path::folder_of(name)));
            }
            folders.extend(self.files.list(&path, &self.bases)?.map(|names| (path, names)));
        }
        for code in &self.languages {
            for (folder, names) in &folders {
                let is_for_code = |name: &&String| name.strip_prefix(code).is_some_and(|rest| rest.starts_with('.'));
                // Perl's `glob` sorts with no regard to case.
                let first = names.iter().filter(is_for_code).min_by_key(|name| name.to_ascii_lowercase());
                let Some(path) = first.map(|it| path::join(folder, it)) else { continue };
                if let Some(content) = self.content(&path)? {
                    return Ok((self.decode(Found { path, content })?, name.to_owned()));
                }
            }
        }
        let message = match (&folders[..], &self.languages[..]) {
            ([], _) => return Err(not_found(name, &self.bases)),
            (_, []) => format!("`{name}` is a folder; name a file in it, or set `language`"),
            (_, codes) => format!("the folder `{name}` has no file for the language; tried `{}`", codes.join("`, `")),
        };
        Err(Error::new(ErrorKind::NotFound, message))
    }

    fn content(&self, path: &str) -> Result<Option<Content>> {
        self.files.content(path, &self.bases).map_err(|error| error.advise(ErrorKind::Forbidden, WIDEN))
    }

    fn decode(&self, found: Found) -> Result<SourceFile> {
        found
            .decode(self.charset)
            .map_err(|error| error.advise(ErrorKind::Io, ", or name its charset in `decode_charset`"))
    }
}
