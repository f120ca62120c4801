//! A parsed page, any part of which can be rendered or edited.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use super::lower::lower;
use super::parse::{Document, assemble};
use super::tree::{elements, first_mut};
use super::warning::{Warnings, repeated_ids};
use super::{Controls, Element, Options, Warning};
use crate::fields::unknown;
use crate::program::Builder;
use crate::source::SourceFile;
use crate::{Dialect, Error, ErrorKind, Limits, Loader, Map, Result, Source, Template, Value};

/// A page that was [loaded](Options::load) once, to render many times. Each part is compiled when first asked for.
///
/// ```
/// use playtable_render::instrumented::{Controls, Element, Options};
/// use playtable_render::{Loader, Source};
///
/// let source = Source::Inline("<html><head><title>@@title@@</title></head><body>Hi</body></html>");
/// let mut page = Options::new().load(&Loader::new(), source)?;
/// page.tag_mut("head")?.append(Element::new("link").with_attribute("href", "a.css"));
/// let controls = Controls::new().with("title", "Home");
/// assert_eq!(page.head(&controls)?, r#"<title>Home</title><link href="a.css"/>"#);
/// assert_eq!(page.output(&controls)?, "Hi");
/// # Ok::<(), playtable_render::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Page {
    options: Options,
    limits: Limits,
    /// The page's own text, and then that of the files it draws on.
    sources: Vec<SourceFile>,
    is_file: bool,
    cache_filename: Option<PathBuf>,
    /// A page that came from a cache is parsed only if this is needed.
    document: OnceLock<Document>,
    /// By content tag.
    compiled: Arc<Mutex<HashMap<String, Template>>>,
}

impl Page {
    pub(super) fn load(options: Options, loader: &Loader, source: Source) -> Result<Self> {
        let cache_filename = options.cache_filename(source);
        let loader = cache_filename.iter().fold(loader.clone(), |loader, file| loader.cache_file(file));
        let mut document = OnceLock::new();
        let template = loader.compile(Dialect::Instrumented, &options, source, |files, builder| {
            let parsed = assemble(&options, files, &options.open(files, source)?)?;
            lower(&parsed, &options.content_tag, builder)?;
            document = parsed.into();
            Ok(())
        })?;
        Ok(Self {
            limits: *loader.files().limits(),
            sources: template.program.sources.iter().map(|source| source.file.clone()).collect(),
            is_file: matches!(source, Source::File(_)),
            cache_filename,
            document,
            compiled: Arc::new(Mutex::new(HashMap::from([(options.content_tag.clone(), template)]))),
            options,
        })
    }

    /// Renders the content of `body`.
    pub fn output(&self, controls: &Controls) -> Result<String> {
        self.instrument("body", controls)
    }

    /// Renders the content of `head`.
    pub fn head(&self, controls: &Controls) -> Result<String> {
        self.instrument("head", controls)
    }

    /// Renders the content of the first element of this name, or the whole document if there is none.
    pub fn instrument(&self, content_tag: &str, controls: &Controls) -> Result<String> {
        self.template(content_tag)?.render(controls)
    }

    /// What [`instrument`](Self::instrument) renders, to keep or to save. Later edits do not change it.
    pub fn template(&self, content_tag: &str) -> Result<Template> {
        let compiled = || self.compiled.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(template) = compiled().get(content_tag) {
            return Ok(template.clone());
        }
        let mut builder = Builder::new(&self.limits);
        lower(self.document()?, content_tag, &mut builder)?;
        Ok(compiled().entry(content_tag.to_owned()).or_insert(builder.finish()).clone())
    }

    /// What is likely a mistake: in the page, and in rendering its `content_tag` with these controls.
    pub fn warnings(&self, controls: &Controls) -> Result<Vec<Warning>> {
        self.render_with_warnings(controls.0.clone()).map(|(_, warnings)| warnings)
    }

    pub(crate) fn render_with_warnings(&self, mut data: Map) -> Result<(String, Vec<Warning>)> {
        let found = Warnings::default();
        // No id has a dot in its key.
        data.insert(".", Value::opaque(found.clone()));
        let page = self.template(&self.options.content_tag)?.render(&data)?;
        Ok((page, self.markup_warnings()?.into_iter().chain(found.take()).collect()))
    }

    /// The warnings that need no controls.
    pub(crate) fn markup_warnings(&self) -> Result<Vec<Warning>> {
        Ok(repeated_ids(&self.document()?.nodes))
    }

    /// The first element of this name, depth first.
    pub fn tag(&self, name: &str) -> Result<&Element> {
        let all = || self.document().map(|document| elements(&document.nodes));
        match all()?.find(|element| element.name() == name) {
            Some(element) => Ok(element),
            None => Err(no_such_tag(name, all()?)),
        }
    }

    /// Every element of this name, depth first.
    pub fn tags(&self, name: &str) -> Result<Vec<&Element>> {
        Ok(elements(&self.document()?.nodes).filter(|element| element.name() == name).collect())
    }

    /// The first element of this name, to change for all later renders of this page, but not of its clones.
    pub fn tag_mut(&mut self, name: &str) -> Result<&mut Element> {
        self.tag(name)?;
        self.compiled = Arc::default();
        let found = self.document.get_mut().and_then(|document| first_mut(&mut document.nodes, name));
        found.ok_or_else(|| no_such_tag(name, []))
    }

    /// The file that was found, from the loader's root. None for an inline page.
    pub fn filename(&self) -> Option<&str> {
        self.is_file.then(|| &*self.sources[0].name)
    }

    /// The folder of the templates, from the loader's root.
    pub fn path(&self) -> &str {
        &self.options.path
    }

    /// Where the page is cached. None without a [`cachepath`](Options::cachepath), with a filter, or if it is inline.
    pub fn cache_filename(&self) -> Option<&Path> {
        self.cache_filename.as_deref()
    }

    fn document(&self) -> Result<&Document> {
        if let Some(document) = self.document.get() {
            return Ok(document);
        }
        // The files on disk may have changed since the page was loaded.
        let as_loaded = self.sources.iter().fold(Loader::new(), |loader, file| loader.file(&file.name, &file.text));
        let document = assemble(&self.options, &as_loaded.limits(self.limits).files(), &self.sources[0])?;
        Ok(self.document.get_or_init(|| document))
    }
}

fn no_such_tag<'e>(name: &str, present: impl IntoIterator<Item = &'e Element>) -> Error {
    let names: std::collections::BTreeSet<&str> = present.into_iter().map(Element::name).collect();
    unknown(ErrorKind::NotFound, "element", name, names)
}
