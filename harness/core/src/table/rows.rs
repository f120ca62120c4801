//! A table bound to its subject: rows that have names, and are read as cases on demand.

use std::path::PathBuf;
use std::sync::Arc;

use super::Sheet;
use super::columns::Columns;
use super::document::Body;
use super::node::NodeKind;
use crate::Error;
use crate::case::{Case, Patterns, Setting, name};
use crate::source::{Fault, Span};
use crate::subject::{Signature, Subject};

/// The rows of one table, all known to be well formed.
#[derive(Debug)]
pub struct Rows {
    pub(crate) sheet: Arc<Sheet>,
    /// The caller's choice of subject, which overrides the table's own.
    pub(crate) chosen: Option<Subject>,
    pub(crate) owner: Option<Owner>,
    pub(crate) columns: Option<Columns>,
    pub(crate) names: Vec<String>,
    patterns: Patterns,
}

/// The function that carries the attribute which names a table.
#[derive(Debug, Clone)]
pub struct Owner {
    /// Its path within its crate.
    pub path: String,
    /// The reason of its `#[ignore]`, which may be empty.
    pub ignored: Option<&'static str>,
    /// What its inline table takes as its folder, from the run's root.
    pub folder: PathBuf,
}

impl Owner {
    pub fn is_called(&self, name: &str) -> bool {
        self.path == name || self.path.rsplit("::").next() == Some(name)
    }
}

impl Rows {
    /// Reads every row once, so that a mistake anywhere is found before anything runs.
    pub(crate) fn bind(
        sheet: Arc<Sheet>,
        chosen: Option<Subject>,
        owner: Option<Owner>,
        functions: &[Signature],
    ) -> Result<Self, Error> {
        let subject = chosen.as_ref().or(sheet.document.settings.subject.as_ref());
        let taken = subject.map(|subject| subject.fields(functions)).unwrap_or_default();
        let columns = match &sheet.document.body {
            Body::Grid(grid) => Some(Columns::read(grid, &taken).map_err(|fault| sheet.source.error(fault))?),
            Body::Records(_) => None,
        };
        let mut rows = Self { sheet, chosen, owner, columns, names: Vec::new(), patterns: Patterns::default() };
        rows.names = rows.read_names().map_err(|fault| rows.sheet.source.error(fault))?;
        Ok(rows)
    }

    pub(crate) fn len(&self) -> usize {
        self.names.len()
    }

    /// `table::row`.
    pub(crate) fn full_name(&self, row: usize) -> String {
        [&self.sheet.name, "::", &self.names[row]].concat()
    }

    pub(crate) fn case(&self, row: usize) -> Case {
        let case = self.settings(row).and_then(|(span, own)| self.read_case(span, own));
        case.expect("every row was read when the table was bound")
    }

    /// What runs `case`.
    pub(crate) fn subject<'a>(&'a self, case: &'a Case) -> Option<&'a Subject> {
        self.chosen.as_ref().or(case.subject.as_ref()).or(self.sheet.document.settings.subject.as_ref())
    }

    /// Where a row stands, and the keys that it sets itself.
    pub(crate) fn settings(&self, row: usize) -> Result<(Span, Vec<Setting>), Fault> {
        match (&self.sheet.document.body, &self.columns) {
            (Body::Grid(grid), Some(columns)) => {
                let cells = grid.cells(&self.sheet.source.text, row)?;
                let span = Span { start: cells[0].span.start, end: cells[cells.len() - 1].span.end };
                Ok((span, columns.settings(cells)?))
            }
            (Body::Records(records), _) => match &records[row].kind {
                NodeKind::Map(entries) => Ok((records[row].span, Setting::read_all(entries.clone())?)),
                _ => Err(records[row].mistyped("case", "maps of row keys, such as `given` and `expected`")),
            },
            (Body::Grid(_), None) => unreachable!("a grid's columns are read when it is bound"),
        }
    }

    fn read_case(&self, span: Span, own: Vec<Setting>) -> Result<Case, Fault> {
        Case::read(span, own, &self.sheet.document.settings.defaults, &self.patterns)
    }

    fn read_names(&self) -> Result<Vec<String>, Fault> {
        let count = self.sheet.document.row_count();
        let (mut names, mut written) = (Vec::with_capacity(count), Vec::new());
        for row in 0..count {
            let (span, own) = self.settings(row)?;
            let made = name::from_inputs(&own);
            let case = self.read_case(span, own)?;
            if case.name.is_some() {
                written.push(row);
            }
            names.push(case.name.unwrap_or(made));
        }
        if let Err([first, second]) = name::make_unique(&mut names, &written) {
            let source = &self.sheet.source;
            let [first, second] = [first, second].map(|row| (&names[row], self.case(row).name_span));
            let (name, lines) = (first.0, [first.1, second.1].map(|span| source.line(span.start)));
            let message =
                format!("the name `{name}` is used twice, on lines {} and {}; rename one", lines[0], lines[1]);
            return Err(second.1.fault(message));
        }
        Ok(names)
    }
}
