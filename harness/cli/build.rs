//! Puts the library's sources, the pinned versions and the templates into the binary, for `play` and `new`.
//!
//! In a checkout, the library is every library crate beside this one. A published package holds none of them, but Cargo
//! has unpacked them all before it runs this. Either way they are carried under the paths that they have in a checkout.

use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::{env, fs};

const HARNESS: &str = "playtable";
/// What Cargo builds a crate from, besides its manifest.
const SOURCES: [&str; 2] = ["build.rs", "src"];

fn main() {
    let package = PathBuf::from(env::var_os("CARGO_MANIFEST_DIR").expect("cargo runs this"));
    let mut carried = Carried::default();
    carried.add("templates", &package.join("templates"));
    // Packaging fills in what a manifest inherits.
    if read(&package.join("Cargo.toml")).contains("version.workspace") {
        carried.add_checkout(&package.join("../.."));
    } else {
        carried.add_packages(&package);
    }
    let out = PathBuf::from(env::var_os("OUT_DIR").expect("cargo runs this"));
    fs::write(out.join("carried.rs"), format!("&[\n{}]", carried.entries)).expect("OUT_DIR can be written");
}

/// Each file's name and content, as Rust.
#[derive(Default)]
struct Carried {
    entries: String,
}

impl Carried {
    fn add_checkout(&mut self, root: &Path) {
        // A new crate changes the lock file, and so is noticed.
        for name in ["Cargo.toml", "Cargo.lock"] {
            self.add(name, &root.join(name));
        }
        for name in children(&root.join("harness")).iter().map(|child| format!("harness/{child}")) {
            let (folder, manifest) = (root.join(&name), root.join(&name).join("Cargo.toml"));
            if folder.join("src/lib.rs").exists() && !has_line(&read(&manifest), "publish = false") {
                self.add(&format!("{name}/Cargo.toml"), &manifest);
                self.add_sources(&name, &folder);
            }
        }
    }

    fn add_packages(&mut self, package: &Path) {
        self.add("Cargo.lock", &package.join("Cargo.lock"));
        let lock_file = read(&package.join("Cargo.lock"));
        let libraries: Vec<Library> = lock_file.split("[[package]]").filter_map(Library::pinned_by).collect();
        for library in &libraries {
            let (name, folder) = (format!("harness/{}", library.folder_name()), library.unpacked_near(package));
            // Packaging also takes out the paths by which the crates find each other.
            let manifest = libraries.iter().fold(read(&folder.join("Cargo.toml")), |manifest, used| {
                let heading = format!("dependencies.{}]\n", used.name);
                manifest.replace(&heading, &format!("{heading}path = \"../{}\"\n", used.folder_name()))
            });
            let _ = writeln!(self.entries, "(\"{name}/Cargo.toml\", {manifest:?}.as_bytes()),");
            self.add_sources(&name, &folder);
        }
    }

    fn add_sources(&mut self, name: &str, folder: &Path) {
        for part in SOURCES.into_iter().filter(|part| folder.join(part).exists()) {
            self.add(&format!("{name}/{part}"), &folder.join(part));
        }
    }

    /// Adds a file, or all that a folder holds.
    fn add(&mut self, name: &str, path: &Path) {
        println!("cargo::rerun-if-changed={}", path.display());
        if path.is_dir() {
            children(path).iter().for_each(|child| self.add(&format!("{name}/{child}"), &path.join(child)));
        } else {
            let _ = writeln!(self.entries, "({name:?}, include_bytes!({path:?})),");
        }
    }
}

/// A published crate of playtable that the command depends on.
struct Library<'a> {
    name: &'a str,
    version: &'a str,
}

impl<'a> Library<'a> {
    /// From an entry of the lock file.
    fn pinned_by(entry: &'a str) -> Option<Self> {
        let field =
            |key| entry.lines().find_map(|line| line.strip_prefix(key)?.strip_prefix(" = \"")?.strip_suffix('"'));
        let (name, version) = (field("name")?, field("version")?);
        (name.split('-').next() == Some(HARNESS) && name != env!("CARGO_PKG_NAME")).then_some(Self { name, version })
    }

    fn folder_name(&self) -> &str {
        self.name.split_once('-').map_or("core", |(_, rest)| rest)
    }

    /// A registry, `cargo vendor` and `cargo package --workspace` all unpack crates side by side. If the command was
    /// unpacked alone, the others are among Cargo's downloads.
    fn unpacked_near(&self, package: &Path) -> PathBuf {
        let Self { name, version } = self;
        let home = env::var_os("CARGO_HOME").map(PathBuf::from).or_else(|| Some(env::home_dir()?.join(".cargo")));
        let downloads = home.unwrap_or_default().join("registry/src");
        let registries = children(&downloads).into_iter().map(|registry| downloads.join(registry));
        let places = [package.join("..")].into_iter().chain(registries);
        let mut folders = places.flat_map(|place| [place.join(format!("{name}-{version}")), place.join(name)]);
        let found = folders.find(|folder| {
            let manifest = read(&folder.join("Cargo.toml"));
            let head = manifest.split("\n\n").find(|section| has_line(section, "[package]")).unwrap_or_default();
            has_line(head, &format!("version = {version:?}"))
        });
        found.unwrap_or_else(|| {
            panic!("the command carries the sources of {name} {version}; unpack that beside {}", package.display())
        })
    }
}

/// In order, and without what editors leave, which comes and goes.
fn children(folder: &Path) -> Vec<String> {
    let entries = fs::read_dir(folder).into_iter().flatten().flatten();
    let mut children: Vec<String> = entries.filter_map(|entry| entry.file_name().into_string().ok()).collect();
    children.retain(|child| !child.starts_with(['.', '#']) && !child.ends_with('~'));
    children.sort();
    children
}

fn read(file: &Path) -> String {
    fs::read_to_string(file).unwrap_or_default()
}

fn has_line(text: &str, wanted: &str) -> bool {
    text.lines().any(|line| line == wanted)
}
