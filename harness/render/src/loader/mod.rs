//! The one loader: where files come from, and the way in for every dialect's compiler.

mod files;
pub mod path;

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::Arc;

pub use files::{Content, Files, not_found};
use serde::Serialize;

use crate::program::Builder;
use crate::{Dialect, Limits, Result, Source, Template};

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
    memory: Arc<BTreeMap<String, Arc<str>>>,
    root: Option<PathBuf>,
    limits: Limits,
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
    pub fn file(mut self, name: &str, text: &str) -> Self {
        Arc::make_mut(&mut self.memory).insert(path::join("", name), text.into());
        self
    }

    /// Replaces the default limits, for compiling and for the templates that come of it.
    pub fn limits(self, limits: Limits) -> Self {
        Self { limits, ..self }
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
        _dialect: Dialect,
        _settings: &impl Serialize,
        _source: Source,
        lower: impl FnOnce(&Files, &mut Builder) -> Result<()>,
    ) -> Result<Template> {
        let mut builder = Builder::new(&self.limits);
        lower(&self.files(), &mut builder)?;
        Ok(builder.finish())
    }
}
