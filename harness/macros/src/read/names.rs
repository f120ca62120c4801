//! The names that rstest and test-case give to tests. Filters and snapshots depend on them, so they cannot change.

const LONGEST_LABEL: usize = 64;

/// The number of the item at `index`, padded so that `count` of them sort in order.
pub fn numbered(index: usize, count: usize) -> String {
    format!("{:0width$}", index + 1, width = count.to_string().len())
}

/// Source text or a path, as a part of an identifier.
pub fn label(text: &str) -> String {
    let mut label = String::new();
    for c in text.chars() {
        match c {
            '"' | '\'' => label.push_str("__"),
            _ if "(){}[],.:+-*/%^!&|".contains(c) => label.push('_'),
            _ if unicode_ident::is_xid_continue(c) => label.push(c),
            _ => {}
        }
    }
    label
}

/// As `label`, for a value, whose text may be long.
pub fn short_label(text: &str) -> String {
    label(text).chars().take(LONGEST_LABEL).collect()
}

/// Any text in lower case, with one `_` for each run of other characters.
pub fn slug(text: &str) -> String {
    let mut slug = String::new();
    for c in text.chars() {
        if c.is_alphanumeric() && unicode_ident::is_xid_continue(c) {
            slug.push(c.to_ascii_lowercase());
        } else if !slug.ends_with('_') {
            slug.push('_');
        }
    }
    slug
}
