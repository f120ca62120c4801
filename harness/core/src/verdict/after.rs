//! Whether a row left in its folder what `after` asks for.

use std::collections::BTreeSet;
use std::path::Path;

use playtable_table::case::{After, Extent, FileCheck};
use playtable_table::matcher::{Difference, Like, Matcher, Mismatch};
use playtable_table::text;
use playtable_table::value::Value;

use super::Problem;
use crate::outcome::Left;
use crate::tree::{self, Item, Tree};

/// A row may leave thousands of stray files.
const MOST_SHOWN: usize = 20;

/// One path at which the row's folder is not like the stored one.
pub struct Change<'a> {
    pub path: &'a Path,
    pub mismatch: Mismatch,
    /// What must be stored there instead.
    pub mended: Option<Item>,
}

pub fn problems(after: &After, left: Option<&Left>) -> Vec<Problem> {
    let problem = |path: &str, Mismatch { complaint, difference }| Problem {
        check: None,
        message: format!("after: `{path}` {complaint}"),
        difference,
    };
    let remark = |message| Problem { check: None, message, difference: None };
    let Some(Left { found, stored }) = left else { return vec![remark("after: the row had no folder".to_owned())] };
    match (after, stored) {
        (After::Files(files), _) => files
            .iter()
            .flat_map(|file| mismatches(file, found).into_iter().map(|(_, mismatch)| problem(&file.path, mismatch)))
            .collect(),
        (After::Tree(folder, _), None) => {
            vec![remark(format!("after: there is no folder `{folder}`; --bless makes it"))]
        }
        (After::Tree(folder, extent), Some(stored)) => {
            let changes = changes(stored, found, *extent);
            let more = changes.len().checked_sub(MOST_SHOWN).filter(|&more| more > 0);
            let shown = changes.into_iter().take(MOST_SHOWN).map(|it| problem(&tree::shown(it.path), it.mismatch));
            let rest =
                more.map(|more| remark(format!("after: `{folder}` differs at {}", text::count(more, "more path"))));
            shown.chain(rest).collect()
        }
    }
}

/// Each with the matcher that fails, unless the path itself is at fault.
pub fn mismatches<'a>(file: &'a FileCheck, found: &Tree) -> Vec<(Option<&'a Matcher>, Mismatch)> {
    let complaint = match found.0.get(Path::new(&file.path)) {
        None if file.exists => "is missing".to_owned(),
        Some(item) if !file.exists => format!("is {}, and must be absent", item.describe()),
        Some(Item::File { bytes, .. }) => {
            let content = Value::Printed(bytes.clone());
            return file
                .matchers
                .iter()
                .filter_map(|matcher| Some((Some(matcher), matcher.mismatch(&content)?)))
                .collect();
        }
        Some(item) if !file.matchers.is_empty() => format!("is {}, and a file is expected", item.describe()),
        _ => return Vec::new(),
    };
    vec![(None, complaint.into())]
}

/// In order of path.
pub fn changes<'a>(stored: &'a Tree, found: &'a Tree, extent: Extent) -> Vec<Change<'a>> {
    let paths: BTreeSet<&Path> = stored.0.keys().chain(found.0.keys()).map(|path| path.as_path()).collect();
    let change = |path| {
        let (mismatch, mended) = compare(stored.0.get(path), found.0.get(path), extent)?;
        Some(Change { path, mismatch, mended })
    };
    paths.into_iter().filter_map(change).collect()
}

fn compare(stored: Option<&Item>, found: Option<&Item>, extent: Extent) -> Option<(Mismatch, Option<Item>)> {
    let texts = |expected: &[u8], actual: &[u8]| {
        let [expected, actual] = [expected, actual].map(|bytes| String::from_utf8(bytes.to_vec()).ok());
        expected.zip(actual).map(|(expected, actual)| Difference { expected, actual })
    };
    let (complaint, difference) = match (stored, found) {
        (Some(Item::File { bytes: old, is_executable: was }), Some(Item::File { bytes, is_executable })) => {
            match (extent, texts(old, bytes)) {
                (Extent::Listed(convention), Some(Difference { expected, actual })) => {
                    let actual = Like { pattern: expected.clone(), convention }.mended_for(&actual)?;
                    let mended = Item::File { bytes: actual.clone().into_bytes(), is_executable: *was };
                    let difference = Some(Difference { expected, actual });
                    return Some((Mismatch { complaint: "differs".to_owned(), difference }, Some(mended)));
                }
                (_, difference) if old != bytes => ("differs".to_owned(), difference),
                (Extent::Whole, _) if was != is_executable => {
                    (if *was { "is not executable" } else { "is executable, and must not be" }.to_owned(), None)
                }
                _ => return None,
            }
        }
        (Some(stored), Some(found)) if stored == found && !matches!(found, Item::Unread(_)) => return None,
        (Some(stored), Some(found)) => {
            (format!("is {}, and {} is expected", found.describe(), stored.describe()), None)
        }
        (Some(_), None) => ("is missing".to_owned(), None),
        (None, Some(Item::File { bytes, .. })) => {
            ("is not expected".to_owned(), texts(b"", bytes).filter(|_| !bytes.is_empty()))
        }
        (None, _) => ("is not expected".to_owned(), None),
    };
    Some((Mismatch { complaint, difference }, found.cloned()))
}
