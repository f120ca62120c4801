//! `date:` and `us_date:`.

use jiff::Timestamp;
use jiff::tz::TimeZone;

use super::scalar::{leading_integer, number_of, text_of};
use crate::tal::bad_data;
use crate::{Result, Value};

pub fn local_time(seconds: &Value) -> Result<Option<String>> {
    if text_of(seconds)?.is_empty() {
        return Ok(None);
    }
    let whole_seconds = Some(number_of(seconds)?.floor()).filter(|number| number.is_finite());
    let instant = whole_seconds.and_then(|seconds| Timestamp::from_second(seconds as i64).ok());
    let instant = instant.ok_or_else(|| {
        bad_data(format!("needs seconds since 1970, up to the year 9999, not {}", seconds.describe()))
    })?;
    let zone = TimeZone::try_system().unwrap_or(TimeZone::UTC);
    Ok(Some(zone.to_datetime(instant).strftime("%b %e %Y %H:%M:%S").to_string()))
}

/// None if the text holds no date.
pub fn american(text: &str) -> Option<String> {
    const MARKS: [char; 3] = ['-', '/', '|'];
    let parts = if text.contains(MARKS) {
        let mut parts = text.split(MARKS);
        std::array::from_fn(|_| parts.next().unwrap_or_default())
    } else {
        let digits = text.split(|it: char| !it.is_ascii_digit()).find(|digits| digits.len() >= 8)?;
        [&digits[..4], &digits[4..6], &digits[6..8]]
    };
    let [year, month, day] = parts.map(leading_integer);
    // A database's `0000-00-00` is a date, though `n/a` gives the same numbers.
    let has_number = parts.iter().any(|part| part.trim_ascii_start().starts_with(|it: char| it.is_ascii_digit()));
    has_number.then(|| format!("{month:02}/{day:02}/{year:04}"))
}
