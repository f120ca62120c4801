//! Integers of more than 128 bits. They are only compared and printed, so their digits will do.

use std::collections::BTreeSet;
use std::sync::{Mutex, PoisonError};

/// Each is kept once, and for good, so that a number stays `Copy`.
static KEPT: Mutex<BTreeSet<&str>> = Mutex::new(BTreeSet::new());

/// The text with no plus sign or leading zero, if it is a decimal integer.
pub fn read(text: &str) -> Option<&'static str> {
    let digits = text.strip_prefix(['-', '+']).unwrap_or(text).trim_start_matches('0');
    if digits.is_empty() || !digits.bytes().all(|digit| digit.is_ascii_digit()) {
        return None;
    }
    let plain = [if text.starts_with('-') { "-" } else { "" }, digits].concat();
    let mut kept = KEPT.lock().unwrap_or_else(PoisonError::into_inner);
    let plain = kept.get(plain.as_str()).copied().unwrap_or_else(|| plain.leak());
    kept.insert(plain);
    Some(plain)
}

/// How far apart two decimal integers are. It is rounded only after the subtraction.
pub fn gap(a: &str, b: &str) -> f64 {
    if a.starts_with('-') != b.starts_with('-') {
        return [a, b].iter().map(|text| text.parse().map_or(f64::INFINITY, f64::abs)).sum();
    }
    let mut sizes = [a, b].map(|text| text.trim_start_matches('-').as_bytes());
    sizes.sort_by_key(|digits| (digits.len(), *digits));
    let (mut smaller, mut borrow) = (sizes[0].iter().rev(), 0);
    let mut difference = sizes[1].to_vec();
    for digit in difference.iter_mut().rev() {
        let taken = smaller.next().map_or(0, |digit| digit - b'0') + borrow;
        borrow = u8::from(*digit - b'0' < taken);
        *digit = *digit + 10 * borrow - taken;
    }
    String::from_utf8_lossy(&difference).parse().unwrap_or(f64::INFINITY)
}
