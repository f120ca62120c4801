//! The options, under the original's names.

use serde::Serialize;

use super::lower::lower;
use crate::fields::Fields;
use crate::{Dialect, Loader, Result, Source, Template, Value, escape};

/// What a `TMPL_VAR` does to its value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub enum Escape {
    /// Nothing.
    None,
    /// Writes `&`, `<`, `>`, `"` and `'` as references.
    Html,
    /// Writes each UTF-8 byte outside `A-Z a-z 0-9 _ . -` as `%XX`.
    Url,
    /// Makes it fit a quoted string in a script.
    Js,
}

impl Escape {
    pub(super) fn named(name: &str) -> Option<Self> {
        let names = [("none", Self::None), ("html", Self::Html), ("url", Self::Url), ("js", Self::Js)];
        names.into_iter().find(|(known, _)| known.eq_ignore_ascii_case(name)).map(|(_, escape)| escape)
    }

    /// A tag may also say `0` or `1`.
    pub(super) fn in_tag(value: &str) -> Option<Self> {
        match value {
            "0" => Some(Self::None),
            "1" => Some(Self::Html),
            _ => Self::named(value),
        }
    }

    pub(super) fn escaper(self) -> escape::Escape {
        match self {
            Self::None => escape::Escape::None,
            Self::Html => escape::Escape::Html,
            Self::Url => escape::Escape::Url,
            Self::Js => escape::Escape::Js,
        }
    }
}

/// Options of the original that change nothing in a page.
const IGNORED: &[&str] = &[
    "utf8",
    "cache",
    "shared_cache",
    "double_cache",
    "blind_cache",
    "file_cache",
    "file_cache_dir",
    "file_cache_dir_mode",
    "double_file_cache",
    "cache_lazy_vars",
    "cache_lazy_loops",
    "ipc_key",
    "ipc_mode",
    "ipc_segment_size",
    "ipc_max_size",
    "debug",
    "stack_debug",
    "cache_debug",
    "shared_cache_debug",
    "memory_debug",
    "timing",
];

/// Declares each flag once: its field, default, setter and untyped name.
macro_rules! options {
    ($($(#[$doc:meta])* $flag:ident = $default:literal,)*) => {
        /// How to compile a template. Names and defaults are the original's.
        #[derive(Clone, Debug, Serialize)]
        pub struct Options {
            $(pub(super) $flag: bool,)*
            pub(super) default_escape: Escape,
            pub(super) path: Vec<String>,
            pub(super) max_includes: usize,
            pub(super) open_mode: String,
        }

        impl Default for Options {
            fn default() -> Self {
                Self {
                    $($flag: $default,)*
                    default_escape: Escape::None,
                    path: Vec::new(),
                    max_includes: 10,
                    open_mode: String::new(),
                }
            }
        }

        impl Options {
            $($(#[$doc])*
            #[doc = concat!("\n\nDefault: `", $default, "`.")]
            pub fn $flag(self, on: bool) -> Self {
                Self { $flag: on, ..self }
            })*

            fn read_flags(fields: &mut Fields) -> Result<Self> {
                Ok(Self { $($flag: fields.flag(stringify!($flag))?.unwrap_or($default),)* ..Self::default() })
            }
        }
    };
}

options! {
    /// Data that the template has no use for is an error.
    die_on_bad_params = true,
    /// A malformed tag is an error, and not plain text.
    strict = true,
    /// Tags are read exactly as 2.97 reads them, with a [warning](Template::warnings) for each that is mistyped.
    lenient = false,
    /// Names in tags and keys in data must match in letter case.
    case_sensitive = false,
    /// Each row gains `__first__`, `__last__`, `__inner__`, `__outer__`, `__odd__`, `__even__`, `__counter__` and
    /// `__index__`.
    loop_context_vars = false,
    /// A name that is unset in a row is looked up in the enclosing rows, and then in the data.
    global_vars = false,
    /// Includes are not looked for beside the including file.
    search_path_on_include = false,
    /// Any `TMPL_INCLUDE` is an error.
    no_includes = false,
    /// An include that is not found is an error, and not empty.
    die_on_missing_include = true,
    /// `%name%` is a variable, and `die_on_bad_params` is off.
    vanguard_compatibility_mode = false,
}

impl Options {
    /// The defaults.
    pub fn new() -> Self {
        Self::default()
    }

    /// What a `TMPL_VAR` with no `ESCAPE` does. Default: nothing.
    pub fn default_escape(self, default_escape: Escape) -> Self {
        Self { default_escape, ..self }
    }

    /// The folders to search for files, from the loader's root, before the root itself.
    pub fn path(self, folders: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self { path: folders.into_iter().map(Into::into).collect(), ..self }
    }

    /// The greatest depth of files, the main template counting as 1; or 0 for any. Default: 10.
    pub fn max_includes(self, max_includes: usize) -> Self {
        Self { max_includes, ..self }
    }

    /// How files on disk are decoded, in Perl's words: `<:encoding(ISO-8859-7)`, `<:utf8:crlf`. Default: as UTF-8.
    pub fn open_mode(self, mode: impl Into<String>) -> Self {
        Self { open_mode: mode.into(), ..self }
    }

    /// Compiles a template and all that it includes.
    pub fn compile(&self, loader: &Loader, source: Source) -> Result<Template> {
        loader.compile(Dialect::HtmlTemplate, self, source, |files, builder| lower(self, source, files, builder))
    }

    pub(super) fn read(options: &Value) -> Result<Self> {
        let mut fields = Fields::options(options)?;
        let flags = Self::read_flags(&mut fields)?;
        let escape =
            fields.read("default_escape", "`html`, `url`, `js` or `none`", |it| Escape::named(it.as_str()?))?;
        let options = Self {
            default_escape: escape.unwrap_or(flags.default_escape),
            path: fields.texts("path")?.unwrap_or_default(),
            max_includes: fields.count("max_includes")?.unwrap_or(flags.max_includes),
            open_mode: fields.text("open_mode")?.unwrap_or_default(),
            ..flags
        };
        fields.ignore(IGNORED);
        fields.finish().map(|()| options)
    }
}
