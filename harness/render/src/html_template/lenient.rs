//! Reads one tag as 2.97 does, which finds some meaning in most slips.

use std::sync::LazyLock;

use regex::Regex;

use super::Escape;
use super::tag::{KEYWORDS, Keyword, Tag};

/// The parts stand in a fixed order, each may be missing, and none needs space around it.
static GRAMMAR: LazyLock<Regex> = LazyLock::new(|| {
    let value = |group: &str| format!(r#"(?<{group}>"[^">]*"|'[^'>]*'|[^\s=>]*)"#);
    let default = |slot: &str| format!(r"(?:default\s*=\s*{})?\s*", value(&format!("default_{slot}")));
    let escapes = |side: &str| format!(r#"(?:escape\s*=\s*(?<escape_{side}>["']?(?:0|1|html|url|js|none)["']?))*\s*"#);
    let settings = |side: &str| default(&format!("{side}_1")) + &escapes(side) + &default(&format!("{side}_2"));
    let keywords = KEYWORDS.map(|(name, _)| name).join("|");
    let opening = format!(r"<(?:!--\s*)?(?<closing>/)?(?<keyword>{keywords})\s*");
    let name = format!(r"(?:name\s*=\s*)?{}\s*", value("name"));
    let pattern = format!("(?i)^{opening}{}{name}{}(?:--)?/?>", settings("before"), settings("after"));
    Regex::new(&pattern).expect("the pattern is fixed, and tested")
});

/// The tag that the text starts with. None if 2.97 sees no tag there.
pub fn parse(text: &str) -> Option<Tag<'_>> {
    // No tag reaches past the next `<`, even between quotes.
    let end = memchr::memchr(b'<', text.as_bytes().get(1..)?).map_or(text.len(), |next| next + 1);
    let parts = GRAMMAR.captures(&text[..end])?;
    let first = |groups: &[&str]| groups.iter().find_map(|group| parts.name(group)).map(|found| found.as_str());
    let &(_, keyword) = KEYWORDS.iter().find(|(name, _)| name.eq_ignore_ascii_case(&parts["keyword"]))?;
    // To Perl a bare 0 is no escape at all, so any tag may have it.
    let escape = first(&["escape_before", "escape_after"]).filter(|&escape| keyword == Keyword::Var || escape != "0");
    Some(Tag {
        keyword,
        closing: parts.name("closing").is_some(),
        name: first(&["name"]).map(unquoted),
        escape: escape.and_then(|escape| Escape::in_tag(escape.trim_matches(['"', '\'']))),
        default: first(&["default_before_1", "default_before_2", "default_after_1", "default_after_2"]).map(unquoted),
        length: parts[0].len(),
    })
}

/// A quote with no partner is part of the value.
fn unquoted(value: &str) -> &str {
    let between = |quote| value.strip_prefix(quote)?.strip_suffix(quote).filter(|inside| !inside.contains(quote));
    between('"').or_else(|| between('\'')).unwrap_or(value)
}
