//! Carrying the changed rows of Rust tests to `playtable review`, which cannot call their functions itself.

use std::collections::HashMap;
use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use playtable_platform::temporary;
use playtable_table::case::{Manner, Returns};
use playtable_table::find::TableFile;
use playtable_table::rows::{Owner, Rows};
use playtable_table::sheet::Sheet;
use playtable_table::source::Origin;
use playtable_table::subject::{Signature, Subject};
use playtable_table::{Error, text};

use crate::outcome::Outcome;
use crate::run::wire::Wire;
use crate::verdict::Row;

/// Both sides must lay the bytes out alike.
const VERSION: &str = env!("CARGO_PKG_VERSION");

/// A file's path, label, name and text, a function's path and fields, a table's title, and whether
/// the function asserts and takes `expected`.
type Table = (((PathBuf, String), (String, u128)), ((String, Vec<String>), (Option<String>, (bool, bool))));

/// Leaves the rows, which are of one table, in a file of their own. Only those of a function and a file can be taken up.
pub fn leave(folder: &Path, rows: &[&Row], functions: &[Signature]) -> io::Result<()> {
    let Some(Rows { sheet, chosen, owner: Some(owner), .. }) = rows.first().map(|row| &*row.rows) else {
        return Ok(());
    };
    let (source, title) = (&sheet.source, sheet.document.title.clone());
    if source.origin == Origin::Rust {
        return Ok(());
    }
    let fields = chosen.as_ref().map(|subject| subject.fields(functions)).unwrap_or_default();
    let name =
        title.as_ref().and_then(|title| sheet.name.strip_suffix(title)?.strip_suffix('/')).unwrap_or(&sheet.name);
    let file = ((std::path::absolute(&source.path)?, source.label.clone()), (name.to_owned(), fingerprint(sheet)));
    let manner = (owner.manner.returns == Returns::Verdict, owner.manner.takes_expected);
    let table: Table = (file, ((owner.path.clone(), fields), (title, manner)));
    let outcomes: Vec<_> = rows.iter().map(|row| (row.index, row.outcome.clone())).collect();
    let mut bytes = Vec::new();
    (VERSION.to_owned(), (table, outcomes)).put(&mut bytes);
    temporary::new_file(folder)?.0.write_all(&bytes)
}

/// The rows that were left in `folder`, judged again, in table order. Their functions are added to `functions`.
pub fn collect(folder: &Path, functions: &mut Vec<Signature>) -> Result<Vec<Row>, Error> {
    let unreadable = |cause| Error::io("read what the tests left", cause);
    let mismatch = || Error::usage(format!("the tests use another playtable than this, {VERSION}; use --bless"));
    let mut left: HashMap<Table, Vec<(usize, Option<Outcome>)>> = HashMap::new();
    for entry in fs::read_dir(folder).map_err(unreadable)? {
        let bytes = entry.and_then(|entry| fs::read(entry.path())).map_err(unreadable)?;
        let input = &mut bytes.as_slice();
        String::take(input).filter(|version| version == VERSION).ok_or_else(mismatch)?;
        let (table, mut outcomes) = Wire::take(input).ok_or_else(mismatch)?;
        left.entry(table).or_default().append(&mut outcomes);
    }
    let mut left: Vec<_> = left.into_iter().collect();
    left.sort_by(|a, b| a.0.cmp(&b.0));
    let mut judged = Vec::new();
    for (table, mut outcomes) in left {
        let rows = bind(table, functions)?;
        outcomes.sort_by_key(|(index, _)| *index);
        outcomes.dedup_by_key(|(index, _)| *index);
        for (index, outcome) in outcomes {
            judged.extend(outcome.map(|it| Row::judged(Arc::clone(&rows), index, rows.case(index), it, false)));
        }
    }
    Ok(judged)
}

fn bind(table: Table, functions: &mut Vec<Signature>) -> Result<Arc<Rows>, Error> {
    let (((path, label), (name, as_run)), ((function, fields), (title, (asserts, takes_expected)))) = table;
    let returns = if asserts { Returns::Verdict } else { Returns::Data };
    let manner = Manner { returns, takes_expected, ..Manner::default() };
    let file = TableFile { path, label, name, is_scanned: false };
    let is_it = |sheet: &Sheet| sheet.document.title == title && fingerprint(sheet) == as_run;
    let sheet = Sheet::load(&file, &fields)?.into_iter().find(is_it);
    let sheet = sheet.ok_or_else(|| Error::usage(super::version::changed()).in_file(&file.label))?;
    functions.push(Signature { name: function.clone(), fields });
    let (subject, owner) = (
        Subject::Function(functions.len() - 1),
        Owner { path: function, ignored: None, folder: PathBuf::new(), reference: None, manner },
    );
    Rows::bind(Arc::new(sheet), Some(subject), Some(owner), functions).map(Arc::new)
}

fn fingerprint(sheet: &Sheet) -> u128 {
    text::stable_hash(sheet.source.text.as_bytes()).into()
}
