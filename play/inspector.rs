//! A CGI script that shows its environment and the request's parameters, in the inspector.html beside it.
//!
//! The environment can hold secrets, so keep this off a public server.

use std::collections::BTreeMap;
use std::process::ExitCode;
use std::{env, io};

use playtable_render::{Loader, Source, Value, markers};
use playtable_web::{Failure, Request, Response, Status, script_folder};

const TEMPLATE: &str = "inspector.html";

fn main() -> ExitCode {
    let request = Request::from_env();
    match page(&request) {
        Ok(page) => Response::new(Status::Ok, page).send(&request),
        Err(failure) => failure.report().send(&request),
    }
}

fn page(request: &Request) -> Result<String, Failure> {
    let unusable = |cause| Failure::new(10, Status::InternalServerError, "Cannot open the template.").because(cause);
    let options = markers::Options::new().raw(["ENV_TABLE", "DATA_TABLE"]);
    let template = options.compile(&Loader::new().root(script_folder()), Source::File(TEMPLATE)).map_err(unusable)?;

    let params = request.read(io::stdin(), Request::DEFAULT_BODY_LIMIT)?;
    let text = |text: std::ffi::OsString| text.to_string_lossy().into_owned();
    let variables: BTreeMap<_, _> = env::vars_os().map(|(name, value)| (text(name), [text(value)])).collect();
    Ok(template.render(&Value::from_iter([
        ("ENV_TABLE", rows(variables.iter().map(|(name, value)| (name.as_str(), value.as_slice())))?),
        ("DATA_TABLE", rows(params.iter())?),
        ("DATA", (!params.is_empty()).into()),
        ("DATA_NOVAL", params.is_empty().into()),
        ("DATA_KEYWORD", params.iter().map(|(name, _)| name).eq(["keywords"]).into()),
    ]))?)
}

/// A table row for each name, with a rule between its values.
fn rows<'a>(entries: impl Iterator<Item = (&'a str, &'a [String])>) -> playtable_render::Result<Value> {
    let plain = markers::compile("<!--TEXT-->")?;
    let escape = |text: &str| plain.render(&Value::from_iter([("TEXT", text)]));
    let row = |(name, values): (&str, &[String])| {
        let values = values.iter().map(|value| escape(value)).collect::<Result<Vec<_>, _>>()?;
        Ok(Value::from(format!("<tr><td>{}</td><td>{}</td></tr>", escape(name)?, values.join("<hr>"))))
    };
    entries.map(row).collect()
}
