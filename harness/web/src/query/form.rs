//! Form text: a query string, or a URL-encoded body.
//!
//! The URL standard's parsers know nothing of `;`, keywords or `%uXXXX`, which CGI.pm reads.

use playtable_render::__private::Escape;

use super::Params;

/// ASCII white space, with the vertical tab that Rust's own list leaves out.
const BLANKS: [char; 6] = [' ', '\t', '\n', '\x0B', '\x0C', '\r'];

pub fn parse(text: &[u8]) -> Params {
    if text.is_empty() {
        return Params::new();
    }
    if memchr::memchr3(b'&', b';', b'=', text).is_none() {
        let words = decode(text).split(BLANKS).filter(|word| !word.is_empty()).map(str::to_owned).collect();
        return Params::only("keywords", words);
    }
    let pieces = text.split(|byte| b"&;".contains(byte)).filter(|piece| !piece.is_empty());
    pieces.map(|piece| split_at_first(b'=', piece)).map(|(name, value)| (decode(name), decode(value))).collect()
}

pub fn encode<'a>(pairs: impl IntoIterator<Item = (&'a str, &'a str)>) -> String {
    let pair = |(name, value)| format!("{}={}", Escape::Url.apply(name), Escape::Url.apply(value));
    pairs.into_iter().map(pair).collect::<Vec<_>>().join("&")
}

/// What stands before and after the separator. With none, nothing stands after.
pub fn split_at_first(separator: u8, text: &[u8]) -> (&[u8], &[u8]) {
    memchr::memchr(separator, text).map_or((text, &[]), |index| (&text[..index], &text[index + 1..]))
}

fn decode(mut text: &[u8]) -> String {
    let mut bytes = Vec::with_capacity(text.len());
    while let Some((&first, rest)) = text.split_first() {
        if let Some(byte) = take_escape(&mut text, b"%", 2) {
            bytes.push(byte as u8);
        } else if let Some(unit) = take_escape(&mut text, b"%u", 4) {
            // A whole run at once, so that surrogates find their partners.
            let units: Vec<u16> = std::iter::successors(Some(unit), |_| take_escape(&mut text, b"%u", 4)).collect();
            bytes.extend(String::from_utf16_lossy(&units).bytes());
        } else {
            bytes.push(if first == b'+' { b' ' } else { first });
            text = rest;
        }
    }
    String::from_utf8_lossy(&bytes).into_owned()
}

/// Takes `prefix` and that many hex digits from the start of `text`, if they are there.
fn take_escape(text: &mut &[u8], prefix: &[u8], length: usize) -> Option<u16> {
    let (digits, rest) = text.strip_prefix(prefix)?.split_at_checked(length)?;
    let number =
        digits.iter().try_fold(0, |number, &digit| Some(number << 4 | char::from(digit).to_digit(16)? as u16))?;
    *text = rest;
    Some(number)
}
