//! The list of dialects.

use std::fmt;
use std::str::FromStr;

use crate::fields::unknown;
use crate::{Error, ErrorKind, Request, Result, Template, Value};

/// Declares each dialect once: its variant, its name, and the module that has its `prepare`.
macro_rules! dialects {
    ($($(#[$doc:meta])* $variant:ident = $name:literal in $module:ident,)*) => {
        /// A template language.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum Dialect {
            $($(#[$doc])* $variant,)*
        }

        impl Dialect {
            /// Every dialect.
            pub const ALL: &[Self] = &[$(Self::$variant),*];

            /// The name used in tables and on the command line.
            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $name,)*
                }
            }

            /// Compiles the request's template, and gives the data to render it with.
            pub(crate) fn prepare(self, request: &Request) -> Result<(Template, Value)> {
                match self {
                    $(Self::$variant => crate::$module::prepare(request),)*
                }
            }
        }
    };
}

dialects! {
    /// Plain HTML and rules with CSS selectors, as in HTML::Blitz: see [`blitz`](crate::blitz).
    Blitz = "blitz" in blitz,
    /// HTML::Template's `<TMPL_VAR>` tags: see [`html_template`](crate::html_template).
    HtmlTemplate = "html-template" in html_template,
    /// XHTML::Instrumented's controls, attached by id: see [`instrumented`](crate::instrumented).
    Instrumented = "instrumented" in instrumented,
    /// Plain HTML with blanks to fill in: see [`empty`](crate::empty).
    Empty = "empty" in empty,
    /// Slots and regions marked by comments: see [`markers`](crate::markers).
    Markers = "markers" in markers,
    /// Petal's TAL and METAL attributes: see [`tal`](crate::tal).
    Tal = "tal" in tal,
}

impl fmt::Display for Dialect {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl FromStr for Dialect {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        let dialects = || Self::ALL.iter().copied();
        dialects()
            .find(|dialect| dialect.name() == name)
            .ok_or_else(|| unknown(ErrorKind::Options, "dialect", name, dialects().map(Self::name)))
    }
}
