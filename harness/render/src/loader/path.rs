//! Paths as templates write them: text, with `/` between folders, from the loader's root. The root itself is `""`.

/// `name` as seen from `folder`, with no `.`, and `..` only at the start. A name that starts with `/` stands alone.
pub fn join(folder: &str, name: &str) -> String {
    let folder = if name.starts_with('/') { "" } else { folder };
    let absolute = name.starts_with('/') || folder.starts_with('/');
    let mut parts = Vec::new();
    for part in folder.split('/').chain(name.split('/')) {
        match part {
            "" | "." => {}
            ".." if parts.last().is_some_and(|last| *last != "..") => parts.truncate(parts.len() - 1),
            ".." if absolute => {}
            _ => parts.push(part),
        }
    }
    format!("{}{}", if absolute { "/" } else { "" }, parts.join("/"))
}

pub fn folder_of(path: &str) -> String {
    join(path, "..")
}

/// What is left of a joined path below a joined folder, if it is in that folder.
pub fn below<'p>(path: &'p str, folder: &str) -> Option<&'p str> {
    let rest = path.strip_prefix(folder)?;
    let rest = if matches!(folder, "" | "/") || rest.is_empty() { rest } else { rest.strip_prefix('/')? };
    (!rest.starts_with('/') && rest.split('/').next() != Some("..")).then_some(rest)
}
