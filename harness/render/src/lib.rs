//! One engine for templates in several dialects.
//!
//! ```
//! # #[derive(serde::Serialize)] struct Visitor { name: &'static str }
//! let template = playtable_render::html_template::compile("Hello, <TMPL_VAR name ESCAPE=HTML>!")?;
//! let page = template.render(&Visitor { name: "<Ada>" })?;
//! assert_eq!(page, "Hello, &lt;Ada&gt;!");
//! # Ok::<(), playtable_render::Error>(())
//! ```
//!
//! Each dialect is a module with typed options, and compiles to the same [`Template`]. A [`Loader`] says where files
//! come from. When the dialect and its options are only known at run time, use a [`Request`].

#![forbid(unsafe_code)]

pub mod blitz;
pub mod empty;
pub mod html_template;
pub mod instrumented;
pub mod markers;
pub mod tal;

mod dialect;
mod error;
mod escape;
mod fields;
mod filling;
mod limits;
mod loader;
mod markup;
mod program;
mod request;
mod run;
mod saved;
mod source;
mod template;
mod value;
mod warning;

pub use dialect::Dialect;
pub use error::{Error, ErrorKind, Location, Result};
pub use limits::Limits;
pub use loader::Loader;
pub use request::Request;
pub use saved::Durability;
pub use source::Source;
pub use template::Template;
pub use value::{BigInt, Map, Object, Value};
pub use warning::{Warning, WarningKind};

/// For playtable-web, which is released together with this crate. Not part of the API.
#[doc(hidden)]
pub mod __private {
    pub use crate::escape::Escape;
    pub use crate::fields::Fields;
}

/// Runs the examples in the manual.
#[cfg(doctest)]
mod manual {
    #[doc = include_str!("../../../docs/dialects/blitz.md")]
    struct Blitz;
    #[doc = include_str!("../../../docs/engine.md")]
    struct Engine;
    #[doc = include_str!("../../../docs/dialects/html-template.md")]
    struct HtmlTemplate;
    #[doc = include_str!("../../../docs/dialects/instrumented.md")]
    struct Instrumented;
    #[doc = include_str!("../../../docs/dialects/empty.md")]
    struct Empty;
    #[doc = include_str!("../../../docs/dialects/markers.md")]
    struct Markers;
    #[allow(rustdoc::invalid_codeblock_attributes, reason = "a transcript marks its files with `file=`")]
    #[doc = include_str!("../../../docs/dialects/tal.md")]
    struct Tal;
}
