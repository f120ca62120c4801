//! A dialect of the engine as a subject.

use std::collections::BTreeMap;

use playtable::driver::host::{Call, Ending, Parameter, Relevance, Reply, Unfit, fields_of, raise};
use playtable_render::{Dialect, Error, ErrorKind, Request, Source, Value, Warning};
use serde::Deserialize;

use super::BuiltIn;
use crate::render_limits;

#[derive(Deserialize)]
#[serde(expecting = "a map with `template` or `file`")]
struct Given {
    template: Option<String>,
    file: Option<String>,
    files: Option<BTreeMap<String, File>>,
    data: Option<Value>,
    options: Option<Value>,
    rules: Option<Value>,
}

/// The dot of a file's name nests, in a column's header and in a bare TOML key.
#[derive(Deserialize)]
#[serde(untagged, expecting = "a file's text")]
enum File {
    Text(String),
    Dotted(BTreeMap<String, File>),
}

pub fn subject(dialect: Dialect) -> BuiltIn {
    BuiltIn { name: dialect.name(), fields: fields_of::<Given>(), call: Box::new(move |call| render(dialect, call)) }
}

fn render(dialect: Dialect, call: &Call<'_>) -> Reply {
    let given: Given = call.argument(&[Parameter { name: "", type_name: dialect.name() }], 0)?;
    let source = match (&given.template, &given.file) {
        (Some(template), None) => Source::Inline(template),
        (None, Some(file)) => Source::File(file),
        (Some(_), Some(_)) => return Err(Unfit::new("give `template` or `file`, not both")),
        // An empty cell reads as no value, and may be an empty template.
        (None, None) if call.has_field("template") => Source::Inline(""),
        (None, None) => return Err(Unfit::new("give the `template` itself, or the name of its `file`")),
    };
    let limits = match render_limits::from_environment() {
        Ok(limits) => limits,
        Err(error) => return Ok(Ending::Refused(error.to_string())),
    };
    let request = Request::new(dialect, source).root(call.folder).limits(limits);
    let request = given.files.iter().flatten().fold(request, |request, (name, file)| add_file(request, name, file));
    let [data, options, rules] = [given.data, given.options, given.rules].map(|value| value.unwrap_or(Value::Null));
    Ok(match request.data(data).options(options).rules(rules).render_with_warnings() {
        Ok((page, warnings)) => {
            warnings.iter().for_each(pass_on);
            Ending::Returned(playtable_table::value::Value::Text(page))
        }
        Err(error) => {
            given.file.iter().for_each(|file| doubt_if_missing(file, &error));
            Ending::Failed(render_limits::explain(&error))
        }
    })
}

/// The text is its own topic, so each mistake is one warning however many rows render it.
fn pass_on(warning: &Warning) {
    let place = warning.location().map(|place| format!("{place}: ")).unwrap_or_default();
    let text = format!("{place}{}", warning.message());
    raise(Relevance::Always, &text, &text);
}

/// A missing include is named at some place in a template, and a missing element is no file.
fn doubt_if_missing(file: &str, error: &Error) {
    let names_file = error.message().contains(&format!("`{}", file.split('#').next().unwrap_or(file)));
    if error.kind() == ErrorKind::NotFound && error.location().is_none() && names_file {
        let message = format!(
            "`error = true` is met only because the row's own template, `{file}`, is missing; mend its name, or give \
             a part of the message, such as `error = \"cannot find\"`"
        );
        raise(Relevance::AnyErrorWillDo, &format!("missing template {file}"), &message);
    }
}

fn add_file<'a>(request: Request<'a>, name: &str, file: &File) -> Request<'a> {
    match file {
        File::Text(text) => request.file(name, text),
        File::Dotted(parts) => {
            parts.iter().fold(request, |request, (part, file)| add_file(request, &format!("{name}.{part}"), file))
        }
    }
}
