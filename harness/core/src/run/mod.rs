//! Running cases in other processes, and storing what happened.

mod briefing;
mod command;
mod executor;
mod fixture;
mod folder;
mod locks;
mod output;
pub(crate) mod panics;
mod parting;
mod program;
mod protocol;
pub(crate) mod script;
pub(crate) mod serve;
mod stand_in;
mod steps;
mod watch;
pub(crate) mod wire;
mod wire_files;
mod worker;

use std::io;
use std::path::Path;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, Ordering};

pub(crate) use executor::{Executor, Task};
use fixture::Copy;
use folder::FreshFolder;
use parting::{Parting, Partings};
use playtable_platform::Warden;
use playtable_table::case::Case;
use playtable_table::subject::Signature;
pub(crate) use stand_in::StandIn;
pub use worker::Launch;

use crate::ambient::TEMPORARY_FOLDER;

/// This program, as the host of functions that its workers can call.
#[derive(Debug, Clone)]
pub struct Host {
    pub(crate) functions: Vec<Signature>,
    pub(crate) launch: Launch,
    /// Passed to each worker as it starts.
    pub(crate) briefing: Vec<u8>,
    pub(crate) stand_in: Option<StandIn>,
}

impl Host {
    /// The order of `functions` is that of the indexes which a worker's dispatch is given.
    pub fn new(functions: Vec<Signature>, launch: Launch) -> Self {
        Self { functions, launch, briefing: Vec::new(), stand_in: None }
    }
}

/// What the lanes of one run share.
pub(crate) struct Context<'a> {
    host: &'a Host,
    /// Holds each row's fresh folder.
    scratch: OnceLock<io::Result<FreshFolder>>,
    warden: OnceLock<Warden>,
    is_cancelled: AtomicBool,
    /// How workers ended badly after their rows.
    partings: Partings,
}

impl<'a> Context<'a> {
    pub fn new(host: &'a Host) -> Self {
        Self {
            host,
            scratch: OnceLock::new(),
            warden: OnceLock::new(),
            is_cancelled: AtomicBool::new(false),
            partings: Partings::default(),
        }
    }

    /// Kills the rows that are running. Their outcomes then mean nothing.
    pub fn cancel(&self) {
        self.is_cancelled.store(true, Ordering::Relaxed);
    }

    pub fn is_cancelled(&self) -> bool {
        self.is_cancelled.load(Ordering::Relaxed)
    }

    /// Those of the workers that have ended.
    pub fn take_partings(&self) -> Vec<Parting> {
        self.partings.take()
    }

    fn warden(&self) -> &Warden {
        self.warden.get_or_init(Warden::start)
    }

    /// It holds a copy of the row's `folder`, if it has one.
    pub fn fresh_folder(&self, case: &Case, table_folder: &Path) -> Result<FreshFolder, String> {
        let folder = self.empty_folder().map_err(|cause| format!("cannot make the row's folder: {cause}"))?;
        if let Some(name) = &case.inputs.folder {
            let copy = || {
                let mut copy = Copy::new(&table_folder.join(name), folder.path(), table_folder)?;
                copy.takes_keepers = case.transcript.is_none();
                copy.all()
            };
            copy().map_err(|cause| format!("cannot copy the folder `{name}`: {cause}"))?;
        }
        Ok(folder)
    }

    pub fn empty_folder(&self) -> io::Result<FreshFolder> {
        let scratch = self.scratch.get_or_init(|| {
            FreshFolder::within(&std::env::temp_dir()).inspect(|scratch| self.warden().guard_folder(scratch.path()))
        });
        let scratch = scratch.as_ref().map_err(|cause| {
            io::Error::other(format!("{cause}; set {TEMPORARY_FOLDER} to a folder that can be written"))
        })?;
        FreshFolder::within(scratch.path())
    }
}
