//! Templates written for Perl's Petal 2.26: TAL, METAL, includes, translation, and the modifiers of Petal::Utils.
//!
//! ```
//! use playtable_render::tal::{Format, Options};
//! use playtable_render::{Loader, Source};
//!
//! let source = Source::Inline(r#"<p petal:repeat="tag tags">${uc: tag}<br/></p>"#);
//! let template = Options::new().output(Format::Html).compile(&Loader::new(), source)?;
//! let page = template.render(&serde_json::json!({ "tags": ["a", "b&c"] }))?;
//! assert_eq!(page, "<p>A<br /></p><p>B&amp;C<br /></p>");
//! # Ok::<(), playtable_render::Error>(())
//! ```
//!
//! A path steps into an [`Object`](crate::Object) as it does into a map, and its later words are the arguments of its
//! last step: `user/greet 'Jack' --x other/path`.

mod expression;
mod language;
mod library;
mod lower;
mod modifiers;
mod options;
mod read;
mod translation;
mod untyped;

pub use expression::Scope;
pub(crate) use expression::{Assign, LoopFact, OwnCall, Refusal, TranslatedString, Variables, Walk};
pub(crate) use modifiers::Apply;
pub use modifiers::{Modifier, ModifierSet};
pub use options::{Format, Options};
pub(crate) use translation::TranslatePage;
pub use translation::Translator;

use crate::{Error, ErrorKind, Loader, Request, Result, Source, Template, Value};

/// Compiles a template that includes no files, with the default options.
pub fn compile(template: &str) -> Result<Template> {
    Options::new().compile(&Loader::new(), Source::Inline(template))
}

pub(crate) fn prepare(request: &Request) -> Result<(Template, Value)> {
    request.refuse_rules()?;
    let options = Options::read(&request.options)?.modifiers(ModifierSet::All);
    let options = options.methods_in_data(expression::answers::has_methods(&request.data));
    Ok((options.compile(&request.loader, request.source)?, request.data.clone()))
}

fn syntax(message: impl Into<String>) -> Error {
    Error::new(ErrorKind::Syntax, message)
}

fn bad_data(message: impl Into<String>) -> Error {
    Error::new(ErrorKind::Data, message)
}
