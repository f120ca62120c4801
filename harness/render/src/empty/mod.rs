//! Plain HTML with blanks in it: the program sets the title, elements by id, and forms.
//!
//! ```
//! use playtable_render::empty::Page;
//!
//! let blank = Page::new("<title></title><p id=note></p><form><input name='user' value=''></form>")?;
//! let mut page = blank.clone();
//! page.set_title("Log in")?;
//! page.set_text("note", "Q & A")?;
//! page.form_mut()?.set_action("/in").set_value("user", "ann")?;
//! assert_eq!(
//!     page.render()?,
//!     r#"<title>Log in</title><p id=note>Q &amp; A</p><form action="/in"><input name='user' value='ann'></form>"#,
//! );
//! # Ok::<(), playtable_render::Error>(())
//! ```
//!
//! Every byte that nothing changes is kept, and a target that the page lacks is an error.

mod changes;
mod fields;
mod form;
mod outline;
mod page;
mod rules;
mod scan;
mod start_tag;

use std::sync::Arc;

pub use form::{Form, FormMut};
pub use page::Page;
pub(crate) use rules::Rules;

use crate::fields::Fields;
use crate::filling::rules_over_data;
use crate::{Dialect, Loader, Request, Result, Source, Template, Value};

/// Compiles a page, to be rendered with data that spells rules as a table does. [`Page`] is the typed way.
pub fn compile(page: &str) -> Result<Template> {
    compile_from(&Loader::new(), Source::Inline(page))
}

fn compile_from(loader: &Loader, source: Source) -> Result<Template> {
    loader.compile(Dialect::Empty, &(), source, |files, builder| {
        let file = files.open(source, &[""])?;
        let at = builder.source(&file, None)?.at(0);
        builder.push(at, Rules(Arc::new(scan::scan(&file))));
        Ok(())
    })
}

pub(crate) fn prepare(request: &Request) -> Result<(Template, Value)> {
    Fields::options(&request.options)?.finish()?;
    let template = compile_from(&request.loader, request.source)?;
    Ok((template, rules::without_overruled(&rules_over_data(request)?, &request.rules)?))
}

/// Only filling the page shows whether the rules fit it.
pub(crate) fn check_rules(template: &Template, rules: &Value) -> Result<()> {
    template.render(rules).map(drop)
}
