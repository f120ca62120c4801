//! The programs of the package whose tests are running. A command that names one must get the one that cargo just built.

use std::env::{self, consts::EXE_SUFFIX};
use std::ffi::{OsStr, OsString};
use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use playtable_table::value::Value;
use playtable_table::{format, glob, text};

use crate::ambient;

/// What nextest and cargo put before a binary's name, in the variable that holds its path. Older cargos set none.
const PREFIXES: [&str; 2] = ["NEXTEST_BIN_EXE_", "CARGO_BIN_EXE_"];

static PACKAGE: OnceLock<PathBuf> = OnceLock::new();
static BINARIES: OnceLock<Vec<Binary>> = OnceLock::new();

pub struct Binary {
    name: String,
    path: PathBuf,
    /// Why it must not be run.
    fault: Option<String>,
}

/// A binary as the manifest has it.
struct Target {
    name: String,
    /// From the package's folder.
    source: Option<String>,
    needs_features: bool,
}

impl Binary {
    /// The one of this name, if the package has one.
    pub fn named(name: &OsStr) -> Option<&'static Self> {
        let name = name.to_str()?;
        let name = name.strip_suffix(EXE_SUFFIX).unwrap_or(name);
        all().iter().find(|binary| binary.name == name)
    }

    /// Its program, or why there is none to trust.
    pub fn built(&self) -> Result<&Path, &str> {
        self.fault.as_deref().map_or(Ok(&self.path), Err)
    }
}

/// Says that this program tests the package in that folder. Without this, cargo's variable says which.
pub fn look_in(package: &Path) {
    PACKAGE.get_or_init(|| package.to_owned());
}

/// A `PATH` that leads to the binaries first, for the programs that a command starts in turn.
pub fn search_path() -> Option<OsString> {
    let folder = all().first()?.path.parent()?.to_owned();
    env::join_paths([folder].into_iter().chain(env::split_paths(&env::var_os("PATH").unwrap_or_default()))).ok()
}

fn all() -> &'static [Binary] {
    BINARIES.get_or_init(|| of_package().unwrap_or_default())
}

/// `None`, unless this program is one of cargo's tests.
fn of_package() -> Option<Vec<Binary>> {
    let program = env::current_exe().ok()?;
    let built = program.parent().filter(|folder| folder.ends_with("deps")).and_then(Path::parent);
    let of_cargo = || built.map(|_| env::var_os("CARGO_MANIFEST_DIR").map(PathBuf::from).unwrap_or_default());
    let package = PACKAGE.get().cloned().or_else(of_cargo)?;
    let manifest = format::read_data(&package.join("Cargo.toml")).ok()?;
    let targets = targets(&manifest, &package);

    // Cargo builds no binary for a unit test, whose program is named after the crate that it is in.
    let own_crate = program.file_stem()?.to_str()?.rsplit_once('-').map(|(name, _hash)| name);
    let library = ["lib", "package"].iter().find_map(|table| text_of(manifest.get(table)?, "name"));
    let mut crates = targets.iter().map(|target| &target.name).chain(&library);
    let may_be_unit_test = crates.any(|name| Some(name.replace('-', "_").as_str()) == own_crate);

    let locate = |Target { name, source, needs_features }: Target| {
        let told = PREFIXES.iter().find_map(|prefix| env::var_os(format!("{prefix}{name}")));
        let sources = match told {
            None if may_be_unit_test => glob::files(&package, "src/**/*.rs").unwrap_or_default(),
            // An archive of nextest's keeps no times.
            _ if needs_features && !ambient::is_under_nextest() => {
                source.into_iter().chain(["src/lib.rs".into()]).collect()
            }
            _ => Vec::new(),
        };
        let path = told.map(PathBuf::from).or_else(|| Some(built?.join(format!("{name}{EXE_SUFFIX}"))))?;
        Some(Binary { fault: fault(&path, &package, &sources), name, path })
    };
    Some(targets.into_iter().filter_map(locate).collect())
}

/// `sources` are those that may have changed with no new build.
fn fault(program: &Path, package: &Path, sources: &[String]) -> Option<String> {
    let time = |file: &Path| file.metadata().and_then(|facts| facts.modified()).ok();
    let since = match time(program) {
        None => String::new(),
        built => format!(" since {} changed", sources.iter().find(|source| time(&package.join(source)) > built)?),
    };
    let program = text::path(program);
    Some(format!(
        "cargo has not built {program}{since}; run this from a test in `tests/`, with the features that it needs"
    ))
}

/// The binaries that the manifest lists, and those that cargo finds by where their sources are.
fn targets(manifest: &Value, package: &Path) -> Vec<Target> {
    let about = |key| manifest.get("package")?.get(key);
    let main = about("name").and_then(Value::as_text).map(|name| (name.into_owned(), "src/main.rs".to_owned()));
    let mut found = Vec::from_iter(main.filter(|(_, source)| package.join(source).is_file()));
    for source in ["src/bin/*.rs", "src/bin/*/main.rs"].iter().flat_map(|it| glob::files(package, it)).flatten() {
        let name = source.split('/').nth(2).unwrap_or_default();
        found.push((name.strip_suffix(".rs").unwrap_or(name).to_owned(), source));
    }

    let mut targets = Vec::new();
    for listed in if let Some(Value::List(listed)) = manifest.get("bin") { listed.as_slice() } else { &[] } {
        let (name, path) = (text_of(listed, "name").unwrap_or_default(), text_of(listed, "path"));
        let is_it = |(own, source): &(String, String)| {
            *own == name || path.as_ref().is_some_and(|path| package.join(path) == package.join(source))
        };
        let usual = found.iter().find(|it| is_it(it)).map(|(_, source)| source.clone());
        found.retain(|it| !is_it(it));
        targets.push(Target {
            name,
            source: path.or(usual),
            needs_features: listed.get("required-features").is_some(),
        });
    }
    if about("autobins").and_then(Value::as_bool) != Some(false) {
        targets.extend(found.into_iter().map(|(name, source)| Target {
            name,
            source: Some(source),
            needs_features: false,
        }));
    }
    targets
}

fn text_of(table: &Value, key: &str) -> Option<String> {
    Some(table.get(key)?.as_text()?.into_owned())
}
