//! The `Cargo.toml` that is written for an experiment, and those of the carried library.

use std::path::Path;

use playtable::driver::Flag;
use playtable_table::words::Word;
use toml::{Table, Value, toml};

use super::experiment::Experiment;
use super::project::{Dependency, Project};
use crate::carried;
use crate::files::folder_of;

/// The name of every experiment's crate.
pub const CRATE: &str = "experiment";

const HARNESS: &str = "playtable";
/// The carried crates that an experiment can use, and their folders.
const LIBRARIES: [(&str, &str); 3] =
    [(HARNESS, "harness/core"), ("playtable-render", "harness/render"), ("playtable-web", "harness/web")];
/// The library's features that an experiment gets by mentioning some text.
const FEATURES_BY_TEXT: [(&str, &str); 2] = [(".xlsx\"", "workbooks"), (".ods\"", "workbooks")];

pub fn is_carried(package: &str) -> bool {
    LIBRARIES.iter().any(|(name, _)| *name == package)
}

/// A carried manifest, as it is unpacked.
pub fn for_library(text: &str) -> String {
    let mut manifest = parse(text);
    // Their files are not carried.
    manifest.retain(|key, _| !["test", "bench", "example", "dev-dependencies"].contains(&key));
    manifest.to_string()
}

/// What an experiment's package is made from.
pub struct Manifest<'a> {
    pub package: &'a str,
    pub experiment: &'a Experiment,
    pub project: Option<&'a Project>,
    /// Where the carried library is unpacked.
    pub library: &'a Path,
    pub flags: &'a [(Flag, String)],
}

impl Manifest<'_> {
    pub fn text(&self) -> String {
        let (package, file) = (self.package, self.experiment.path.to_string_lossy().into_owned());
        let mut manifest = toml! {
            [package]
            name = package
            edition = "2024"
            [[bin]]
            name = CRATE
            path = file
            [workspace]
            [profile.dev]
            debug = "line-tables-only"
            [profile.dev.package."*"]
            debug = false
            incremental = false
        };
        // A project's library is edited and debugged too.
        for package in self.project.iter().flat_map(|project| &project.packages) {
            let settings = toml! { debug = "line-tables-only" incremental = true };
            table(&mut manifest["profile"]["dev"]["package"]).insert(package.name.clone(), settings.into());
        }
        manifest.insert("dependencies".to_owned(), self.dependencies().into());
        manifest.insert("patch".to_owned(), self.patches().into());
        manifest.to_string()
    }

    fn dependencies(&self) -> Table {
        // The library needs these anyway. All are always built, so that no later experiment waits for one.
        let mut all = toml! {
            regex = "1"
            serde = { version = "1", features = ["derive"] }
            serde_json = "1"
        };
        all.extend(LIBRARIES.map(|(name, folder)| (name.to_owned(), at(&self.repository().join(folder)))));
        for package in self.project.iter().flat_map(|project| &project.packages) {
            all.insert(package.name.clone(), at(folder_of(&package.manifest_path)));
        }
        for (name, declared) in &self.experiment.dependencies {
            let mut declared = from_folder(declared, self.experiment.folder());
            let names_no_place = ["path", "git", "package"].iter().all(|key| declared.get(key).is_none());
            if let Some(path) = all.get(name).and_then(|known| known.get("path")).filter(|_| names_no_place) {
                table(&mut declared).remove("version");
                table(&mut declared).insert("path".to_owned(), path.clone());
            }
            all.insert(name.clone(), declared);
        }
        if let Value::Array(features) = table(&mut all[HARNESS]).entry("features").or_insert(Value::Array(Vec::new())) {
            features.extend(self.features());
        }
        all
    }

    /// The library's features that this run needs. A flag switches on the feature of its own name, if there is one.
    fn features(&self) -> Vec<Value> {
        let is_given = |flag: &&Flag| {
            self.flags.iter().any(|(given, _)| given == *flag) || std::env::var_os(flag.variable()).is_some()
        };
        let by_flag = Flag::ALL.iter().filter(is_given).map(|flag| flag.word());
        let by_text = FEATURES_BY_TEXT.iter().filter(|(text, _)| self.experiment.mentions(text)).map(|(_, name)| *name);
        let library = parse(carried::text("harness/core/Cargo.toml"));
        by_flag.chain(by_text).filter(|name| library["features"].get(name).is_some()).map(Value::from).collect()
    }

    /// The project's own, and those that keep a second copy of a carried crate out of the program.
    fn patches(&self) -> Table {
        let Some(root) = self.project.map(|project| &project.workspace_root) else { return Table::new() };
        let own = std::fs::read_to_string(root.join("Cargo.toml")).ok().and_then(|text| text.parse::<Table>().ok());
        let mut patches = own.and_then(|mut own| own.remove("patch")?.try_into::<Table>().ok()).unwrap_or_default();
        for (_, patch) in patches.iter_mut().flat_map(|(_, source)| table(source).iter_mut()) {
            *patch = from_folder(patch, root);
        }
        for used in self.shared_with_project() {
            let Some(source) = &used.source else { continue };
            let url = source.strip_prefix("git+").and_then(|url| url.split(['?', '#']).next());
            let source = table(patches.entry(url.unwrap_or("crates-io")).or_insert(Table::new().into()));
            let carried = LIBRARIES.iter().filter(|(name, _)| *name == used.name);
            source.extend(carried.map(|(name, folder)| ((*name).to_owned(), at(&self.repository().join(folder)))));
        }
        patches
    }

    /// Where playtable's crates are. If the project takes them from a checkout, Cargo allows no second copy.
    fn repository(&self) -> &Path {
        let checkout = self.shared_with_project().find_map(|used| used.path.as_ref()?.ancestors().nth(2));
        checkout.filter(|root| LIBRARIES.iter().all(|(_, folder)| root.join(folder).is_dir())).unwrap_or(self.library)
    }

    /// The carried crates that the project's libraries depend on too.
    fn shared_with_project(&self) -> impl Iterator<Item = &Dependency> {
        let all = self.project.into_iter().flat_map(|project| &project.packages).flat_map(|own| &own.dependencies);
        all.filter(|used| used.kind.is_none() && is_carried(&used.name))
    }
}

fn parse(carried: &str) -> Table {
    carried.parse().expect("Cargo read this manifest when it built the binary")
}

/// A dependency on the package in `folder`.
fn at(folder: &Path) -> Value {
    Table::from_iter([("path".to_owned(), folder.to_string_lossy().as_ref().into())]).into()
}

/// The dependency, with its `path`, if it has one, starting from `folder`.
fn from_folder(dependency: &Value, folder: &Path) -> Value {
    let mut dependency = dependency.clone();
    if let Some(Value::String(path)) = dependency.get_mut("path") {
        *path = folder.join(&*path).to_string_lossy().into_owned();
    }
    dependency
}

/// The value as a table. Any other value is short for a table with that `version`.
fn table(value: &mut Value) -> &mut Table {
    if !value.is_table() {
        *value = Table::from_iter([("version".to_owned(), value.clone())]).into();
    }
    value.as_table_mut().expect("it was just made one")
}
