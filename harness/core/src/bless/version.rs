//! A table's file as it reads with some text, and how two such readings differ.

use std::sync::Arc;

use playtable_platform::{Durability, LockedFile};
use playtable_table::encoding::Encoding;
use playtable_table::format::edit::{Edit, Lines};
use playtable_table::format::spot::target_of;
use playtable_table::format::{self, Clues, Format, Refusal, Writer};
use playtable_table::key::{Key, Setting};
use playtable_table::rows::Rows;
use playtable_table::sheet::Sheet;
use playtable_table::source::{Origin, Source};
use playtable_table::subject::Signature;
use playtable_table::value::Value;
use playtable_table::value::node::{Node, NodeKind};

use crate::run::script;

/// A table's file, which no other playtable writes while this lives.
pub struct LockedTable<'a> {
    /// A table of it, as the run read it.
    model: &'a Rows,
    functions: &'a [Signature],
    format: &'static dyn Format,
    lock: LockedFile,
    /// What is in the file now.
    pub source: Source,
    encoding: Encoding,
}

/// Every table that some text holds.
#[derive(Clone)]
pub struct Version(pub Vec<Arc<Rows>>);

/// How a row differs from itself in another version.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Change {
    None,
    /// Only in keys that blessing writes.
    Checks,
    Other,
}

impl<'a> LockedTable<'a> {
    pub fn open(model: &'a Rows, functions: &'a [Signature]) -> Result<Self, Refusal> {
        let Source { path, label, origin, .. } = &*model.sheet.source;
        let unwritable = || match origin {
            Origin::Rust => "a table in Rust code is never rewritten",
            _ => "a workbook is never rewritten, since its formulas and styles could be lost",
        };
        let format = format::of(path).filter(|_| matches!(origin, Origin::File(_))).ok_or_else(unwritable)?;
        let lock = LockedFile::at(path).map_err(|cause| format!("cannot lock {label}: {cause}"))?;
        let source = Source::read(path, label).map_err(|error| error.to_string())?;
        let Origin::File(encoding) = source.origin else { return Err(unwritable().to_owned()) };
        Ok(Self { model, functions, format, lock, source, encoding })
    }

    /// Reads `text` as the run would, were it in the file.
    pub fn read(&self, text: String) -> Result<Version, Refusal> {
        let source = Source::new(self.source.path.clone(), self.source.label.clone(), text, self.source.origin);
        let Rows { chosen, owner, .. } = self.model;
        let fields = chosen.as_ref().map(|subject| subject.fields(self.functions)).unwrap_or_default();
        let clues =
            Clues { is_scanned: false, fields: &fields, wants_transcripts: self.model.sheet.source.wants_transcripts };
        let bind = |sheet| script::bind(sheet, chosen.as_ref(), owner.as_ref(), self.functions);
        let tables =
            Sheet::read("", source, self.format, &clues).and_then(|sheets| sheets.into_iter().map(bind).collect());
        tables.map(Version).map_err(|error| error.message().to_owned())
    }

    pub fn writer<'b>(&self, rows: &'b Rows) -> Result<Box<dyn Writer + 'b>, Refusal> {
        let unwritable = || format!("a .{} file is never rewritten", self.format.extensions()[0]);
        self.format.writer(rows.editable()).ok_or_else(unwritable)
    }

    pub fn edit(&self, version: &Version, edits: Vec<Edit>) -> Result<Version, Refusal> {
        let text = Lines(version.text()).edited(edits).ok_or("two values stand in one place; write it by hand")?;
        self.read(text).map_err(|fault| format!("the file would no longer be read ({fault}); write it by hand"))
    }

    /// Refuses edits that the file's encoding cannot spell.
    pub fn require_encodable(&self, edits: &[Edit]) -> Result<(), Refusal> {
        edits.iter().try_for_each(|edit| self.encoding.encode(&edit.text).map(drop))
    }

    pub fn save(&self, version: &Version) -> Result<(), Refusal> {
        let bytes = self.encoding.encode(version.text())?;
        let Source { path, label, text, .. } = &self.source;
        // A byte that Windows-1252 lacks can stand for another.
        if !Encoding::decode(bytes.clone(), label).is_ok_and(|(decoded, _)| decoded == version.text()) {
            return Err("the file's encoding would be mistaken; save the file as UTF-8".to_owned());
        }
        // An editor takes no lock, and may have saved while the new text was being checked.
        if !Source::read(path, label).is_ok_and(|now| now.text == *text) {
            return Err(changed());
        }
        self.lock.replace(&bytes, Durability::Machine).map_err(|cause| format!("cannot write {label}: {cause}"))
    }
}

pub fn changed() -> Refusal {
    "the file has changed since it was read; run again".to_owned()
}

impl Version {
    pub fn text(&self) -> &str {
        self.0.first().map_or("", |rows| &rows.sheet.source.text)
    }

    /// The place in the file of the table that `rows` is a reading of.
    pub fn place_of(&self, rows: &Rows) -> Option<usize> {
        self.0.iter().position(|table| table.sheet.document.title == rows.sheet.document.title)
    }

    /// How each row of each table has changed in `newer`. `None` if anything else has, but for rows added at the end.
    pub fn changes(&self, newer: &Self) -> Option<Vec<Vec<Change>>> {
        let in_table = |(old, new): (&Arc<Rows>, &Arc<Rows>)| {
            let [before, after] = [old, new].map(|rows| &rows.sheet.document.settings);
            let is_same_table = old.len() <= new.len()
                && before.subject == after.subject
                && change(&before.defaults, &after.defaults) == Change::None;
            let in_row = |row| Some(change(&old.settings(row).ok()?.1, &new.settings(row).ok()?.1));
            is_same_table.then(|| (0..old.len()).map(in_row).collect())?
        };
        (self.0.len() == newer.0.len()).then(|| self.0.iter().zip(&newer.0).map(in_table).collect())?
    }

    pub fn row_count(&self) -> usize {
        self.0.iter().map(|rows| rows.len()).sum()
    }
}

/// An empty `expected` cell counts as no key, which is what it was before its column was added.
fn change(old: &[Setting], new: &[Setting]) -> Change {
    let is_blank = |setting: &Setting| {
        setting.key == Key::Expected
            && matches!(setting.node.as_scalar(), Some(Value::Untyped(cell)) if cell.is_empty_cell())
    };
    let against = |setting: &Setting, others: &[Setting]| match setting.key {
        _ if is_blank(setting) => Change::None,
        key if others.iter().any(|other| other.key == key && is_same(&setting.node, &other.node)) => Change::None,
        key if target_of(key).is_some() || key == Key::After => Change::Checks,
        _ => Change::Other,
    };
    let both_ways =
        old.iter().map(|setting| against(setting, new)).chain(new.iter().map(|setting| against(setting, old)));
    both_ways.max().unwrap_or(Change::None)
}

fn is_same(a: &Node, b: &Node) -> bool {
    match (&a.kind, &b.kind) {
        (NodeKind::Scalar(a), NodeKind::Scalar(b)) => {
            std::mem::discriminant(a) == std::mem::discriminant(b) && a.to_plain() == b.to_plain()
        }
        (NodeKind::List(a), NodeKind::List(b)) => a.len() == b.len() && a.iter().zip(b).all(|(a, b)| is_same(a, b)),
        (NodeKind::Map(a), NodeKind::Map(b)) => {
            a.len() == b.len() && a.iter().zip(b).all(|(a, b)| a.key == b.key && is_same(&a.value, &b.value))
        }
        _ => false,
    }
}
