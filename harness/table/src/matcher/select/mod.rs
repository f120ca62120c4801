//! `select`: CSS selectors, and what each must find in a page.

#[cfg(feature = "select")]
mod query;
#[cfg(feature = "select")]
mod wanted;

#[cfg(feature = "select")]
use wanted::read;

use super::MatcherKey;

pub const WORD: &str = "select";

pub const KEYS: &[MatcherKey] = &[MatcherKey { word: WORD, read }];

#[cfg(not(feature = "select"))]
fn read(written: &super::Written<'_>) -> Result<Option<super::Matcher>, crate::source::Fault> {
    let message = "this matcher needs playtable's `select` feature; add `features = [\"select\"]` to it in Cargo.toml";
    Err(written.key_span.fault(message))
}
