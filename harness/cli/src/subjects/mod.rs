//! The built-in subjects. They run in workers, as a user's functions do.

mod pager;
mod query;
mod renderer;

use std::sync::LazyLock;

use clap::builder::PossibleValuesParser;
use playtable::driver::host::{Call, Host, Launch, Reply};
use playtable_render::Dialect;
use playtable_table::subject::Signature;

struct BuiltIn {
    name: &'static str,
    /// The fields of its `given`.
    fields: &'static [&'static str],
    call: Box<dyn Fn(&Call<'_>) -> Reply + Send + Sync>,
}

static BUILT_IN: LazyLock<Vec<BuiltIn>> = LazyLock::new(|| {
    Dialect::ALL.iter().copied().map(renderer::subject).chain([pager::subject(), query::subject()]).collect()
});

pub fn names() -> PossibleValuesParser {
    PossibleValuesParser::new(BUILT_IN.iter().map(|subject| subject.name))
}

pub fn host() -> Host {
    let signature = |subject: &BuiltIn| Signature {
        name: subject.name.to_owned(),
        fields: subject.fields.iter().map(|&field| field.to_owned()).collect(),
    };
    Host::new(BUILT_IN.iter().map(signature).collect(), Launch::Main)
}

pub fn call(index: usize, call: &Call<'_>) -> Reply {
    (BUILT_IN[index].call)(call)
}
