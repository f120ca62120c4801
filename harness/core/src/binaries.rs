//! The programs of the package whose tests are running. A command that names one must get the one that cargo just built.

use std::env::{self, consts::EXE_SUFFIX};
use std::ffi::{OsStr, OsString};
use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use playtable_table::format;
use playtable_table::value::Value;

/// What cargo and nextest put before a binary's name, in the variable that holds its path.
const PREFIXES: [&str; 2] = ["NEXTEST_BIN_EXE_", "CARGO_BIN_EXE_"];

static BINARIES: OnceLock<Vec<(String, PathBuf)>> = OnceLock::new();

/// The built program of this name, which may be missing if the package has such a binary.
pub fn path_of(name: &OsStr) -> Option<&'static Path> {
    let name = name.to_str()?;
    let name = name.strip_suffix(EXE_SUFFIX).unwrap_or(name);
    all().iter().find(|(own, _)| own == name).map(|(_, path)| path.as_path())
}

/// A `PATH` that leads to the binaries first, for the programs that a command starts in turn.
pub fn search_path() -> Option<OsString> {
    let folder = all().first()?.1.parent()?.to_owned();
    env::join_paths([folder].into_iter().chain(env::split_paths(&env::var_os("PATH").unwrap_or_default()))).ok()
}

fn all() -> &'static [(String, PathBuf)] {
    BINARIES.get_or_init(|| of_package(&env::var_os("CARGO_MANIFEST_DIR").map(PathBuf::from).unwrap_or_default()))
}

/// None, unless this program is one of cargo's tests.
fn of_package(package: &Path) -> Vec<(String, PathBuf)> {
    let program = env::current_exe().unwrap_or_default();
    let Some(built) = program.parent().filter(|folder| folder.ends_with("deps")).and_then(Path::parent) else {
        return Vec::new();
    };
    let locate = |name: String| {
        let told = PREFIXES.iter().find_map(|prefix| env::var_os(format!("{prefix}{name}")));
        let path = told.map_or_else(|| built.join(format!("{name}{EXE_SUFFIX}")), PathBuf::from);
        (name, path)
    };
    names(package).into_iter().map(locate).collect()
}

/// The binaries that the manifest lists, and those that cargo finds by where their sources are.
fn names(package: &Path) -> Vec<String> {
    let Ok(manifest) = format::read_data(&package.join("Cargo.toml")) else { return Vec::new() };
    let text = |table: &Value, key| Some(table.get(key)?.as_text()?.into_owned());
    let listed = if let Some(Value::List(listed)) = manifest.get("bin") { listed.as_slice() } else { &[] };
    let mut names: Vec<String> = listed.iter().filter_map(|binary| text(binary, "name")).collect();
    let Some(about) = manifest.get("package") else { return names };
    if about.get("autobins").and_then(Value::as_bool) == Some(false) {
        return names;
    }
    let mut found = Vec::from_iter(text(about, "name").map(|name| (name, package.join("src/main.rs"))));
    for entry in package.join("src/bin").read_dir().into_iter().flatten().flatten() {
        let name = entry.file_name().to_string_lossy().into_owned();
        found.push(match name.strip_suffix(".rs") {
            Some(name) => (name.to_owned(), entry.path()),
            None => (name, entry.path().join("main.rs")),
        });
    }
    let is_listed =
        |source: &Path| listed.iter().any(|it| text(it, "path").is_some_and(|path| package.join(path) == source));
    names.extend(found.into_iter().filter(|(_, source)| source.is_file() && !is_listed(source)).map(|(name, _)| name));
    names
}
