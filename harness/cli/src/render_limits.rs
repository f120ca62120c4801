//! The engine's limits, as variables can move them.

use playtable_render::{Error, ErrorKind, Limits};
use playtable_table::limits::limit_in;

const PREFIX: &str = "PLAYTABLE_RENDER_";

pub fn from_environment() -> Result<Limits, playtable::Error> {
    let mut limits = Limits::default();
    for (name, limit) in [
        ("VALUE_DEPTH", &mut limits.value_depth),
        ("TEMPLATE_DEPTH", &mut limits.template_depth),
        ("EXPRESSION_DEPTH", &mut limits.expression_depth),
        ("INCLUDE_DEPTH", &mut limits.include_depth),
        ("RENDER_DEPTH", &mut limits.render_depth),
        ("TEMPLATE_SIZE", &mut limits.template_size),
        ("OUTPUT_SIZE", &mut limits.output_size),
        ("PASSES", &mut limits.passes),
        ("REGEX_SIZE", &mut limits.regex_size),
        ("CACHE_SIZE", &mut limits.cache_size),
    ] {
        *limit = limit_in(&format!("{PREFIX}{name}"))?.unwrap_or(*limit);
    }
    Ok(limits)
}

/// The error's text and, if it is about a limit, how to move that.
pub fn explain(error: &Error) -> String {
    match error.kind() {
        ErrorKind::Limit => format!("{error}\na limit is set by its name in capitals, as in {PREFIX}OUTPUT_SIZE=1GiB"),
        _ => error.to_string(),
    }
}
