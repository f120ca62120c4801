//! From the files that `from` names to a document's rows.

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::thread;

use super::atlas::Atlas;
use super::program::{self, Program};
use crate::document::foreign::{Foreign, Provenance};
use crate::document::{Body, Document};
use crate::key::Key;
use crate::limits::Limit;
use crate::remark::Remark;
use crate::source::Source;
use crate::value::node::{Entry, Node, NodeKind};
use crate::value::{Value, json};
use crate::words::Word;
use crate::{Error, format, glob, text};

/// A suite has these only on some rows, and jq gives null for the others.
const UNSET_BY_NULL: [Key; 5] = [Key::Name, Key::About, Key::Skip, Key::Todo, Key::Tags];

/// What the program has made so far.
#[derive(Default)]
struct Shaped {
    rows: Vec<Node>,
    provenances: Vec<Provenance>,
    /// What the rows take in memory.
    bytes: usize,
    remarks: Vec<Remark>,
}

/// Adds the rows that the table's `from` and `rows` make, if it has those keys.
pub fn add_rows(document: &mut Document, table: &Source) -> Result<(), Error> {
    let Some(foreign) = &mut document.settings.foreign else { return Ok(()) };
    if matches!(document.body, Body::Grid(_)) {
        return Err(
            table.error(foreign.globs_span.fault("a flat table cannot have `from`; write it in TOML, YAML or JSON"))
        );
    }
    let paths = paths(foreign, table)?;
    let mut shaped = thread::scope(|scope| {
        let thread =
            thread::Builder::new().stack_size(program::STACK).spawn_scoped(scope, || shape(foreign, &paths, table));
        let broken =
            |_| table.error(foreign.program_span.fault("`rows` broke jaq, which runs it; write it another way"));
        thread.map_err(|cause| Error::io("start a thread", cause))?.join().map_err(broken)?
    })?;
    if shaped.rows.is_empty() {
        let files = text::shorten(&text::listing(&paths), 200).into_owned();
        return Err(
            table.error(foreign.program_span.fault(format!("`rows` gives no rows for {files}; mend the program")))
        );
    }
    if shaped.rows.iter().all(expects_null) {
        let message =
            "every row expects null, which jq gives for a missing field; see the rows with --list --format json";
        shaped.remarks.push(foreign.program_span.warning("only null", message));
    }
    (foreign.rows, foreign.provenances) = (shaped.rows, shaped.provenances);
    document.settings.remarks.append(&mut shaped.remarks);
    document.settings.named.extend(paths.into_iter().map(PathBuf::from));
    Ok(())
}

/// From the table's folder, in the order of the globs.
fn paths(foreign: &Foreign, table: &Source) -> Result<Vec<String>, Error> {
    let fault = |message: String| table.error(foreign.globs_span.fault(message));
    let itself = table.path.canonicalize().ok();
    let (mut paths, mut seen) = (Vec::new(), HashSet::new());
    for pattern in &foreign.globs {
        let is_literal = table.folder().join(pattern).is_file();
        let mut found =
            if is_literal { vec![pattern.clone()] } else { glob::files(table.folder(), pattern).map_err(fault)? };
        found.retain(|path| is_literal || itself.is_none() || table.folder().join(path).canonicalize().ok() != itself);
        if found.is_empty() {
            let pattern = text::shorten(pattern, 200);
            return Err(fault(format!("`from` finds no file `{pattern}`; the path starts from the table's folder")));
        }
        paths.extend(found.into_iter().filter(|path| seen.insert(path.clone())));
    }
    Ok(paths)
}

fn shape(foreign: &Foreign, paths: &[String], table: &Source) -> Result<Shaped, Error> {
    let fault = |message: String| table.error(foreign.program_span.fault(message));
    let program = Program::compile(&foreign.program).map_err(fault)?;
    let mut shaped = Shaped::default();
    for path in paths {
        let source = Source::read(&table.folder().join(path), &table.label_of(Path::new(path)))?;
        let atlas = match format::of(&source.path).and_then(|format| format.data(&source.text)) {
            Some(data) => Atlas::of_data(data.map_err(|fault| source.error(fault))?),
            None => Atlas::of_text(&source.text, foreign.program.contains("fromjson")),
        };
        let mut traces = Vec::new();
        let outcome = program.run(&atlas, path, source.text.len(), &mut |row, last_seen| {
            let mut trace = Vec::from_iter(last_seen);
            let row = atlas.node(row, foreign.program_span, &mut trace, &mut shaped.bytes)?;
            shaped.add(row)?;
            traces.push(trace);
            Ok(())
        });
        if let Err((cause, last_seen)) = outcome {
            let line = last_seen.map(|offset| format!(":{}", source.line(offset))).unwrap_or_default();
            return Err(fault(format!("`rows` fails on {}{line}: {cause}", source.label)));
        }
        if traces.is_empty() {
            shaped
                .remarks
                .push(foreign.program_span.note("no rows from", format!("`rows` gives no rows for `{path}`")));
        }
        let file = Arc::new(Source::new(source.path.clone(), source.label.clone(), String::new(), source.origin));
        shaped
            .provenances
            .extend(offsets(&traces).map(|at| Provenance { file: Arc::clone(&file), line: source.line(at) }));
    }
    Ok(shaped)
}

impl Shaped {
    fn add(&mut self, mut row: Node) -> Result<(), String> {
        if self.rows.len() >= Limit::Rows.get() {
            return Err(Limit::Rows.exceeded("it may never end, having given more rows than"));
        }
        let NodeKind::Map(entries) = &mut row.kind else {
            let way_out =
                if matches!(row.kind, NodeKind::List(_)) { "; `.[]` gives a list's items one by one" } else { "" };
            let found = text::shorten(&json::compact(&row.into_value()), 60).into_owned();
            return Err(format!(
                "it gives {found}, and a row is a map with keys such as `given` and `expected`{way_out}"
            ));
        };
        entries.retain(|entry| {
            !matches!(entry.value.kind, NodeKind::Scalar(Value::Null))
                || UNSET_BY_NULL.iter().all(|key| key.word() != entry.key)
        });
        self.rows.push(row);
        Ok(())
    }
}

fn expects_null(row: &Node) -> bool {
    let is_null = |it: &Entry| it.key == Key::Expected.word() && matches!(it.value.kind, NodeKind::Scalar(Value::Null));
    matches!(&row.kind, NodeKind::Map(entries) if entries.iter().any(is_null))
}

/// Where each row stands: of the places that it can be traced to, the one that fewest rows share.
fn offsets(traces: &[Vec<usize>]) -> impl Iterator<Item = usize> {
    let mut sharers: HashMap<usize, usize> = HashMap::new();
    traces.iter().flatten().for_each(|&offset| *sharers.entry(offset).or_default() += 1);
    traces.iter().map(move |trace| trace.iter().copied().min_by_key(|offset| sharers[offset]).unwrap_or_default())
}
