//! Plain HTML, changed by rules that pick elements with CSS selectors, as in Perl's HTML::Blitz.
//!
//! ```
//! use playtable_render::blitz::{self, Rule};
//!
//! let link = Rule::new("a").set_attribute_var("href", "url").replace_inner_var("label");
//! let rules = [Rule::new("ul").add_class(["menu"]), Rule::new("li").repeat_outer("links", [link])];
//! let template = blitz::compile(r##"<ul><li><a href="#">Sample</a></li></ul>"##, rules)?;
//! let page = template.render(&serde_json::json!({ "links": [{ "url": "/faq", "label": "Q & A" }] }))?;
//! assert_eq!(page, r#"<ul class=menu><li><a href="/faq">Q &amp; A</a></li></ul>"#);
//! # Ok::<(), playtable_render::Error>(())
//! ```
//!
//! Selectors are matched when the page is compiled. Data is always text, unless it is a [`Markup`].

mod action;
mod conflict;
mod lower;
mod markup;
mod options;
mod page;
mod raw_text;
mod read;
mod rule;
mod scopes;
mod selector;
mod surroundings;
mod syntax;
mod transform;

pub(crate) use markup::Insert;
pub use markup::Markup;
pub use options::Options;
pub(crate) use raw_text::RawText;
pub use rule::{Rule, Setting};
pub(crate) use surroundings::{Surrounded, Surroundings};
pub use transform::Transform;
pub(crate) use transform::Transformed;

use crate::{Loader, Request, Result, Source, Template, Value};

/// Applies rules to a page, with the default options.
pub fn compile(page: &str, rules: impl IntoIterator<Item = Rule>) -> Result<Template> {
    Options::new().rules(rules).compile(&Loader::new(), Source::Inline(page))
}

pub(crate) fn prepare(request: &Request) -> Result<(Template, Value)> {
    let template = read::compile(&request.loader, request.source, &request.options, &request.rules)?;
    Ok((template, request.data.clone()))
}
