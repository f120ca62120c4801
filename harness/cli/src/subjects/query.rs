//! The reader of a request's parameters as a subject.

use playtable::driver::host::{Call, Parameter, Reply, fields_of};
use playtable_web::Request;
use serde::Deserialize;

use super::BuiltIn;

const NAME: &str = "query";

#[derive(Default, Deserialize)]
#[serde(deny_unknown_fields, expecting = "a map with `query_string`, or with `method` and `body`")]
struct Given {
    method: Option<String>,
    query_string: Option<String>,
    content_type: Option<String>,
    body: Option<String>,
}

pub fn subject() -> BuiltIn {
    BuiltIn { name: NAME, fields: fields_of::<Given>(), call: Box::new(parse) }
}

fn parse(call: &Call<'_>) -> Reply {
    let given: Option<Given> = call.argument(&[Parameter { name: "", type_name: NAME }], 0)?;
    let given = given.unwrap_or_default();
    let request = Request::new(given.method.as_deref().unwrap_or("GET"))
        .query_string(given.query_string.unwrap_or_default())
        .content_type(given.content_type.unwrap_or_default());
    let params = request.parse(given.body.unwrap_or_default().as_bytes());
    Ok(playtable::__ending!(&params))
}
