//! From an experiment's file to a program.

use std::fs;
use std::path::{Path, PathBuf};

use playtable::Error;
use playtable::driver::Flag;
use playtable_platform::Stamp;
use serde::{Deserialize, Serialize};
use tempfile::TempDir;

use super::cache::{Cache, Slot};
use super::cargo::{Cargo, Compiled};
use super::experiment::Experiment;
use super::manifest::{self, Manifest};
use super::pins;
use super::project::Project;
use crate::carried;
use crate::child::note;
use crate::files::{self, cannot};

/// What to build.
pub struct Order<'a> {
    pub experiment: &'a Experiment,
    pub flags: &'a [(Flag, String)],
    pub is_release: bool,
    pub has_colour: bool,
}

pub struct Build {
    pub cargo: Cargo,
    /// `None` if it does not compile. The reasons have been printed.
    pub product: Option<Product>,
    /// What the compiler said.
    pub messages: String,
    /// The user's files that went into it, as far as they are known.
    pub sources: Vec<PathBuf>,
}

/// A program that stays as it is, whatever is built next.
pub struct Product {
    pub program: PathBuf,
    pub scratch: TempDir,
}

/// What went into the last program of a slot.
#[derive(Default, Serialize, Deserialize)]
struct Record {
    sources: Vec<(PathBuf, Option<[u64; 3]>)>,
    packages: Vec<String>,
}

impl Order<'_> {
    pub fn build(&self) -> Result<Build, Error> {
        let project = Project::around(self.experiment, manifest::is_carried);
        let (project, unreadable) = project.map_or_else(|cause| (None, Some(cause)), |project| (project, None));
        let cache = Cache::lock()?;
        let slot = cache.slot_for(&self.experiment.path)?;
        self.write_package(&cache, &slot, project.as_ref())?;
        let cargo = Cargo {
            manifest: slot.folder.join("Cargo.toml"),
            target: cache.target(),
            working_folder: project.as_ref().map_or(cache.root(), |project| &project.workspace_root).to_owned(),
            is_release: self.is_release,
            has_colour: self.has_colour,
        };

        let record_file = slot.folder.join(if self.is_release { "release.json" } else { "debug.json" });
        let mut record = Record::read(&record_file);
        if record.has_backdated_source(&record_file) {
            cargo.clean(&record.packages);
        }
        let Compiled { program, messages, local_packages } = cargo.compile(self.experiment)?;
        if let Some(program) = &program {
            let is_users = |path: &Path| !path.starts_with(cache.root());
            let sources = sources_of(program).into_iter().filter(|source| is_users(source));
            let packages = local_packages.into_iter().filter(|(_, file)| is_users(file) || *file == cargo.manifest);
            record = Record {
                sources: sources.map(|source| (source.clone(), stamp_of(&source))).collect(),
                packages: packages.map(|(id, _)| id).collect(),
            };
            // Written every time, since its own time is that of the build.
            let json = serde_json::to_vec(&record).unwrap_or_default();
            fs::write(&record_file, json).map_err(cannot("write", &record_file))?;
        } else if let Some(cause) = unreadable {
            note(&format!("the project's library is not at hand, since Cargo cannot read the project:\n{cause}"));
        }
        let product = program.map(|program| self.set_aside(&program, &cache)).transpose()?;
        let sources = record.sources.into_iter().map(|(source, _)| source).filter(|_| product.is_some());
        let sources = sources.chain(project.iter().flat_map(Project::settings)).collect();
        Ok(Build { cargo, product, messages, sources })
    }

    fn write_package(&self, cache: &Cache, slot: &Slot, project: Option<&Project>) -> Result<(), Error> {
        let (experiment, library) = (self.experiment, &cache.unpack_library()?);
        let manifest = Manifest { package: &slot.package, experiment, project, library, flags: self.flags }.text();
        files::update(&slot.folder.join("Cargo.toml"), &manifest)?;

        // Cargo drops the pins that it has no use for, so they are put back whenever it might have.
        let read = |file: PathBuf| fs::read_to_string(file).unwrap_or_default();
        let projects = project.map(|project| read(project.workspace_root.join("Cargo.lock"))).unwrap_or_default();
        let pinned = [carried::text("Cargo.lock"), &projects];
        let (basis, basis_file) = ([&manifest, pinned[0], pinned[1]].concat(), slot.folder.join("basis"));
        if slot.is_new || read(basis_file.clone()) != basis {
            let lock_file = slot.folder.join("Cargo.lock");
            let earlier = if slot.is_new { String::new() } else { read(lock_file.clone()) };
            files::update(&lock_file, pins::merge(pinned, &earlier))?;
            files::update(&basis_file, basis)?;
        }
        Ok(())
    }

    /// Workers start from the program's file for as long as the run lasts.
    fn set_aside(&self, built: &Path, cache: &Cache) -> Result<Product, Error> {
        let scratch = cache.scratch()?;
        let program = scratch
            .path()
            .join(self.experiment.path.file_stem().unwrap_or_default())
            .with_added_extension(std::env::consts::EXE_EXTENSION);
        let linked = fs::hard_link(built, &program).or_else(|_| fs::copy(built, &program).map(drop));
        linked.map_err(cannot("write", &program))?;
        Ok(Product { program, scratch })
    }
}

impl Record {
    fn read(file: &Path) -> Self {
        fs::read(file).ok().and_then(|json| serde_json::from_slice(&json).ok()).unwrap_or_default()
    }

    /// Cargo looks only for newer times, and would miss an older file that `mv` or `cp -p` put in a source's place.
    fn has_backdated_source(&self, record_file: &Path) -> bool {
        let time = |file: &Path| file.metadata().and_then(|facts| facts.modified()).ok();
        let built = time(record_file);
        self.sources
            .iter()
            .any(|(source, stamp)| stamp_of(source) != *stamp && time(source).is_some_and(|time| Some(time) <= built))
    }
}

fn stamp_of(file: &Path) -> Option<[u64; 3]> {
    Stamp::of(file).map(Stamp::numbers)
}

/// The files that Cargo lists beside a program, as a rule for `make`.
fn sources_of(program: &Path) -> Vec<PathBuf> {
    let rule = fs::read_to_string(program.with_extension("d")).unwrap_or_default().replace("\\ ", "\0");
    rule.split([' ', '\n']).skip(1).filter(|word| !word.is_empty()).map(|word| word.replace('\0', " ").into()).collect()
}
