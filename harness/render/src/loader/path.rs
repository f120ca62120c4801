//! Paths as templates write them: text, with `/` between folders, from the loader's root. The root itself is `""`.

use std::path::is_separator;

/// `name` as seen from `folder`, with no `.`, and `..` only at the start. An absolute name stands alone.
pub fn join(folder: &str, name: &str) -> String {
    let (own_root, name) = split_root(name);
    let (root, folder) = if own_root.is_empty() { split_root(folder) } else { (own_root, "") };
    let mut parts = Vec::new();
    for part in folder.split(is_separator).chain(name.split(is_separator)) {
        match part {
            "" | "." => {}
            ".." if parts.last().is_some_and(|last| *last != "..") => parts.truncate(parts.len() - 1),
            ".." if !root.is_empty() => {}
            _ => parts.push(part),
        }
    }
    root.replace('\\', "/").to_ascii_uppercase() + &parts.join("/")
}

/// What makes the path absolute, such as `/` or `C:\`, and the rest.
fn split_root(path: &str) -> (&str, &str) {
    let path = path.strip_prefix(r"\\?\").filter(|_| cfg!(windows)).unwrap_or(path);
    path.split_at(match path.as_bytes() {
        [b'A'..=b'Z' | b'a'..=b'z', b':', b'/' | b'\\', ..] if cfg!(windows) => 3,
        [b'/' | b'\\', b'/' | b'\\', ..] if cfg!(windows) => 2,
        _ => path.starts_with(is_separator).into(),
    })
}

pub fn folder_of(path: &str) -> String {
    join(path, "..")
}

/// What is left of a joined path below a joined folder, if it is in that folder.
pub fn below<'p>(path: &'p str, folder: &str) -> Option<&'p str> {
    let rest = path.strip_prefix(folder)?;
    let rest = if split_root(folder).1.is_empty() || rest.is_empty() { rest } else { rest.strip_prefix('/')? };
    (split_root(rest).0.is_empty() && rest.split('/').next() != Some("..")).then_some(rest)
}
