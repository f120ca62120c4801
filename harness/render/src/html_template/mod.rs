//! Templates written for Perl's HTML::Template 2.97.
//!
//! ```
//! use playtable_render::html_template::{Escape, Options};
//! use playtable_render::{Loader, Source};
//!
//! let source = Source::Inline("<TMPL_LOOP tags>#<TMPL_VAR name> </TMPL_LOOP>");
//! let template = Options::new().default_escape(Escape::Html).compile(&Loader::new(), source)?;
//! let page = template.render(&serde_json::json!({ "tags": [{ "name": "a" }, { "name": "<b>" }] }))?;
//! assert_eq!(page, "#a #&lt;b&gt; ");
//! # Ok::<(), playtable_render::Error>(())
//! ```

mod context;
mod lenient;
mod lower;
mod open_mode;
mod options;
mod reading;
mod scopes;
mod search;
mod tag;
mod vanguard;

pub(crate) use context::LoopContext;
pub use options::{Escape, Options};

use crate::{Loader, Request, Result, Source, Template, Value};

/// Compiles a template that includes no files, with the default options. As in the original, those escape nothing.
pub fn compile(template: &str) -> Result<Template> {
    Options::new().compile(&Loader::new(), Source::Inline(template))
}

pub(crate) fn prepare(request: &Request) -> Result<(Template, Value)> {
    request.refuse_rules()?;
    let template = Options::read(&request.options)?.compile(&request.loader, request.source)?;
    Ok((template, request.data.clone()))
}
