//! Rows that are files, run in folders, or are the steps of a transcript.

mod each;
mod folders;
mod guards;
mod like;
mod load;
#[cfg(unix)] // It builds packages, and Wine has no cargo.
mod rust;
mod transcripts;

use crate::support::{Folder, Ran};

impl Folder {
    /// Runs `cases`, with a JSON report.
    fn run_cases(&self, flags: &[&str]) -> Ran {
        self.playtable(&[&["run", "--format", "json"], flags].concat())
    }

    /// Blesses `cases`, after which it must pass with nothing in doubt.
    #[track_caller]
    fn bless_cases(&self) {
        self.run_cases(&[]).exits(1);
        self.run_cases(&["--bless"]).exits(0);
        self.run_cases(&["--strict", "--deny-warnings"]).exits(0);
    }
}
