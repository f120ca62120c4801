//! Language codes.

use crate::error::shorten;
use crate::{Error, ErrorKind, Result};

/// The code, and then less its last part each time: `zh-Hant-TW`, `zh-Hant`, `zh`.
///
/// A code becomes part of a path, so one with any odd character is refused.
pub fn fallbacks<'c>(code: &'c str, separators: &[char]) -> Result<Vec<&'c str>> {
    if code.is_empty() || !code.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"-_".contains(&byte)) {
        let message = format!("`{}` is not a language; use letters, digits, `-` and `_`", shorten(code, 80));
        return Err(Error::new(ErrorKind::Options, message));
    }
    let shorter = |code: &&'c str| code.rsplit_once(separators).map(|(start, _)| start).filter(|it| !it.is_empty());
    Ok(std::iter::successors(Some(code), shorter).collect())
}
