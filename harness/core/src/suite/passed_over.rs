//! Accounting for the files that a scan found, and that hold no table.

use std::collections::BTreeMap;
use std::path::Path;

use playtable_table::remark::Level;
use playtable_table::text;

use crate::verdict::{Notice, Notices};

const NAMED_IN_A_NOTE: usize = 3;

/// The files that a scan found and did not run, by their labels.
#[derive(Debug, Clone, Default)]
pub struct PassedOver {
    /// Those that a table names, as its inputs, expected values or fixtures.
    pub named: Vec<String>,
    /// Those of them that are tables too, and lie beside one.
    pub named_tables: Vec<String>,
    pub others: Vec<String>,
}

pub fn note(passed_over: &PassedOver, notices: &mut Notices) {
    note_others(&passed_over.others, notices);
    for label in &passed_over.named_tables {
        let message =
            "this table is not run, since another names it as a file; narrow that glob, or move this to a folder";
        notices.push(Notice::new(Level::Warning, "named table", message).in_file(label));
    }
    if let files @ [_, ..] = passed_over.named.as_slice() {
        let files: Vec<&str> = files.iter().map(String::as_str).collect();
        let message = format!("passed over {} that tables name: {}", text::count(files.len(), "file"), some_of(&files));
        notices.push(Notice::new(Level::Note, "passed over", message));
    }
}

fn some_of(files: &[&str]) -> String {
    match files.split_at(files.len().min(NAMED_IN_A_NOTE)) {
        (all, []) => all.join(", "),
        (first, rest) => format!("{} and {} more", first.join(", "), rest.len()),
    }
}

/// A note for each kind of file in each folder. The rarest come first: a table that was mistaken hides among those.
fn note_others(labels: &[String], notices: &mut Notices) {
    let mut kinds = BTreeMap::<_, Vec<&str>>::new();
    for label in labels {
        let path = Path::new(label);
        kinds.entry((path.parent(), path.extension())).or_default().push(label);
    }
    let mut kinds: Vec<Vec<&str>> = kinds.into_values().collect();
    kinds.sort_by_key(Vec::len);
    for files in kinds {
        let names = some_of(&files);
        let message = format!("passed over {} with no table: {names}", text::count(files.len(), "file"));
        notices.push(Notice::new(Level::Note, "passed over", message));
    }
}
