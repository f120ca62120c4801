//! Bounds on the work that a template and its data can ask for.

use serde::Serialize;

use crate::{Error, ErrorKind, Result};

/// Bounds, set well above real use, past which a template or its data is refused.
///
/// Raising a depth far beyond its default may need a thread with a larger stack.
///
/// ```
/// let mut limits = playtable_render::Limits::default();
/// limits.output_size = 1 << 20;
/// let loader = playtable_render::Loader::new().limits(limits);
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Limits {
    /// How deeply lists and maps nest in the data. Default: 128.
    pub value_depth: usize,
    /// How deeply blocks and elements nest in a template. Default: 256.
    pub template_depth: usize,
    /// How deeply expressions nest. Default: 64.
    pub expression_depth: usize,
    /// How deeply includes and macros nest, whatever a dialect's options allow. Default: 100.
    pub include_depth: usize,
    /// How deeply blocks nest while rendering, through all includes and macros. Default: 400.
    pub render_depth: usize,
    /// The bytes of a template, with each file counted as often as it is included. Default: 32 MiB.
    pub template_size: usize,
    /// The bytes of one rendered page. Default: 128 MiB.
    pub output_size: usize,
    /// The loop passes, branches and calls of one render. Default: 50 million.
    pub passes: usize,
    /// The bytes of one compiled regular expression. Default: 10 MiB.
    pub regex_size: usize,
    /// The bytes of a [disk cache](crate::Loader::disk_cache), past which old entries are deleted. Default: 256 MiB.
    pub cache_size: usize,
}

impl Default for Limits {
    fn default() -> Self {
        Self {
            value_depth: 128,
            template_depth: 256,
            expression_depth: 64,
            include_depth: 100,
            render_depth: 400,
            template_size: 32 << 20,
            output_size: 128 << 20,
            passes: 50_000_000,
            regex_size: 10 << 20,
            cache_size: 256 << 20,
        }
    }
}

/// Names one of the [`Limits`].
#[derive(Clone, Copy, Debug)]
pub enum Limit {
    ValueDepth,
    TemplateDepth,
    ExpressionDepth,
    IncludeDepth,
    RenderDepth,
    TemplateSize,
    OutputSize,
    Passes,
    RegexSize,
    CacheSize,
}

impl Limits {
    fn describe(&self, limit: Limit) -> (usize, &'static str, &'static str) {
        match limit {
            Limit::ValueDepth => (self.value_depth, "value_depth", "the data is nested too deeply"),
            Limit::TemplateDepth => (self.template_depth, "template_depth", "the template is nested too deeply"),
            Limit::ExpressionDepth => {
                (self.expression_depth, "expression_depth", "the expression is nested too deeply")
            }
            Limit::IncludeDepth => (self.include_depth, "include_depth", "includes are nested too deeply"),
            Limit::RenderDepth => (self.render_depth, "render_depth", "blocks and includes are nested too deeply"),
            Limit::TemplateSize => (self.template_size, "template_size", "the template has too many bytes"),
            Limit::OutputSize => (self.output_size, "output_size", "the page has too many bytes"),
            Limit::Passes => (self.passes, "passes", "the page takes too many loop passes, branches and calls"),
            Limit::RegexSize => (self.regex_size, "regex_size", "the regular expression is too large"),
            Limit::CacheSize => (self.cache_size, "cache_size", "the compiled template is too large for the cache"),
        }
    }

    /// Refuses an amount that is past the limit.
    #[inline]
    pub(crate) fn check(&self, limit: Limit, amount: usize) -> Result<()> {
        if amount > self.describe(limit).0 { Err(self.passed(limit)) } else { Ok(()) }
    }

    #[cold]
    pub(crate) fn passed(&self, limit: Limit) -> Error {
        let (most, name, what) = self.describe(limit);
        Error::new(ErrorKind::Limit, format!("{what}: the limit `{name}` is {most}; raise it if this is meant"))
    }

    /// Compiles a pattern within `regex_size`. A bad one is an error of the given kind.
    pub(crate) fn regex(&self, pattern: &str, kind: ErrorKind) -> Result<regex::Regex> {
        regex::RegexBuilder::new(pattern).size_limit(self.regex_size).build().map_err(|error| match error {
            regex::Error::CompiledTooBig(_) => self.passed(Limit::RegexSize),
            _ => Error::new(kind, error.to_string()),
        })
    }
}
