//! The pager as a subject.

use std::collections::BTreeMap;

use playtable::__private::{Call, Parameter, Reply, fields_of};
use playtable_render::Value;
use playtable_web::Pager;
use serde::Deserialize;

use super::BuiltIn;

const NAME: &str = "pager";

#[derive(Deserialize)]
#[serde(expecting = "a map with `rows`")]
struct Given {
    options: Option<Value>,
    params: Option<BTreeMap<String, Option<String>>>,
    rows: u64,
}

pub fn subject() -> BuiltIn {
    BuiltIn { name: NAME, fields: fields_of::<Given>(), call: Box::new(paginate) }
}

fn paginate(call: &Call<'_>) -> Reply {
    let given: Given = call.argument(&[Parameter { name: "", type_name: NAME }], 0)?;
    let params = given.params.into_iter().flatten().filter_map(|(name, value)| Some((name, value?))).collect();
    let paging = Pager::from_options(&given.options.unwrap_or_default())
        .and_then(|pager| Value::from_serialize(&pager.paginate(&params, given.rows)));
    Ok(playtable::__ending!(&paging))
}
