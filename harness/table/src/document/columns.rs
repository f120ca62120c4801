//! What each column of a flat table means.

use std::collections::HashMap;
use std::mem;

use super::grid::{Cell, Grid};
use crate::key::{Key, Setting};
use crate::source::{Fault, Span};
use crate::subject::{Intake, Others};
use crate::value::node::{Entry, Node, NodeKind};
use crate::value::{Spelling, Untyped, Value};
use crate::words::Word;
use crate::{matcher, text};

/// Other names for a column of remarks. Like the late keys, they give way to a subject that may read them.
const REMARKS: &[&str] = &["notes", "comments", "description", "remark", "remarks"];

/// Whether the header is that of a column of free text, which a row may leave off.
pub(crate) fn is_for_remarks(header: &str) -> bool {
    let header = header.to_lowercase();
    REMARKS.contains(&&*header) || Key::from_word(&header) == Some(Key::About)
}

/// A header, read as row keys and paths into them.
#[derive(Debug)]
pub struct Columns {
    /// Each key that some column sets.
    pub keys: Vec<(Key, Shape)>,
    /// Columns with no header, which must stay empty.
    spare: Vec<usize>,
    width: usize,
    spelling: Spelling,
    /// The header as rows' names read it, where that differs: a column that a command never read is still in them.
    pub naming: Option<Box<Self>>,
}

/// What a column is that is named like a late key or a remark.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Late {
    Key,
    Field,
}

/// Where a value's parts are found in a record.
#[derive(Debug)]
pub enum Shape {
    /// All of it is in the column of this number, from 0.
    Column(usize),
    /// It is a map, each of whose fields has a shape of its own.
    Fields(Fields),
}

/// The fields of a map, which may be many thousands.
#[derive(Debug)]
pub struct Fields {
    /// In the order of their columns.
    pub list: Vec<(String, Shape)>,
    places: HashMap<String, usize>,
}

/// The fields that a subject takes by name, by their names in lower case.
struct Taken<'a> {
    count: usize,
    spellings: HashMap<String, Vec<&'a String>>,
}

impl<'a> Taken<'a> {
    fn new(fields: &'a [String]) -> Self {
        let mut spellings: HashMap<String, Vec<&String>> = HashMap::new();
        fields.iter().for_each(|field| spellings.entry(field.to_ascii_lowercase()).or_default().push(field));
        Self { count: fields.len(), spellings }
    }

    /// The field of exactly this name, or else the first that differs only in letter case.
    fn find(&self, name: &str) -> Option<&'a String> {
        let spellings = self.spellings.get(&name.to_ascii_lowercase())?;
        spellings.iter().find(|field| **field == name).or(spellings.first()).copied()
    }
}

impl Columns {
    /// Reads the header for a subject that takes `intake`.
    pub fn read(grid: &Grid, intake: &Intake) -> Result<Self, Fault> {
        let taken = &Taken::new(&intake.fields);
        if !grid.header.iter().any(|cell| late_key(&cell.text).is_some()) {
            return Self::read_with(grid, taken, Late::Field);
        }
        let as_keys = Self::read_with(grid, taken, Late::Key);
        let Ok(as_fields) = Self::read_with(grid, taken, Late::Field) else { return as_keys };
        let others = grid.header.iter().filter(|cell| late_key(&cell.text).is_none());
        let others: Vec<String> = others
            .filter_map(|cell| read_header(cell.text.trim(), taken, Late::Field).ok())
            .filter(|(key, path)| {
                *key == Key::Given && path.first().is_some_and(|field| !["", "#"].contains(&&**field))
            })
            .map(|(_, mut path)| path.swap_remove(0))
            .collect();
        let has_room = match intake.fields.as_slice() {
            _ if as_fields.shape(Key::Load).is_some_and(|load| load.field(Key::Given.word()).is_some()) => false,
            [lone] if !lone.is_empty() => !others.contains(lone),
            fields => fields.iter().all(String::is_empty) && others.len() < fields.len(),
        };
        match intake.others {
            Others::Taken => Ok(as_fields),
            Others::Spread if has_room => Ok(as_fields),
            Others::Spread => as_keys,
            Others::Unread => Ok(Self { naming: Some(Box::new(as_fields)), ..as_keys? }),
        }
    }

