//! The Cargo project that an experiment lies in.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use serde::Deserialize;

use super::cargo;
use super::experiment::Experiment;
use crate::files::folder_of;

const LIBRARY_KINDS: [&str; 4] = ["lib", "rlib", "dylib", "proc-macro"];

/// What `cargo metadata` says of the workspace.
#[derive(Deserialize)]
pub struct Project {
    pub workspace_root: PathBuf,
    /// Only those whose library the experiment uses.
    pub packages: Vec<Package>,
}

#[derive(Deserialize)]
pub struct Package {
    pub name: String,
    pub manifest_path: PathBuf,
    pub dependencies: Vec<Dependency>,
    targets: Vec<Target>,
}

#[derive(Deserialize)]
pub struct Dependency {
    pub name: String,
    /// `None` for one that the library itself uses.
    pub kind: Option<String>,
    pub source: Option<String>,
    pub path: Option<PathBuf>,
}

#[derive(Deserialize)]
struct Target {
    name: String,
    kind: Vec<String>,
}

impl Project {
    /// `None` if the experiment uses no project's library: then it need not wait for one, or fail with one.
    /// The error is Cargo's, for a project that it cannot read.
    pub fn around(experiment: &Experiment, is_carried: impl Fn(&str) -> bool) -> Result<Option<Self>, String> {
        let Some(root) = root_above(&experiment.path) else { return Ok(None) };
        let mut command = Command::new(cargo::PROGRAM);
        command.args(["metadata", "--no-deps", "--offline", "--format-version=1"]).current_dir(root);
        let output = command.stdin(Stdio::null()).output().map_err(|cause| cause.to_string())?;
        let mut project: Self =
            serde_json::from_slice(&output.stdout).map_err(|_| String::from_utf8_lossy(&output.stderr).into_owned())?;
        project.packages.retain(|package| {
            let is_used = |library: &Target| {
                experiment.may_use(&library.name.replace('-', "_"))
                    || experiment.dependencies.contains_key(&package.name)
            };
            !is_carried(&package.name) && package.library().is_some_and(is_used)
        });
        Ok(Some(project).filter(|project| !project.packages.is_empty()))
    }

    /// The files besides sources that decide how the libraries are built.
    pub fn settings(&self) -> impl Iterator<Item = PathBuf> {
        let shared = ["Cargo.toml", "Cargo.lock"].map(|name| self.workspace_root.join(name));
        self.packages.iter().map(|package| package.manifest_path.clone()).chain(shared)
    }
}

impl Package {
    fn library(&self) -> Option<&Target> {
        self.targets.iter().find(|target| target.kind.iter().any(|kind| LIBRARY_KINDS.contains(&kind.as_str())))
    }
}

/// The nearest folder above the file that has a `Cargo.toml`.
pub fn root_above(file: &Path) -> Option<PathBuf> {
    let folder = playtable_platform::real_path(folder_of(file)).ok()?;
    folder.ancestors().find(|folder| folder.join("Cargo.toml").is_file()).map(Path::to_owned)
}
