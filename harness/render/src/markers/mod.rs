//! Plain HTML whose only template syntax is comments: `<!-- SLOT -->`, and `<!-- REGION -->...<!-- /REGION -->`.
//!
//! ```
//! use playtable_render::markers::Options;
//! use playtable_render::{Loader, Source};
//!
//! let source = Source::Inline("<h1><!-- TITLE --></h1><!-- ROWS --><!-- EMPTY -->None.<!-- /EMPTY -->");
//! let template = Options::new().raw(["ROWS"]).compile(&Loader::new(), source)?;
//! let page = template.render(&serde_json::json!({ "TITLE": "Q & A", "ROWS": "<hr>", "EMPTY": false }))?;
//! assert_eq!(page, "<h1>Q &amp; A</h1><hr>");
//! # Ok::<(), playtable_render::Error>(())
//! ```
//!
//! A marker counts only if its name is a key of the data. Any other comment is copied, like all other text.

mod lower;
mod marker;
mod pairing;

pub(crate) use marker::Marker;
pub(crate) use pairing::Pairing;
use serde::Serialize;

use crate::fields::Fields;
use crate::{Dialect, Loader, Request, Result, Source, Template, Value};

/// How to compile a page.
#[derive(Clone, Debug, Default, Serialize)]
pub struct Options {
    raw: Vec<String>,
    strict: bool,
}

impl Options {
    /// The defaults: every slot is escaped, and nothing is strict.
    pub fn new() -> Self {
        Self::default()
    }

    /// The slots whose values are trusted markup, inserted with no escaping.
    pub fn raw(self, slots: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self { raw: slots.into_iter().map(Into::into).collect(), ..self }
    }

    /// A marker whose name is not in the data, or a key of the data with no marker, is an error.
    pub fn strict(self, strict: bool) -> Self {
        Self { strict, ..self }
    }

    /// Compiles a page.
    pub fn compile(&self, loader: &Loader, source: Source) -> Result<Template> {
        loader.compile(Dialect::Markers, self, source, |files, builder| {
            lower::lower(self, &files.open(source, &[""])?, builder)
        })
    }

    fn read(options: &Value) -> Result<Self> {
        let mut fields = Fields::options(options)?;
        let raw = fields.texts("raw")?.unwrap_or_default();
        let strict = fields.flag("strict")?.unwrap_or_default();
        fields.finish().map(|()| Self { raw, strict })
    }
}

/// Compiles a page with the default options.
pub fn compile(page: &str) -> Result<Template> {
    Options::new().compile(&Loader::new(), Source::Inline(page))
}

pub(crate) fn prepare(request: &Request) -> Result<(Template, Value)> {
    request.refuse_rules()?;
    let template = Options::read(&request.options)?.compile(&request.loader, request.source)?;
    Ok((template, request.data.clone()))
}
