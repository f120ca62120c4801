//! The untyped front door, for tables and command lines.

use std::path::PathBuf;

use crate::fields::structured;
use crate::filling::{entries, rules_over_data};
use crate::{
    Dialect, Error, ErrorKind, Limits, Loader, Result, Source, Template, Value, Warning, WarningKind, empty,
    instrumented,
};

/// A page to render, when the dialect and its options are data themselves.
///
/// Options have the names that the dialect's original gives them. Flags and numbers may be given as text, and lists
/// and maps as JSON text, as they are in a CSV cell or on a command line.
///
/// ```
/// use playtable_render::{Request, Source, Value};
///
/// let page = Request::new("html-template".parse()?, Source::File("page.tmpl"))
///     .file("page.tmpl", "<TMPL_VAR sum>")
///     .options(Value::from_iter([("default_escape", "html")]))
///     .data(Value::from_iter([("sum", "1 < 2")]))
///     .render()?;
/// assert_eq!(page, "1 &lt; 2");
/// # Ok::<(), playtable_render::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Request<'a> {
    dialect: Dialect,
    pub(crate) source: Source<'a>,
    pub(crate) loader: Loader,
    pub(crate) options: Value,
    pub(crate) rules: Value,
    pub(crate) data: Value,
}

impl<'a> Request<'a> {
    /// A request with no files, options, rules or data.
    pub fn new(dialect: Dialect, source: Source<'a>) -> Self {
        Self { dialect, source, loader: Loader::new(), options: Value::Null, rules: Value::Null, data: Value::Null }
    }

    /// Takes files and limits from this loader, in place of any given so far.
    pub fn loader(self, loader: Loader) -> Self {
        Self { loader, ..self }
    }

    /// Adds a file in memory. See [`Loader::file`].
    pub fn file(self, name: &str, text: &str) -> Self {
        Self { loader: self.loader.file(name, text), ..self }
    }

    /// Reads other files from this folder. See [`Loader::root`].
    pub fn root(self, folder: impl Into<PathBuf>) -> Self {
        Self { loader: self.loader.root(folder), ..self }
    }

    /// Replaces the default limits.
    pub fn limits(self, limits: Limits) -> Self {
        Self { loader: self.loader.limits(limits), ..self }
    }

    /// The dialect's options, as a map.
    pub fn options(self, options: Value) -> Self {
        Self { options: structured(&options), ..self }
    }

    /// What to do to the page, for the dialects that take rules.
    pub fn rules(self, rules: Value) -> Self {
        Self { rules: structured(&rules), ..self }
    }

    /// The variables, as a map.
    pub fn data(self, data: Value) -> Self {
        Self { data: structured(&data), ..self }
    }

    /// Compiles the template and checks the rules, but not the data.
    pub fn compile(&self) -> Result<Template> {
        let (template, _) = self.dialect.prepare(self)?;
        // These two compile without their rules, which they read at each render.
        match self.dialect {
            _ if self.rules.is_null() => {}
            Dialect::Empty => empty::check_rules(&template, &self.rules)?,
            Dialect::Instrumented => instrumented::check_rules(&self.rules)?,
            _ => {}
        }
        Ok(template)
    }

    /// Compiles the template and renders it.
    pub fn render(&self) -> Result<String> {
        let (template, data) = self.dialect.prepare(self)?;
        template.render(&data)
    }

    /// As [`compile`](Self::compile), with all the likely mistakes that show without data.
    pub fn compile_with_warnings(&self) -> Result<(Template, Vec<Warning>)> {
        let template = self.compile()?;
        let warnings = match self.dialect {
            Dialect::Instrumented => instrumented::load(self)?.markup_warnings()?,
            _ => template.warnings().to_vec(),
        };
        Ok((template, warnings))
    }

    /// As [`render`](Self::render), with the likely mistakes that bear on this page.
    pub fn render_with_warnings(&self) -> Result<(String, Vec<Warning>)> {
        if self.dialect == Dialect::Instrumented {
            return instrumented::load(self)?.render_with_warnings(entries(&rules_over_data(self)?)?);
        }
        let (template, data) = self.dialect.prepare(self)?;
        // A broken include that this page reached would have failed it.
        let warnings = template.warnings().iter().filter(|warning| warning.kind() != WarningKind::BrokenInclude);
        Ok((template.render(&data)?, warnings.cloned().collect()))
    }

    /// For a dialect that takes no rules: ignoring them would hide a mistake.
    pub(crate) fn refuse_rules(&self) -> Result<()> {
        match &self.rules {
            Value::Null => Ok(()),
            Value::List(rules) if rules.is_empty() => Ok(()),
            Value::Map(rules) if rules.is_empty() => Ok(()),
            _ => Err(Error::new(ErrorKind::Rules, format!("`{}` takes no rules; give values as data", self.dialect))),
        }
    }
}
