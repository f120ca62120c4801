//! The one loader: where files come from, and the way in for every dialect's compiler.

mod cache;
mod charset;
mod disk_cache;
mod files;
pub mod path;
mod storage;

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::Arc;

use cache::{Entry, Key, MemoryCache};
pub use charset::Charset;
use disk_cache::DiskCache;
pub use files::{Files, Found, not_found};
use serde::Serialize;
pub use storage::Content;

use crate::program::Builder;
use crate::{Dialect, Error, ErrorKind, Limits, Result, Source, Template};

/// Where templates and the files they include are read from: memory first, then a folder.
///
/// A template can reach only files under the root, and under the search folders that its dialect's options name.
/// A path that leaves them, by `..` or by a link, is an error. With no root, the disk is never read.
///
/// ```
/// use playtable_render::{Loader, Source, html_template::Options};
///
/// let loader = Loader::new().root("templates").file("page.tmpl", "Hello, <TMPL_VAR who>!");
/// let template = Options::new().compile(&loader, Source::File("page.tmpl"))?;
/// # Ok::<(), playtable_render::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Loader {
    memory: Arc<BTreeMap<String, Content>>,
    root: Option<PathBuf>,
    limits: Limits,
    memory_cache: Option<Arc<MemoryCache>>,
    disk_cache: Option<DiskCache>,
    cache_only: bool,
}

impl Loader {
    /// A loader with no files.
    pub fn new() -> Self {
        Self::default()
    }

    /// Reads files from this folder.
    pub fn root(self, folder: impl Into<PathBuf>) -> Self {
        Self { root: Some(folder.into()), ..self }
    }

    /// Adds a file in memory, which hides one of the same name under the root. Folders are separated by `/`.
    pub fn file(self, name: &str, text: &str) -> Self {
        self.with_content(name, Content::Text(text.into()))
    }

    /// As [`file`](Self::file), but it is decoded as a file on disk would be, by the dialect's options.
    pub fn encoded_file(self, name: &str, bytes: impl Into<Vec<u8>>) -> Self {
        self.with_content(name, Content::Bytes(bytes.into()))
    }

    fn with_content(mut self, name: &str, content: Content) -> Self {
        Arc::make_mut(&mut self.memory).insert(path::join("", name), content);
        self
    }

    /// Replaces the default limits, for compiling and for the templates that come of it.
    pub fn limits(self, limits: Limits) -> Self {
        Self { limits, ..self }
    }

    /// Keeps up to this many compiled templates, shared with this loader's clones.
    ///
    /// Compiling one again reads its files but does not parse them, unless one has changed, appeared or gone.
    pub fn memory_cache(self, templates: usize) -> Self {
        Self { memory_cache: Some(Arc::new(MemoryCache::new(templates))), ..self }
    }

    /// Keeps compiled templates in this folder, for other processes too. It is made when first needed.
    ///
    /// An entry that is stale, damaged or from another version is compiled afresh, and one that cannot be written is
    /// done without. Past [`Limits::cache_size`], the entries that have gone unused longest are deleted. Only those who
    /// may change the templates should be able to write here.
    pub fn disk_cache(self, folder: impl Into<PathBuf>) -> Self {
        Self { disk_cache: Some(DiskCache::Folder { folder: folder.into(), room: Arc::default() }), ..self }
    }

    /// As [`disk_cache`](Self::disk_cache), for a dialect that names each template's file itself.
    pub(crate) fn cache_file(self, file: impl Into<PathBuf>) -> Self {
        Self { disk_cache: Some(DiskCache::File(file.into())), ..self }
    }

    /// For compiling ahead, with no data: it becomes an error if a compiled template cannot be put in a cache.
    pub fn cache_only(self) -> Self {
        Self { cache_only: true, ..self }
    }

    /// For reading files outside [`compile`](Self::compile).
    pub(crate) fn files(&self) -> Files<'_> {
        Files::new(self)
    }

    /// Compiles a template with `lower`.
    ///
    /// The result may be cached, so it must depend only on the source, on what `lower` reads through its `Files`, and
    /// on `settings`: the dialect's options, and any rules that it compiles in.
    pub(crate) fn compile(
        &self,
        dialect: Dialect,
        settings: &impl Serialize,
        source: Source,
        lower: impl FnOnce(&Files, &mut Builder) -> Result<()>,
    ) -> Result<Template> {
        let build = |files: &Files| {
            let mut builder = Builder::new(&self.limits);
            lower(files, &mut builder).map(|()| builder.finish())
        };
        let files = self.files();
        let key = match self.cache_key(dialect, settings, source) {
            Some(Ok(key)) => key,
            Some(Err(error)) if self.cache_only => return Err(error),
            _ => return build(&files),
        };
        let in_memory = self.memory_cache.as_ref().and_then(|cache| cache.get(&key, &files));
        if let Some(entry) = in_memory.filter(|_| !self.cache_only) {
            return Ok(entry.template.clone());
        }
        let entry = match self.disk_cache.as_ref().and_then(|cache| cache.get(&key, &files)) {
            Some(entry) => entry,
            None => {
                let entry = Entry { template: build(&files)?, dependencies: files.into_dependencies() };
                match self.disk_cache.as_ref().map(|cache| cache.put(&key, &entry, &self.limits)) {
                    Some(Err(error)) if self.cache_only => return Err(error),
                    _ => Arc::new(entry),
                }
            }
        };
        if let Some(cache) = &self.memory_cache {
            cache.put(key, entry.clone());
        }
        Ok(entry.template.clone())
    }

    /// None if nothing is to be cached.
    fn cache_key(&self, dialect: Dialect, settings: &impl Serialize, source: Source) -> Option<Result<Key>> {
        if self.memory_cache.is_some() || self.disk_cache.is_some() {
            return Some(Key::new(dialect, settings, source, &self.limits));
        }
        self.cache_only.then(|| Err(Error::new(ErrorKind::Options, "`cache_only` needs a cache; give the loader one")))
    }
}
