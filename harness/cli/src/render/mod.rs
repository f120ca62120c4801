//! `playtable render`.

mod check;
mod options;
mod scan;
mod site;

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::Args;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use options::key_and_value;
use playtable::Error;
use playtable::driver::{complain, print};
use playtable_render::{Dialect, Loader, Value};
use playtable_table::format::data_in;
use playtable_table::source::Source;
use playtable_table::text;
use serde::Deserialize;
use site::Site;

use crate::render_limits;

const STANDARD_INPUT: &str = "-";

const EXAMPLES: &str = "Examples:
  playtable render page.tmpl --data page.json --option default_escape=html
  playtable render page.html --dialect blitz --rules rules.toml --explain
  playtable render pages/a.tmpl --root site --option path=lib
  playtable render site --check";

/// Render a template to standard output
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Render {
    /// The template's file; with --root, its name in there. With --check, any number of files and folders
    #[arg(required = true, value_name = "TEMPLATE")]
    templates: Vec<PathBuf>,

    /// The template's dialect
    #[arg(long, value_name = "NAME", default_value = "html-template", value_parser = dialects())]
    dialect: Dialect,

    /// A file of the variables in JSON, TOML or YAML; `-` reads JSON from standard input
    #[arg(long, value_name = "FILE")]
    data: Option<PathBuf>,

    /// What to do to the page, for the dialects that take rules
    #[arg(long, value_name = "FILE")]
    rules: Option<PathBuf>,

    /// One of the dialect's options; a repeated key makes a list, and dots in it a map
    #[arg(long, value_name = "KEY=VALUE", value_parser = key_and_value)]
    option: Vec<(String, String)>,

    /// The folder that includes stay in, and that folders in options start from [default: the template's, or the folder that is checked]
    #[arg(long, value_name = "FOLDER")]
    root: Option<PathBuf>,

    /// Keep the compiled template in this folder; with --check, compile it ahead
    #[arg(long, value_name = "FOLDER")]
    cache: Option<PathBuf>,

    /// Print the compiled program with its source lines, and not the page
    #[arg(long, conflicts_with = "check")]
    explain: bool,

    /// Only compile, and report every template that is not sound
    #[arg(long)]
    check: bool,

    /// Exit with 1 if there is a warning
    #[arg(long)]
    deny_warnings: bool,
}

impl Render {
    pub fn carry_out(self) -> ExitCode {
        match self
            .site()
            .and_then(|site| if self.check { check::all(&site, &self.templates) } else { self.show(&site) })
        {
            Ok(warnings) if warnings > 0 && self.deny_warnings => ExitCode::FAILURE,
            Ok(_) => ExitCode::SUCCESS,
            Err(error) => complain(&[error]),
        }
    }

    fn site(&self) -> Result<Site, Error> {
        let limits = render_limits::from_environment()?;
        let loader = match &self.cache {
            Some(cache) if self.check => Loader::new().disk_cache(cache).cache_only(),
            Some(cache) => Loader::new().disk_cache(cache),
            None => Loader::new(),
        };
        if [&self.data, &self.rules].iter().all(|file| file.as_deref() == Some(Path::new(STANDARD_INPUT))) {
            return Err(Error::usage("standard input can hold the data or the rules, but not both"));
        }
        Ok(Site {
            dialect: self.dialect,
            root: self.root.clone(),
            loader: loader.limits(limits),
            limits,
            options: options::gather(&self.option)?,
            data: read(self.data.as_deref())?,
            rules: read(self.rules.as_deref())?,
        })
    }

    /// Prints the page or its program, and gives the number of warnings.
    fn show(&self, site: &Site) -> Result<usize, Error> {
        let [template] = &self.templates[..] else {
            return Err(Error::usage("only one template can be rendered at a time; with --check, there may be more"));
        };
        let page = site.named(template)?;
        let (text, warnings) = match self.explain {
            true => page.request().compile_with_warnings().map(|(template, warnings)| (template.explain(), warnings)),
            false => page.request().render_with_warnings(),
        }
        .map_err(|error| Error::usage(page.explain(&error)))?;
        warnings.iter().for_each(warn);
        if page.is_guessed {
            let path = playtable_table::text::path(&page.path);
            warn(format_args!(
                "{path} is not UTF-8, and was read as Windows-1252; name its charset in `open_mode` or `decode_charset`"
            ));
        }
        print(&text).map(|()| warnings.len() + usize::from(page.is_guessed))
    }
}

fn warn(warning: impl std::fmt::Display) {
    _ = writeln!(io::stderr(), "warning: {warning}");
}

fn dialects() -> impl TypedValueParser<Value = Dialect> {
    PossibleValuesParser::new(Dialect::ALL.iter().map(|dialect| dialect.name())).try_map(|name| name.parse::<Dialect>())
}

fn read(file: Option<&Path>) -> Result<Value, Error> {
    let Some(file) = file else { return Ok(Value::Null) };
    let source =
        if file == Path::new(STANDARD_INPUT) { Source::read_input() } else { Source::read(file, &text::path(file)) }?;
    Value::deserialize(&data_in(&source)?).map_err(|cause| Error::usage(format!("{}: {cause}", source.label)))
}
