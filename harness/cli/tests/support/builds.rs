//! The builds that all tests share, since compiling the library takes longer than a hundred tests.
//!
//! Scratch packages and `play` build in the workspace's own target folder. Cargo reuses a crate there only if its
//! features and those of all below it are the same, so a package joins one of two builds, by depending on an empty crate
//! that asks for that build's features. A dependency or a feature of its own may cost it a whole build more.

use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::LazyLock;

use serde::Deserialize;
use toml::{Table, Value, toml};

use super::{Folder, PLAYTABLE, Ran, checkout};

const SCRATCH: &str = env!("CARGO_TARGET_TMPDIR");
const IN_CACHE: &str = concat!("play-", env!("CARGO_PKG_VERSION"));

/// The workspace's target folder.
pub fn target() -> &'static Path {
    Path::new(SCRATCH).parent().unwrap()
}

/// The cache of `play`.
pub(super) static CACHE: LazyLock<PathBuf> = LazyLock::new(|| {
    let cache = Path::new(SCRATCH).join("shared-cache");
    let link = cache.join(IN_CACHE).join("target");
    fs::create_dir_all(cache.join(IN_CACHE)).unwrap();
    // Another process may be first, or `.ci/install`, which uses this cache too.
    // Windows needs a privilege for it, and without the link `play` only builds more.
    let linked = playtable_platform::make_link(&Path::new("..").join("..").join(".."), &link, true);
    assert!(linked.is_ok() || link.is_dir() || cfg!(windows), "cannot make {}", link.display());
    cache
});

/// The crates as `play` unpacks them. Those in the checkout are the same, but to Cargo they are others.
static LIBRARY: LazyLock<PathBuf> = LazyLock::new(|| {
    let folder = Folder::with(&[("t.rs", "")]);
    // With no Cargo on the path, it unpacks them and builds nothing.
    Ran::from(folder.command(PLAYTABLE, &["play", "t.rs"]).env("PATH", folder.path("none"))).says("needs Rust");
    CACHE.join(IN_CACHE).join("library/harness").canonicalize().unwrap()
});

/// An empty crate that depends on what `play` gives every experiment.
pub static PLAIN_BUILD: LazyLock<PathBuf> = LazyLock::new(|| {
    let [core, render, web] = ["core", "render", "web"].map(in_library);
    let dependencies = toml! {
        playtable = { path = core }
        playtable-render = { path = render }
        playtable-web = { path = web }
        regex = "1"
        serde = { version = "1", features = ["derive"] }
        serde_json = "1"
    };
    empty_crate("plain-build", dependencies)
});

/// One that depends on all that the workspace's crates do, so that only the library itself is compiled again.
static FULL_BUILD: LazyLock<PathBuf> = LazyLock::new(|| {
    let mut command = Command::new(env!("CARGO"));
    command.args(["metadata", "--no-deps", "--offline", "--format-version=1"]).current_dir(checkout());
    let workspace: Workspace = serde_json::from_str(&Ran::from(&mut command).exits(0).stdout).unwrap();
    let members = workspace.packages.into_iter().filter(|member| member.name != "playtable-macros");
    let mut dependencies = Table::new();
    for used in members.flat_map(|member| member.dependencies).filter(Dependency::is_always_linked) {
        let (version, path) = (used.req, in_library("core"));
        let first = match used.source {
            Some(_) => toml! { version = version default-features = false features = [] },
            None if used.name == "playtable" => toml! { path = path features = [] },
            None => continue,
        };
        let entry = dependencies.entry(used.name).or_insert(first.into()).as_table_mut().unwrap();
        entry.extend(used.uses_default_features.then(|| ("default-features".to_owned(), true.into())));
        entry["features"].as_array_mut().unwrap().extend(used.features.into_iter().map(Value::from));
    }
    empty_crate("full-build", dependencies)
});

#[derive(Deserialize)]
struct Workspace {
    packages: Vec<Member>,
}

#[derive(Deserialize)]
struct Member {
    name: String,
    dependencies: Vec<Dependency>,
}

#[derive(Deserialize)]
struct Dependency {
    name: String,
    req: String,
    source: Option<String>,
    kind: Option<String>,
    target: Option<String>,
    optional: bool,
    uses_default_features: bool,
    features: Vec<String>,
}

impl Dependency {
    fn is_always_linked(&self) -> bool {
        !self.optional && self.target.is_none() && self.kind.as_deref() != Some("build")
    }
}

impl Folder {
    /// A Cargo package outside the checkout, with playtable as a dev-dependency. `manifest` follows that line.
    ///
    /// All packages share one target folder, so each needs a name of its own, as do its test targets.
    pub fn package(name: &str, manifest: &str, files: &[(&str, &str)]) -> Self {
        Self::package_in(&PLAIN_BUILD, name, manifest, files)
    }

    /// As `package`, with every feature that the command turns on. At no cost, `manifest` may name any crate that the
    /// workspace uses, as `NAME = { version = '*', default-features = false }`.
    pub fn full_package(name: &str, manifest: &str, files: &[(&str, &str)]) -> Self {
        Self::package_in(&FULL_BUILD, name, manifest, files)
    }

    fn package_in(build: &Path, name: &str, manifest: &str, files: &[(&str, &str)]) -> Self {
        let (folder, core) = (Self::with(files), in_library("core"));
        let profile = "[profile.dev]\ndebug = false\n[profile.dev.package.'*']\ndebug = false\nincremental = false\n";
        let shared = format!("{}.path = {build:?}", build.file_name().unwrap().display());
        let dependencies = format!("[dev-dependencies]\n{shared}\nplaytable.path = {core:?}\n");
        folder.write(
            "Cargo.toml",
            format!("[package]\nname = {name:?}\nedition = \"2024\"\n{profile}{dependencies}{manifest}"),
        );
        // With the same versions, nothing need be fetched.
        fs::copy(checkout().join("Cargo.lock"), folder.path("Cargo.lock")).unwrap();
        folder
    }
}

fn in_library(folder: &str) -> String {
    LIBRARY.join(folder).to_str().unwrap().to_owned()
}

fn empty_crate(name: &str, dependencies: Table) -> PathBuf {
    let folder = Path::new(SCRATCH).join(name);
    // With no workspace of its own, Cargo would find the checkout's, and take that for the library's too.
    let mut manifest = toml! { package = { name = name, edition = "2024" } lib = { path = "lib.rs" } workspace = {} };
    manifest.insert("dependencies".to_owned(), dependencies.into());
    fs::create_dir_all(&folder).unwrap();
    for (file, text) in [("Cargo.toml", manifest.to_string()), ("lib.rs", String::new())] {
        // Cargo goes by the file's time, and may be reading it for another process.
        if fs::read_to_string(folder.join(file)).ok().as_ref() != Some(&text) {
            let mut draft = tempfile::NamedTempFile::new_in(&folder).unwrap();
            draft.write_all(text.as_bytes()).unwrap();
            draft.persist(folder.join(file)).unwrap();
        }
    }
    folder
}