    fn read_with(grid: &Grid, taken: &Taken<'_>, late: Late) -> Result<Self, Fault> {
        let (width, spelling) = (grid.header.len(), grid.spelling);
        let mut columns = Self { keys: Vec::new(), spare: Vec::new(), width, spelling, naming: None };
        for (column, cell) in grid.header.iter().enumerate() {
            let header = cell.text.trim();
            if header.is_empty() {
                columns.spare.push(column);
                continue;
            }
            // Row numbers, which are no input.
            if header == "#" {
                continue;
            }
            let (key, path) = read_header(header, taken, late).map_err(|message| cell.span.fault(message))?;
            let is_placed = match columns.keys.iter_mut().find(|(known, _)| *known == key) {
                Some((_, shape)) => shape.insert(&path, column),
                None => {
                    columns.keys.push((key, Shape::leading_to(&path, column)));
                    true
                }
            };
            if !is_placed && key != Key::About {
                return Err(cell.span.fault(clash(header, key)));
            }
        }
        Ok(columns)
    }

    /// Where the key's value is found, if a column sets it.
    pub fn shape(&self, key: Key) -> Option<&Shape> {
        self.keys.iter().find(|(known, _)| *known == key).map(|(_, shape)| shape)
    }

    /// Whether every column is one in which no text is a mistake.
    pub fn takes_any_text(&self) -> bool {
        self.spare.is_empty()
            && self.keys.iter().all(|(key, _)| matches!(key, Key::Given | Key::Expected | Key::About | Key::Stdin))
    }

    /// The row keys that a record sets.
    pub fn settings(&self, mut cells: Vec<Cell>) -> Result<Vec<Setting>, Fault> {
        if cells.len() != self.width || !self.spare.is_empty() {
            self.fit(&mut cells)?;
        }
        let mut settings = Vec::with_capacity(self.keys.len());
        for (key, shape) in &self.keys {
            let keeps_empty = matches!((key, shape), (Key::Given, _) | (Key::Expected, Shape::Column(_)));
            if let Some(node) = self.node(shape, &mut cells, keeps_empty) {
                settings.push(Setting { key: *key, node });
            }
        }
        Ok(settings)
    }

    /// Gives a record one cell for each column, unless that would lose something.
    fn fit(&self, cells: &mut Vec<Cell>) -> Result<(), Fault> {
        let unheaded = self.spare.iter().copied().chain(self.width..cells.len());
        if let Some(cell) = unheaded.filter_map(|column| cells.get(column)).find(|cell| !cell.text.trim().is_empty()) {
            return Err(cell.span.fault(format!(
                "this row has an extra cell, `{}`, under no header; quote a value that holds the separator, or add a header",
                text::shorten(&cell.text, 40)
            )));
        }
        let end = Span::at(cells.last().map_or(0, |cell| cell.span.end));
        cells.resize(self.width, Cell { text: String::new(), span: end });
        Ok(())
    }

    fn node(&self, shape: &Shape, cells: &mut [Cell], keeps_empty: bool) -> Option<Node> {
        match shape {
            Shape::Column(column) => {
                let Cell { text, span } = &mut cells[*column];
                if text.is_empty() && !keeps_empty {
                    return None;
                }
                Some(Node::scalar(Value::Untyped(Untyped::new(mem::take(text), self.spelling)), *span))
            }
            Shape::Fields(Fields { list: fields, .. }) => {
                let mut entries = Vec::with_capacity(fields.len());
                for (key, shape) in fields {
                    if let Some(value) = self.node(shape, cells, keeps_empty) {
                        entries.push(Entry { key: key.clone(), key_span: value.span, value });
                    }
                }
                Some(Node { span: entries.first()?.key_span, kind: NodeKind::Map(entries) })
            }
        }
    }
}

impl Shape {
    /// Where one of its fields is found.
    pub fn field(&self, name: &str) -> Option<&Self> {
        let Self::Fields(fields) = self else { return None };
        Some(&fields.list[*fields.places.get(name)?].1)
    }

    fn leading_to(path: &[String], column: usize) -> Self {
        path.iter().rev().fold(Self::Column(column), |shape, step| {
            Self::Fields(Fields { list: vec![(step.clone(), shape)], places: HashMap::from([(step.clone(), 0)]) })
        })
    }

