//! An experiment's file, and what it says about how to build it.

use std::path::{Path, PathBuf};

use playtable::Error;
use playtable_table::text::{self, unknown};
use toml::{Table, Value};

use crate::files::{cannot, folder_of};

pub struct Experiment {
    /// As it was typed, which is how messages show it.
    pub label: PathBuf,
    /// With its folder's links resolved.
    pub path: PathBuf,
    /// What its `cargo` block declares.
    pub dependencies: Table,
    /// Its lines, less those that are comments.
    code: String,
}

impl Experiment {
    pub fn read(label: &Path, content: &[u8]) -> Result<Self, Error> {
        let folder = playtable_platform::real_path(folder_of(label)).map_err(cannot("find the folder of", label))?;
        let path = folder.join(label.file_name().unwrap_or_default());
        // The compiler says where a file is not UTF-8.
        let text = String::from_utf8_lossy(content);
        let text = text.trim_start_matches('\u{FEFF}');
        let dependencies = dependencies(text)
            .map_err(|(line, message)| Error::usage(format!("{}:{line}: {message}", text::path(label))))?;
        let code: Vec<&str> = text.lines().map(str::trim).filter(|line| !line.starts_with("//")).collect();
        Ok(Self { label: label.to_owned(), path, dependencies, code: code.join("\n") })
    }

    pub fn folder(&self) -> &Path {
        folder_of(&self.path)
    }

    pub fn mentions(&self, text: &str) -> bool {
        self.code.contains(text)
    }

    /// Whether the code starts a path with this crate's name, or has other files that could.
    pub fn may_use(&self, crate_name: &str) -> bool {
        let is_in_name = |c: char| c.is_alphanumeric() || c == '_';
        let is_use = |(start, _): (usize, _)| {
            let (before, after) = (&self.code[..start], &self.code[start + crate_name.len()..]);
            let is_imported = [" use", "\nuse", " crate"].iter().any(|word| before.trim_end().ends_with(word));
            let is_path = after.trim_start().starts_with("::") || is_imported || before == "use ";
            is_path && !before.ends_with(is_in_name) && !after.starts_with(is_in_name)
        };
        let is_module = |line: &str| line.ends_with(';') && line.split_whitespace().any(|word| word == "mod");
        self.code.match_indices(crate_name).any(is_use) || self.code.lines().any(is_module) || self.mentions("include!")
    }
}

/// The `[dependencies]` of the `cargo` block in the file's `//!` comment, or a line and what is wrong with it.
fn dependencies(text: &str) -> Result<Table, (usize, String)> {
    let is_heading = |line: &&str| line.is_empty() || line.starts_with("//") || line.starts_with("#!");
    let heading = text.lines().map(str::trim).take_while(is_heading);
    let mut lines = (1..).zip(heading.map(|line| line.strip_prefix("//!").map_or("", str::trim)));
    let Some((opening, _)) = lines.find(|(_, line)| *line == "```cargo") else { return Ok(Table::new()) };
    let mut block = String::new();
    loop {
        match lines.next() {
            Some((_, "```")) => break,
            Some((_, line)) => block.extend([line, "\n"]),
            None => return Err((opening, "the `cargo` block never ends; close it with a line //! ```".to_owned())),
        }
    }
    let line_at = |offset: usize| opening + 1 + block.bytes().take(offset).filter(|&byte| byte == b'\n').count();
    let mut manifest: Table = block.parse().map_err(|error: toml::de::Error| {
        (line_at(error.span().map_or(0, |span| span.start)), error.message().to_owned())
    })?;
    let declared = manifest.remove("dependencies");
    if let Some(key) = manifest.keys().next() {
        let message = match block.contains(&format!("[{key}")) {
            true => unknown("section", key, ["dependencies"]),
            false => format!("put a line //! [dependencies] above `{key}`"),
        };
        return Err((line_at(block.find(key.as_str()).unwrap_or(0)), message));
    }
    match declared {
        None => Ok(Table::new()),
        Some(Value::Table(declared)) => Ok(declared),
        Some(_) => Err((opening, "write `[dependencies]`, then a line for each crate".to_owned())),
    }
}
