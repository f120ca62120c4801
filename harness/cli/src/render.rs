//! `playtable render`.

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::Args;
use playtable::__private::{self as harness, complain, print, read_data, usage_error};
use playtable::Error;
use playtable_render::{Dialect, Request, Source, Value};
use serde::Deserialize;

/// Render a template to standard output
#[derive(Args)]
#[command(after_help = "Example:\n  playtable render page.tmpl --data page.json --option default_escape=html")]
pub struct Render {
    /// The template's file
    template: PathBuf,

    /// The template's dialect
    #[arg(long, value_name = "NAME", default_value = "html-template")]
    dialect: Dialect,

    /// The variables, as JSON or TOML
    #[arg(long, value_name = "FILE")]
    data: Option<PathBuf>,

    /// What to do to the page, for the dialects that take rules
    #[arg(long, value_name = "FILE")]
    rules: Option<PathBuf>,

    /// One of the dialect's options; may be repeated
    #[arg(long, value_name = "KEY=VALUE")]
    option: Vec<String>,
}

impl Render {
    pub fn carry_out(self) -> ExitCode {
        self.render().and_then(|page| print(&page)).map_or_else(|error| complain(&[error]), |()| ExitCode::SUCCESS)
    }

    fn render(&self) -> Result<String, Error> {
        let source = harness::Source::read(&self.template, &self.template.to_string_lossy())?;
        let name = self.template.file_name().unwrap_or_default().to_string_lossy();
        let options = self.option.iter().map(|option| {
            option.split_once('=').ok_or_else(|| usage_error(format!("write `--option {option}=VALUE`")))
        });
        let request = Request::new(self.dialect, Source::File(&name)).root(source.folder()).file(&name, source.text());
        let request = request
            .options(options.collect::<Result<_, _>>()?)
            .data(read(self.data.as_deref())?)
            .rules(read(self.rules.as_deref())?);
        request.render().map_err(|error| usage_error(format!("{error:#}")))
    }
}

fn read(file: Option<&Path>) -> Result<Value, Error> {
    let Some(file) = file else { return Ok(Value::Null) };
    Value::deserialize(&read_data(file)?).map_err(|cause| usage_error(format!("{}: {cause}", file.display())))
}