    /// Adds a column, unless another has its place.
    fn insert(&mut self, path: &[String], column: usize) -> bool {
        let (Self::Fields(fields), [step, rest @ ..]) = (self, path) else { return false };
        match fields.places.get(step) {
            Some(&place) => fields.list[place].1.insert(rest, column),
            None => {
                fields.places.insert(step.clone(), fields.list.len());
                fields.list.push((step.clone(), Self::leading_to(rest, column)));
                true
            }
        }
    }
}

/// Why a column that overlaps another cannot stand.
fn clash(header: &str, key: Key) -> String {
    match Key::check_hinted_by(header) {
        Some(check) if key == Key::Given => format!("the column `{header}` is no check; did you mean `{check}`?"),
        _ if key == Key::Given && !header.to_lowercase().starts_with(key.word()) => format!(
            "the column `{header}` is no row key, so it is a field of `given`, which another column sets too; \
             rename or remove one. A column of remarks is called `note`"
        ),
        _ => format!("the column `{header}` sets a part of `{key}` that another column sets too; rename or remove one"),
    }
}

/// The late key that a header names, or `About` for a column of remarks. One such as `load.stdin` is in no doubt.
fn late_key(header: &str) -> Option<Key> {
    if Key::loaded_by(header).is_some() {
        return None;
    }
    let header = header.trim().to_lowercase();
    let late = Key::from_word(header.split('.').next()?.trim()).filter(|key| key.is_late());
    late.or(REMARKS.contains(&&*header).then_some(Key::About))
}

/// The row key that a header sets, and the path into it.
fn read_header(header: &str, taken: &Taken<'_>, late: Late) -> Result<(Key, Vec<String>), String> {
    let steps = |path: &str| path.split('.').map(|step| step.trim().to_owned()).collect::<Vec<_>>();
    let (first, rest) =
        header.split_once('.').map_or((header, None), |(first, rest)| (first.trim(), Some(rest.trim())));
    let key = match late_key(header) {
        Some(key) => (late == Late::Key).then_some(key),
        None => Key::from_word(&first.to_lowercase()).filter(|key| key.is_column()),
    };
    let as_field = |path: &str| {
        let mut path = steps(path);
        if let Some(field) = taken.find(&path[0]) {
            path[0].clone_from(field);
        }
        Ok((Key::Given, path))
    };
    // A lone parameter called `given` takes the whole given, so its column stays a row key.
    let is_whole_given = key == Some(Key::Given) && (taken.count == 1 || rest.is_some());
    if !is_whole_given && taken.find(first).is_some() {
        return as_field(header);
    }
    match (key, rest) {
        (Some(key), None) => Ok((key, Vec::new())),
        (Some(Key::Given), Some(rest)) => as_field(rest),
        (Some(Key::Expected), Some(rest)) => Ok((Key::Expected, steps(rest))),
        // These maps are keyed by names that may hold dots.
        (Some(key @ (Key::Env | Key::Files | Key::Redact | Key::After | Key::Skip | Key::Todo)), Some(rest)) => {
            Ok((key, vec![rest.to_owned()]))
        }
        (Some(Key::Load), Some(rest)) => {
            let mut path = steps(rest);
            path[0].make_ascii_lowercase();
            Ok((Key::Load, path))
        }
        (Some(key @ (Key::Result | Key::Stdout | Key::Stderr | Key::Error | Key::Panic)), Some(rest)) => {
            let mut path = steps(rest);
            path[0] = matcher::key(&path[0].to_lowercase())?.word.to_owned();
            // A selector has dots of its own.
            if let (matcher::SELECT, Some((_, selector))) = (&*path[0], rest.split_once('.')) {
                path.splice(1.., [selector.trim().to_owned()]);
            }
            Ok((key, path))
        }
        (Some(key), Some(_)) => Err(format!("`{key}` has no parts; for a field of the input, write `given.{header}`")),
        (None, _) if late_key(header).is_some() => as_field(header),
        (None, _) => {
            let is_old_column = |key: Key| key.is_column() && !key.is_late();
            let mut spellings = Key::SPELLINGS.iter().filter(|word| Key::from_word(word).is_some_and(is_old_column));
            match spellings.find(|word| text::is_one_slip(first, word)) {
                Some(word) => Err(format!(
                    "unknown key `{first}`; did you mean `{word}`? For a field of the input, write `given.{header}`"
                )),
                None => as_field(header),
            }
        }
    }
}
