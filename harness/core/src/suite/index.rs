//! Finding one row of a table without parsing it.
//!
//! nextest starts a process for each row, so reading the whole table in each would take quadratic time. The first to
//! read it leaves an index beside the test program. The index holds a copy of the table's text and is used only while
//! that is the same, so it can never give a stale row.

use std::cmp::Ordering;
use std::fs;
use std::io::Write;
use std::path::PathBuf;
use std::sync::Arc;

use playtable_platform::temporary;
use playtable_table::document::Settings;
use playtable_table::find::TableFile;
use playtable_table::key::{Key, Setting};
use playtable_table::remark::Level;
use playtable_table::rows::{Excerpt, Rows};
use playtable_table::source::{Origin, Source, Span};
use playtable_table::text;
use playtable_table::value::node::{Entry, Node, NodeKind};
use playtable_table::words::Word;

use crate::run::wire::{Wire, put_bytes, tagged, take_bytes};

/// A smaller table is read as quickly as its index.
const FEWEST_ROWS: usize = 16;

/// A hash of a row's name and where the row starts, in big-endian so that the bytes sort as the numbers do.
type Slot = [[u8; 8]; 2];

/// The index of one table file, for one build of this program.
pub struct Index<'a> {
    file: &'a TableFile,
    path: PathBuf,
    /// What else the rows depend on: the table's name, and the program, whose parameters say what columns mean.
    stamp: String,
}

impl<'a> Index<'a> {
    pub fn of(file: &'a TableFile) -> Option<Self> {
        let program = std::env::current_exe().ok()?;
        let built = program.metadata().and_then(|facts| facts.modified()).ok()?;
        let path = program.with_extension("rows").join(format!("{:016x}", text::stable_hash(file.name.as_bytes())));
        Some(Self { file, path, stamp: format!("{built:?} {} {}", file.name, file.label) })
    }

    /// The row that a list of tests shows as `name`, if the index is current and has it.
    pub fn find(&self, name: &str) -> Option<Excerpt> {
        let index = fs::read(&self.path).ok()?;
        let source = Source::read(&self.file.path, &self.file.label).ok()?;
        let input = &mut index.as_slice();
        if take_bytes(input)? != self.stamp.as_bytes() || take_bytes(input)? != source.text.as_bytes() {
            return None;
        }
        let slots = take_bytes(input)?;
        let start = start_of(slots, hash(name))?;
        let (table_start, (row, (span, own))) = Wire::take(&mut input.get(start..)?)?;
        let (table, (title, defaults)) = Wire::take(&mut input.get(table_start..)?)?;
        let unread = slots.len() / size_of::<Slot>() - 1;
        let excerpt = Excerpt { source: Arc::new(source), table, title, name: row, span, own, defaults, unread };
        (text::one_line(&format!("{}::{}", excerpt.table, excerpt.name)) == name).then_some(excerpt)
    }

    /// Indexes the file's tables. Where that cannot be done, each process just reads them itself.
    pub fn write(&self, tables: &[Arc<Rows>]) -> Option<()> {
        let source = &tables.first()?.sheet.source;
        // An excerpt has no table keys but the defaults.
        let says_more = |Settings { against, each, transcript, remarks, foreign, known_failures, .. }: &Settings| {
            against.is_some()
                || each.is_some()
                || transcript.is_some()
                || foreign.is_some()
                || known_failures.is_some()
                || remarks.iter().any(|remark| remark.level != Level::Note)
        };
        if tables.iter().any(|rows| says_more(&rows.sheet.document.settings))
            || !matches!(source.origin, Origin::File(_))
            || tables.iter().map(|rows| rows.len()).sum::<usize>() < FEWEST_ROWS
        {
            return None;
        }
        let (mut slots, mut records) = (Vec::<Slot>::new(), Vec::new());
        for rows in tables {
            let table_start = records.len();
            rows.sheet.name.put(&mut records);
            rows.sheet.document.title.put(&mut records);
            rows.sheet.document.settings.defaults.put(&mut records);
            for row in 0..rows.len() {
                slots.push([hash(&text::one_line(&rows.full_name(row))), (records.len() as u64).to_be_bytes()]);
                let (span, own) = rows.settings(row).ok()?;
                table_start.put(&mut records);
                put_bytes(rows.name(row).as_bytes(), &mut records);
                (span, own).put(&mut records);
            }
        }
        slots.sort_unstable();
        // Two rows that are listed alike must both run, which only a full reading does.
        if slots.windows(2).any(|pair| pair[0][0] == pair[1][0]) {
            return None;
        }
        let mut index = Vec::new();
        [self.stamp.as_bytes(), source.text.as_bytes(), slots.as_flattened().as_flattened()]
            .iter()
            .for_each(|part| put_bytes(part, &mut index));
        let folder = self.path.parent()?;
        let (mut file, draft) = fs::create_dir_all(folder).and_then(|()| temporary::new_file(folder)).ok()?;
        let written = file.write_all(&index).and_then(|()| file.write_all(&records));
        drop(file);
        written.and_then(|()| fs::rename(&draft, &self.path)).map_err(|_| fs::remove_file(&draft)).ok()
    }
}

/// Where the row with this hash starts, by a search of the sorted slots.
fn start_of(mut slots: &[u8], hash: [u8; 8]) -> Option<usize> {
    const WIDTH: usize = size_of::<Slot>();
    loop {
        let (below, rest) = slots.split_at(slots.len() / WIDTH / 2 * WIDTH);
        let (slot, above) = rest.split_at_checked(WIDTH)?;
        let (key, start) = slot.split_at(hash.len());
        slots = match key.cmp(&hash) {
            Ordering::Less => above,
            Ordering::Greater => below,
            Ordering::Equal => return Some(u64::from_be_bytes(start.try_into().ok()?) as usize),
        };
    }
}

fn hash(name: &str) -> [u8; 8] {
    text::stable_hash(name.as_bytes()).to_be_bytes()
}

impl Wire for Span {
    fn put(&self, out: &mut Vec<u8>) {
        (self.start, self.end).put(out);
    }

    fn take(input: &mut &[u8]) -> Option<Self> {
        Some(Self { start: Wire::take(input)?, end: Wire::take(input)? })
    }
}

impl Wire for Setting {
    fn put(&self, out: &mut Vec<u8>) {
        out.push(self.key as u8);
        self.node.put(out);
    }

    fn take(input: &mut &[u8]) -> Option<Self> {
        Some(Self { key: *Key::ALL.get(u8::take(input)? as usize)?, node: Wire::take(input)? })
    }
}

impl Wire for Entry {
    fn put(&self, out: &mut Vec<u8>) {
        self.key.put(out);
        self.key_span.put(out);
        self.value.put(out);
    }

    fn take(input: &mut &[u8]) -> Option<Self> {
        Some(Self { key: Wire::take(input)?, key_span: Wire::take(input)?, value: Wire::take(input)? })
    }
}

impl Wire for Node {
    fn put(&self, out: &mut Vec<u8>) {
        self.span.put(out);
        match &self.kind {
            NodeKind::Scalar(value) => tagged(0, value, out),
            NodeKind::List(items) => tagged(1, items, out),
            NodeKind::Map(entries) => tagged(2, entries, out),
        }
    }

    fn take(input: &mut &[u8]) -> Option<Self> {
        let span = Wire::take(input)?;
        let kind = match u8::take(input)? {
            0 => NodeKind::Scalar(Wire::take(input)?),
            1 => NodeKind::List(Wire::take(input)?),
            _ => NodeKind::Map(Wire::take(input)?),
        };
        Some(Self { span, kind })
    }
}
