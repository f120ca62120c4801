//! Accounting for the files that a scan found, and that hold no table.

use std::collections::BTreeMap;
use std::path::Path;

use playtable_table::remark::Level;
use playtable_table::text;

use crate::verdict::{Notice, Notices};

const NAMED_IN_A_NOTE: usize = 3;

/// A note for each kind of file in each folder. The rarest come first: a table that was mistaken hides among those.
pub fn note(labels: &[String], notices: &mut Notices) {
    let mut kinds = BTreeMap::<_, Vec<&str>>::new();
    for label in labels {
        let path = Path::new(label);
        kinds.entry((path.parent(), path.extension())).or_default().push(label);
    }
    let mut kinds: Vec<Vec<&str>> = kinds.into_values().collect();
    kinds.sort_by_key(Vec::len);
    for files in kinds {
        let mut names = files[..files.len().min(NAMED_IN_A_NOTE)].join(", ");
        if files.len() > NAMED_IN_A_NOTE {
            names += &format!(" and {} more", files.len() - NAMED_IN_A_NOTE);
        }
        let message = format!("passed over {} with no table: {names}", text::count(files.len(), "file"));
        notices.push(Notice::new(Level::Note, "passed over", message));
    }
}
