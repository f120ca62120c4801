//! What would have to be written for a row's `after` to hold.

use std::path::Path;

use playtable_table::case::{After, FileCheck};
use playtable_table::format::Refusal;
use playtable_table::format::spot::Spot;
use playtable_table::key::Key;
use playtable_table::matcher::{ExactKey, Matcher, is_matcher_cell};
use playtable_table::value::Value;
use playtable_table::value::compare::{self, Likeness};
use playtable_table::value::node::{Node, NodeKind};
use playtable_table::words::Word;

use super::Wish;
use super::files::{Content, FileDraft};
use crate::outcome::Left;
use crate::tree::{self, Item, Tree};
use crate::verdict::{Row, after};

impl Wish {
    pub(super) fn add_after(&mut self, row: &Row, Left { found, stored }: &Left) -> Result<(), Refusal> {
        match &row.case.after {
            Some(After::Files(files)) => self.spots.extend(mended_map(row, files, found)?),
            Some(After::Tree(folder, extent)) => {
                let nothing = Tree::default();
                let changes = after::changes(stored.as_ref().unwrap_or(&nothing), found, *extent);
                if stored.is_some() && changes.is_empty() {
                    return Ok(());
                }
                let path = row.rows.locate(folder);
                require_own_folder(row, &path, folder)?;
                let mut items = Vec::new();
                for after::Change { path, mended, .. } in changes {
                    if let Some(item @ Item::Unread(_)) = &mended {
                        return Err(format!("`{}` is {}", tree::shown(path), item.describe()));
                    }
                    items.push((path.to_owned(), mended));
                }
                let content = Content::Tree { old: stored.clone(), changes: items };
                self.files.push(FileDraft { path, name: folder.clone(), content });
            }
            None => {}
        }
        Ok(())
    }
}

/// Blessing removes from the folder whatever the row did not leave, so nothing else may live there.
fn require_own_folder(row: &Row, path: &Path, name: &str) -> Result<(), Refusal> {
    let real = |path: &Path| path.canonicalize().unwrap_or_else(|_| path.to_owned());
    let path = real(path);
    let fixture = row.case.inputs.folder.as_ref().map(|folder| real(&row.rows.locate(folder)));
    if real(&row.rows.sheet.folder).starts_with(&path) {
        return Err(format!("`{name}` holds the table itself; give `after` a folder of its own"));
    }
    if fixture.is_some_and(|fixture| fixture.starts_with(&path) || path.starts_with(&fixture)) {
        return Err(format!(
            "`{name}` is the row's `folder` too, which is never touched; give `after` a folder of its own"
        ));
    }
    Ok(())
}

/// The row's own `after` with new values, if it needs any.
fn mended_map(row: &Row, files: &[FileCheck], found: &Tree) -> Result<Option<(Spot, Value)>, Refusal> {
    let (_, own) = row.rows.settings(row.index).map_err(|fault| fault.message)?;
    let mut written = match own.into_iter().find(|setting| setting.key == Key::After).map(|it| it.node.opened().kind) {
        Some(NodeKind::Map(entries)) => entries,
        _ => Vec::new(),
    };
    let mut is_changed = false;
    for file in files {
        for (matcher, mismatch) in after::mismatches(file, found) {
            let path = &file.path;
            let (Some(matcher), Some(Item::File { bytes, .. })) = (matcher, found.0.get(Path::new(path))) else {
                return Err(format!("`{path}` {}; only a file's content is ever replaced", mismatch.complaint));
            };
            let text = String::from_utf8(bytes.clone());
            let text =
                text.map_err(|_| format!("`{path}` is not UTF-8, so no table can hold it; name a folder in `after`"))?;
            let (key, value) = match matcher {
                Matcher::Equals(old) => (None, compare::aligned(old, &Value::Printed(text.into()), Likeness::Exact)),
                Matcher::Loose(loose) => match loose.mended(&Value::Text(text)) {
                    Some((key, value)) => (Some(key), value),
                    None => {
                        return Err(format!(
                            "a loose check of `{path}` fails, and is never replaced; change it by hand"
                        ));
                    }
                },
                _ => continue,
            };
            let place = written.iter().position(|entry| entry.key == *path);
            let place = place.or_else(|| written.iter().position(|entry| entry.value.span == file.span));
            place
                .and_then(|place| set(&mut written[place].value, key, value))
                .ok_or_else(|| format!("the check of `{path}` is inherited from `defaults`; give the row its own"))?;
            is_changed = true;
        }
    }
    let map = Node { span: row.case.span, kind: NodeKind::Map(written) };
    Ok(is_changed.then(|| (Spot::of(Key::After), map.into_value())))
}

/// Puts the value under `matcher`, or with none wherever the check has its exact value.
fn set(check: &mut Node, matcher: Option<ExactKey>, value: Value) -> Option<()> {
    if is_matcher_cell(check) {
        *check = check.clone().opened();
    }
    let NodeKind::Map(entries) = &mut check.kind else {
        *check = Node::from_value(value, check.span);
        return Some(());
    };
    let (key, entry) = entries.iter_mut().find_map(|entry| {
        let is_it = |key: &ExactKey| matcher.map_or(ExactKey::LITERAL.contains(key), |matcher| matcher == *key);
        Some((ExactKey::from_word(&entry.key).filter(is_it)?, entry))
    })?;
    entry.value = Node::from_value(Spot { key: Key::After, matcher: Some(key) }.holding(&value), entry.value.span);
    Some(())
}
