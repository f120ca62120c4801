//! Each spelling of a table, and files as people save them.

mod markdown;
mod saved;
mod scan;
mod workbooks;
mod yaml;

use crate::support::{Folder, Ran};

fn run(file: &str, content: impl AsRef<[u8]>) -> Ran {
    let folder = Folder::with(&[]);
    folder.write(file, content);
    folder.playtable_capped("", &["run", file, "--format", "json", "--", "true"])
}

/// Each row as "LINE: GIVEN -> EXPECTED".
#[track_caller]
fn rows(file: &str, content: impl AsRef<[u8]>) -> Vec<String> {
    let ran = run(file, content);
    assert_ne!(ran.code, Some(2), "{}", ran.stderr);
    ran.rows().iter().map(|row| format!("{}: {} -> {}", row["line"], row["given"], row["expected"])).collect()
}

fn names(file: &str, content: impl AsRef<[u8]>) -> Vec<String> {
    run(file, content).column("name")
}

#[track_caller]
fn refuses(file: &str, content: impl AsRef<[u8]>, message: &str) {
    run(file, content).exits(2).says(&format!("error: {file}{message}"));
}
