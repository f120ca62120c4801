//! `playtable render`.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::Args;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use playtable::Error;
use playtable::driver::{complain, print};
use playtable_render::{Dialect, ErrorKind, Loader, Map, Request, Source, Value};
use playtable_table::format::read_data;
use serde::Deserialize;

use crate::render_limits;

const EXAMPLES: &str = "Examples:
  playtable render page.tmpl --data page.json --option default_escape=html
  playtable render page.html --dialect blitz --rules rules.toml --explain
  playtable render pages/a.tmpl --root site --option path=lib --check";

/// Render a template to standard output
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Render {
    /// The template's file; with --root, its name in there
    template: PathBuf,

    /// The template's dialect
    #[arg(long, value_name = "NAME", default_value = "html-template", value_parser = dialects())]
    dialect: Dialect,

    /// A file of the variables in JSON, TOML or YAML
    #[arg(long, value_name = "FILE")]
    data: Option<PathBuf>,

    /// What to do to the page, for the dialects that take rules
    #[arg(long, value_name = "FILE")]
    rules: Option<PathBuf>,

    /// One of the dialect's options; a repeated key makes a list, and dots in it a map
    #[arg(long, value_name = "KEY=VALUE", value_parser = key_and_value)]
    option: Vec<(String, String)>,

    /// The folder that includes stay in, and that folders in options start from [default: the template's]
    #[arg(long, value_name = "FOLDER")]
    root: Option<PathBuf>,

    /// Keep the compiled template in this folder; with --check, compile it ahead
    #[arg(long, value_name = "FOLDER")]
    cache: Option<PathBuf>,

    /// Print the compiled program with its source lines, and not the page
    #[arg(long, conflicts_with = "check")]
    explain: bool,

    /// Only compile the template, and print nothing if it is sound
    #[arg(long)]
    check: bool,
}

impl Render {
    pub fn carry_out(self) -> ExitCode {
        self.output().and_then(|text| print(&text)).map_or_else(|error| complain(&[error]), |()| ExitCode::SUCCESS)
    }

    fn output(&self) -> Result<String, Error> {
        let options = self.option.iter().try_fold(Map::new(), |map, (key, value)| with_option(map, key, value))?;
        let (root, name) = self.root_and_name(&options);
        let request = Request::new(self.dialect, Source::File(&name))
            .loader(self.loader(root, &name)?)
            .limits(render_limits::from_environment()?)
            .options(options.into())
            .data(read(self.data.as_deref())?)
            .rules(read(self.rules.as_deref())?);
        let output = if self.explain {
            request.compile().map(|template| template.explain())
        } else if self.check {
            request.compile().map(|_| String::new())
        } else {
            request.render()
        };
        output.map_err(|error| match error.kind() {
            ErrorKind::NotFound | ErrorKind::Forbidden => Error::usage(format!(
                "{error}\npaths start from `{}`; choose another folder with --root",
                root.display()
            )),
            _ => Error::usage(render_limits::explain(&error)),
        })
    }

    fn root_and_name(&self, options: &Map) -> (&Path, String) {
        let folder = self.template.parent().filter(|folder| *folder != Path::new(""));
        let root = self.root.as_deref().or(folder).unwrap_or(Path::new("."));
        let name = self.template.strip_prefix(root).unwrap_or(&self.template);
        // This dialect searches its `path` before the root, where it could find another file of the same name.
        let may_be_hidden = self.dialect == Dialect::HtmlTemplate && options.get("path").is_some();
        let exact = std::path::absolute(root.join(name)).ok().filter(|file| may_be_hidden && file.exists());
        (root, exact.as_deref().unwrap_or(name).to_string_lossy().into_owned())
    }

    fn loader(&self, root: &Path, name: &str) -> Result<Loader, Error> {
        let loader = match &self.cache {
            Some(cache) if self.check => Loader::new().root(root).disk_cache(cache).cache_only(),
            Some(cache) => Loader::new().root(root).disk_cache(cache),
            None => Loader::new().root(root),
        };
        // The loader would refuse a pipe, a link that leaves the root, or UTF-16; but this one was asked for by name.
        let path = root.join(name);
        let is_plain_utf8 = || fs::read_to_string(&path).is_ok_and(|text| !text.contains(['\u{FEFF}', '\0']));
        if !path.exists() || path.is_dir() || (path.is_file() && !path.is_symlink() && is_plain_utf8()) {
            return Ok(loader);
        }
        Ok(loader.file(name, playtable_table::source::Source::read(&path, &path.to_string_lossy())?.text()))
    }
}

fn dialects() -> impl TypedValueParser<Value = Dialect> {
    PossibleValuesParser::new(Dialect::ALL.iter().map(|dialect| dialect.name())).try_map(|name| name.parse::<Dialect>())
}

fn key_and_value(option: &str) -> Result<(String, String), String> {
    let (key, value) = option.split_once('=').ok_or_else(|| format!("write `--option {option}=VALUE`"))?;
    Ok((key.to_owned(), value.to_owned()))
}

fn with_option(mut options: Map, key: &str, value: &str) -> Result<Map, Error> {
    let (outer, inner) = key.split_once('.').map_or((key, None), |(outer, inner)| (outer, Some(inner)));
    let nested = |map: &Map, inner: &str| match inner.contains('.') {
        true => Err(Error::usage(format!("the option `{key}` has more than one dot; give its value as JSON"))),
        false => with_option(map.clone(), inner, value).map(Value::from),
    };
    let value = match (options.get(outer), inner) {
        (None, None) => value.into(),
        (None, Some(inner)) => nested(&Map::new(), inner)?,
        (Some(Value::Map(map)), Some(inner)) => nested(map, inner)?,
        (Some(Value::List(earlier)), None) => earlier.iter().cloned().chain([value.into()]).collect(),
        (Some(earlier @ Value::Text(_)), None) => vec![earlier.clone(), value.into()].into(),
        _ => return Err(Error::usage(format!("the option `{outer}` is given both whole and in parts"))),
    };
    options.insert(outer, value);
    Ok(options)
}

fn read(file: Option<&Path>) -> Result<Value, Error> {
    let Some(file) = file else { return Ok(Value::Null) };
    Value::deserialize(&read_data(file)?).map_err(|cause| Error::usage(format!("{}: {cause}", file.display())))
}
