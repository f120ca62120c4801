//! Users' text inside XML or HTML.

use playtable_table::text;

/// For an element's content. What XML forbids even as a reference, such as ESC, is spelled out.
pub fn content(text: &str) -> String {
    escaped(&text::printable(text))
}

/// For an attribute's value between double quotes, on one line.
pub fn attribute(text: &str) -> String {
    escaped(&text::one_line(text))
}

/// With every character kept, for markup that is itself escaped afterwards.
pub fn escaped(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}
