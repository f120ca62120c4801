//! The options, and how they find a file.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::{PoisonError, RwLock};

use serde::Serialize;

use super::Page;
use crate::fields::Fields;
use crate::loader::{Charset, Files, not_found, path};
use crate::source::SourceFile;
use crate::value::Host;
use crate::{ErrorKind, Loader, Result, Source, Template, Value};

pub type Filter = dyn Fn(&str, &mut BTreeMap<String, String>) + Send + Sync;

/// The `path` and `cachepath` that new options start with.
static PROCESS_WIDE: RwLock<(String, Option<PathBuf>)> = RwLock::new((String::new(), None));

/// How to find and compile a page. Names and defaults are the original's.
#[derive(Clone, Debug, Serialize)]
pub struct Options {
    pub(super) path: String,
    page_type: String,
    default_type: String,
    extension: String,
    pub(super) replace_name: String,
    pub(super) content_tag: String,
    pub(super) filter: Option<Host<Filter>>,
    /// Whether the main file is named directly, and not searched for.
    direct: bool,
    #[serde(skip)]
    cachepath: Option<PathBuf>,
}

impl Default for Options {
    fn default() -> Self {
        let (path, cachepath) = PROCESS_WIDE.read().unwrap_or_else(PoisonError::into_inner).clone();
        Self {
            path,
            page_type: String::new(),
            default_type: String::new(),
            extension: ".html".to_owned(),
            replace_name: "home".to_owned(),
            content_tag: "body".to_owned(),
            filter: None,
            direct: false,
            cachepath,
        }
    }
}

impl Options {
    /// The defaults.
    pub fn new() -> Self {
        Self::default()
    }

    /// The folder of the templates, from the loader's root. Default: the root.
    pub fn path(self, folder: impl Into<String>) -> Self {
        Self { path: folder.into(), ..self }
    }

    /// The original's `type`: the subfolder that is searched first, such as a language.
    pub fn page_type(self, subfolder: impl Into<String>) -> Self {
        Self { page_type: subfolder.into(), ..self }
    }

    /// The subfolder that is searched next. The folder itself comes last, or first if there is no type.
    pub fn default_type(self, subfolder: impl Into<String>) -> Self {
        Self { default_type: subfolder.into(), ..self }
    }

    /// What is added to a name that does not end in it. Default: `.html`.
    pub fn extension(self, extension: impl Into<String>) -> Self {
        Self { extension: extension.into(), ..self }
    }

    /// The file that the class word `:replace` draws on. Default: `home`.
    pub fn replace_name(self, name: impl Into<String>) -> Self {
        Self { replace_name: name.into(), ..self }
    }

    /// The element whose content a compiled template renders. Default: `body`.
    pub fn content_tag(self, name: impl Into<String>) -> Self {
        Self { content_tag: name.into(), ..self }
    }

    /// Runs on each start tag while parsing, with its name and attributes, before class words and ids are read.
    ///
    /// The template can still be saved, but it is not cached on disk: nothing there could tell two filters apart.
    pub fn filter(self, filter: impl Fn(&str, &mut BTreeMap<String, String>) + Send + Sync + 'static) -> Self {
        Self { filter: Some(Host::new(Box::new(filter))), ..self }
    }

    /// Keeps each compiled file as `type/name.cxi` in this folder, in place of the loader's disk cache.
    ///
    /// It is used for as long as the options, and the content of every file that went into it, stay the same.
    pub fn cachepath(self, folder: impl Into<PathBuf>) -> Self {
        Self { cachepath: Some(folder.into()), ..self }
    }

    /// Makes this `path` and `cachepath` those that all new options in this process start with.
    ///
    /// ```
    /// use playtable_render::{Loader, Source, instrumented::Options};
    ///
    /// Options::new().path("site").share_paths();
    /// let loader = Loader::new().file("site/index.html", "<p/>");
    /// assert_eq!(Options::new().load(&loader, Source::File("index"))?.filename(), Some("site/index.html"));
    /// # Ok::<(), playtable_render::Error>(())
    /// ```
    pub fn share_paths(&self) {
        *PROCESS_WIDE.write().unwrap_or_else(PoisonError::into_inner) = (self.path.clone(), self.cachepath.clone());
    }

    /// Compiles the content of a page's `content_tag`. Render it with [`Controls`](super::Controls), or with any data
    /// that spells controls as a table's rules do.
    pub fn compile(&self, loader: &Loader, source: Source) -> Result<Template> {
        self.load(loader, source)?.template(&self.content_tag)
    }

    /// Loads a page. A file's name is searched for by path and type.
    pub fn load(&self, loader: &Loader, source: Source) -> Result<Page> {
        Page::load(self.clone(), loader, source)
    }

    /// Loads the file with exactly this name from the loader's root, with no search.
    pub fn load_filename(&self, loader: &Loader, filename: &str) -> Result<Page> {
        Page::load(Self { direct: true, ..self.clone() }, loader, Source::File(filename))
    }

    pub(super) fn open(&self, files: &Files, source: Source) -> Result<SourceFile> {
        match source {
            Source::File(name) if !self.direct => self.find(files, name),
            _ => files.open(source, &[""]),
        }
    }

    pub(super) fn find(&self, files: &Files, name: &str) -> Result<SourceFile> {
        let folders = [&*self.page_type, &self.default_type, ""].map(|subfolder| path::join(&self.path, subfolder));
        let folders = folders.each_ref().map(String::as_str);
        let full_name = format!("{}{}", self.stem(name), self.extension);
        let find = |name| {
            let found = files.find(name, &folders, &folders);
            found.map_err(|error| {
                error.advise(ErrorKind::Forbidden, "; set the option `path` to a folder that holds it")
            })
        };
        let mut found = find(&full_name)?;
        // A name such as `page.xhtml` brings its own extension.
        if found.is_none() && std::path::Path::new(name).extension().is_some() {
            found = find(name)?;
        }
        found.ok_or_else(|| not_found(&full_name, &folders))?.decode(Charset::UTF_8)
    }

    fn stem<'n>(&self, name: &'n str) -> &'n str {
        name.strip_suffix(&self.extension).unwrap_or(name)
    }

    pub(super) fn cache_filename(&self, source: Source) -> Option<PathBuf> {
        let (Source::File(name), Some(folder), None) = (source, &self.cachepath, &self.filter) else { return None };
        // Joined below `/`, no name can climb out of the folder.
        let inside = path::join("/", &format!("{}/{}.cxi", self.page_type, self.stem(name)));
        Some(folder.join(inside.trim_start_matches('/')))
    }

    pub(super) fn read(options: &Value) -> Result<Self> {
        let (mut fields, mut options) = (Fields::options(options)?, Self::new());
        for (key, option) in [
            ("path", &mut options.path),
            ("type", &mut options.page_type),
            ("default_type", &mut options.default_type),
            ("extension", &mut options.extension),
            ("replace_name", &mut options.replace_name),
            ("content_tag", &mut options.content_tag),
        ] {
            if let Some(text) = fields.text(key)?.filter(|text| !text.is_empty()) {
                *option = text;
            }
        }
        fields.finish().map(|()| options)
    }
}
