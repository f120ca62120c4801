//! Well-formed XHTML whose elements are changed by `id`, as by Perl's XHTML::Instrumented 0.092.
//!
//! ```
//! use playtable_render::instrumented::{self, Change, Controls, Loop};
//!
//! let template = instrumented::compile(r#"<p><a id="home">x</a><b id="tags.in">@@tag@@</b></p>"#)?;
//! let controls = Controls::new()
//!     .with("home", Change::new().text("Q & A").arg("href", "/"))
//!     .with("tags", Loop::new(["tag"]).row(["new"]).row(["hot"]));
//! assert_eq!(
//!     template.render(&controls)?,
//!     r#"<p><a href="/" id="home">Q &amp; A</a><b id="tags.in.1">new</b><b id="tags.in.2">hot</b></p>"#,
//! );
//! # Ok::<(), playtable_render::Error>(())
//! ```
//!
//! A [`Template`] renders one part of a page, the body unless [`Options`] say otherwise. A [`Page`] renders any part,
//! can be edited, and gives warnings.

mod control;
mod field;
mod form;
mod id;
mod lower;
mod options;
mod page;
mod parse;
mod read;
pub(crate) mod render;
mod tree;
mod warning;

pub use control::{Change, Control, Controls, Loop};
pub use field::{Choice, Field};
pub use form::Form;
pub use options::Options;
pub use page::Page;
pub use tree::Element;

use crate::filling::{entries, rules_over_data};
use crate::{Loader, Request, Result, Source, Template, Value};
pub use crate::{Warning, WarningKind};

/// Compiles a page that draws on no files, with the default options.
pub fn compile(page: &str) -> Result<Template> {
    Options::new().compile(&Loader::new(), Source::Inline(page))
}

pub(crate) fn prepare(request: &Request) -> Result<(Template, Value)> {
    let template = Options::read(&request.options)?.compile(&request.loader, request.source)?;
    Ok((template, rules_over_data(request)?))
}

pub(crate) fn load(request: &Request) -> Result<Page> {
    Options::read(&request.options)?.load(&request.loader, request.source)
}

/// Reads each control. A render would prove more, but may need the data too.
pub(crate) fn check_rules(rules: &Value) -> Result<()> {
    entries(rules)?.iter().try_for_each(|(key, rule)| read::keyed_control(key, rule).map(drop))
}
