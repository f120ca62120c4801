//! The files that the binary carries. `build.rs` chooses them.

/// Each file's name and content. The library's are named by their paths in the repository.
pub const FILES: &[(&str, &[u8])] = include!(concat!(env!("OUT_DIR"), "/carried.rs"));

/// The text of a file that is carried.
pub fn text(path: &str) -> &'static str {
    let content = FILES.iter().find(|(name, _)| *name == path).and_then(|(_, bytes)| str::from_utf8(bytes).ok());
    content.unwrap_or_else(|| panic!("build.rs does not carry {path}"))
}
