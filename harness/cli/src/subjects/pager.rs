//! The pager as a subject.

use std::collections::BTreeMap;

use playtable::driver::host::{Call, Parameter, Reply, Unfit, fields_of};
use playtable_render::Value;
use playtable_web::Pager;
use serde::Deserialize;

use super::BuiltIn;

const NAME: &str = "pager";

#[derive(Deserialize)]
#[serde(expecting = "a map with `rows`")]
struct Given {
    options: Option<Value>,
    params: Option<BTreeMap<String, Value>>,
    rows: u64,
}

pub fn subject() -> BuiltIn {
    BuiltIn { name: NAME, fields: fields_of::<Given>(), call: Box::new(paginate) }
}

fn paginate(call: &Call<'_>) -> Reply {
    let given: Given = call.argument(&[Parameter { name: "", type_name: NAME }], 0)?;
    let param = |(name, value): (String, Value)| match value.to_text() {
        Some(text) => Ok((name, text.into_owned())),
        None => Err(Unfit::new(format!("`params.{name}` must be text or a number"))),
    };
    let params = given.params.into_iter().flatten().filter(|(_, value)| !value.is_null());
    let params = params.map(param).collect::<Result<_, _>>()?;
    let paging = Pager::from_options(&given.options.unwrap_or_default())
        .and_then(|pager| Value::from_serialize(&pager.paginate(&params, given.rows)));
    Ok(playtable::__ending!(&paging))
}
