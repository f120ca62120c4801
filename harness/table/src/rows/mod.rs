//! A table bound to its subject: rows that have names, and are read as cases on demand.

mod each;
mod foreign;
mod named;

use std::path::PathBuf;
use std::sync::{Arc, OnceLock};

use crate::Error;
use crate::case::{Case, Insta, Manner, ResultKind, manner, name};
use crate::document::columns::Columns;
use crate::document::{Body, Document, Settings};
use crate::format::Editable;
use crate::format::edit::Lines;
use crate::key::Setting;
use crate::known::KnownFailures;
use crate::matcher::Patterns;
use crate::sheet::Sheet;
use crate::source::{Fault, Origin, Source, Span};
use crate::subject::{Signature, Subject};
use crate::value::node::{Entry, Node, NodeKind};

const SOUND: &str = "a table is known to be sound once it is bound";

/// The rows of one table, all known to be well formed.
#[derive(Debug)]
pub struct Rows {
    /// The table as it was read.
    pub sheet: Arc<Sheet>,
    /// The caller's choice of subject, which overrides the table's own.
    pub chosen: Option<Subject>,
    /// The function whose attribute names the table, if one does.
    pub owner: Option<Owner>,
    /// What the header means for this subject, if the table is flat.
    pub columns: Option<Columns>,
    /// How many more rows the file has, if these were picked out of it.
    pub unread: usize,
    /// They are not in the file, so no command can run one again.
    pub is_made_up: bool,
    /// The rows that are expected to fail, if the table names a list of them.
    pub known_failures: Option<KnownFailures>,
    /// The files that make its rows, if it has `each`.
    found: Option<each::Found>,
    /// Made when one is first wanted, which in a quiet run that passes is never.
    names: OnceLock<Vec<String>>,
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
    /// The place among this program's functions of the one that it is held to.
    pub reference: Option<usize>,
    /// Its part in judging the rows.
    pub manner: Manner,
}

/// One row, apart from its table.
pub struct Excerpt {
    /// The text of its file.
    pub source: Arc<Source>,
    /// The first part of its full name.
    pub table: String,
    /// What tells the table from the others in its file. Its snapshots are filed under it.
    pub title: Option<String>,
    /// The second part.
    pub name: String,
    /// Where it is written.
    pub span: Span,
    /// The keys that it sets itself.
    pub own: Vec<Setting>,
    /// Its table's defaults.
    pub defaults: Vec<Setting>,
    /// How many other rows the file has.
    pub unread: usize,
}

impl Owner {
    /// Whether this is its path, or the last step of that.
    pub fn is_called(&self, name: &str) -> bool {
        self.path == name || self.path.rsplit("::").next() == Some(name)
    }
}

impl Rows {
    /// A mistake anywhere in the table is found here, before anything runs.
    pub fn bind(
        sheet: Arc<Sheet>,
        chosen: Option<Subject>,
        owner: Option<Owner>,
        functions: &[Signature],
    ) -> Result<Self, Error> {
        let chosen = chosen.map(|subject| sheet.document.settings.equip(subject));
        let subject = chosen.as_ref().or(sheet.document.settings.subject.as_ref());
        let mut intake = subject.map(|subject| subject.intake(functions)).unwrap_or_default();
        if let (Some(owner), Body::Grid(grid)) = (&owner, &sheet.document.body) {
            owner.manner.leave_expected(&mut intake.fields, grid.header.iter().map(|cell| cell.text.as_str()));
        }
        let columns = match &sheet.document.body {
            Body::Grid(grid) => Some(Columns::read(grid, &intake).map_err(|fault| sheet.source.error(fault))?),
            Body::Records(_) => None,
        };
        let mut rows = Self {
            sheet,
            chosen,
            owner,
            columns,
            unread: 0,
            is_made_up: false,
            known_failures: None,
            found: None,
            names: OnceLock::new(),
            patterns: Patterns::default(),
        };
        if let Some(each) = &rows.sheet.document.settings.each {
            rows.found = Some(rows.find_files(each).map_err(|fault| rows.sheet.source.error(fault))?);
        }
        if !rows.is_surely_sound() {
            let names = rows.read_names().map_err(|fault| rows.sheet.source.error(fault))?;
            rows.names.get_or_init(|| names);
        }
        rows.known_failures = rows.read_known_failures()?;
        Ok(rows)
    }

    /// A table of one row, in a file that lies in `folder`.
    pub fn of_excerpt(excerpt: Excerpt, folder: PathBuf, chosen: Option<Subject>, owner: Option<Owner>) -> Self {
        let Excerpt { source, table, title, name, span, own, defaults, unread } = excerpt;
        let entry = |Setting { key, node }| Entry { key: key.to_string(), key_span: node.span, value: node };
        let body = Body::Records(vec![Node { span, kind: NodeKind::Map(own.into_iter().map(entry).collect()) }]);
        let document = Document { title, settings: Settings { defaults, ..Settings::default() }, body };
        let sheet = Arc::new(Sheet { name: table, source, folder, document });
        Self {
            sheet,
            chosen,
            owner,
            columns: None,
            unread,
            is_made_up: false,
            known_failures: None,
            found: None,
            names: vec![name].into(),
            patterns: Patterns::default(),
        }
    }

    /// A table of one row that this one might have had.
    pub fn made_up(&self, name: String, span: Span, own: Vec<Setting>) -> Self {
        let (source, table) = (Arc::clone(&self.sheet.source), format!("{} (explored)", self.sheet.name));
        let excerpt = Excerpt { source, table, title: None, name, span, own, defaults: Vec::new(), unread: 0 };
        Self {
            is_made_up: true,
            ..Self::of_excerpt(excerpt, self.sheet.folder.clone(), self.chosen.clone(), self.owner.clone())
        }
    }

    /// Whether no row can hold a mistake: each has a cell for each column, and any text will do for those.
    fn is_surely_sound(&self) -> bool {
        let document = &self.sheet.document;
        matches!(&document.body, Body::Grid(grid) if grid.has_no_extra_cells())
            && self.columns.as_ref().is_some_and(Columns::takes_any_text)
            && document.settings.defaults.is_empty()
            && self.found.is_none()
    }

    /// How many rows there are.
    pub fn len(&self) -> usize {
        match &self.found {
            Some(found) => found.written.len(),
            None => self.sheet.document.settings.foreign_rows().len() + self.sheet.document.row_count(),
        }
    }

    /// Whether they are steps, which run in order.
    pub fn is_transcript(&self) -> bool {
        self.sheet.document.settings.transcript.is_some()
    }

    /// Whether there are none.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The row's name within its table.
    pub fn name(&self, row: usize) -> &str {
        let make = || {
            let made = |row| self.made_name(row, &self.settings(row).expect(SOUND).1);
            let mut names: Vec<String> = (0..self.len()).map(made).collect();
            name::make_unique(&mut names, &[]).expect("only written names can clash");
            names
        };
        &self.names.get_or_init(make)[row]
    }

    /// `table::row`.
    pub fn full_name(&self, row: usize) -> String {
        [&self.sheet.name, "::", self.name(row)].concat()
    }

    /// Reads the row, and the files that it loads.
    pub fn case(&self, row: usize) -> Case {
        let mut case = self.unloaded_case(row);
        self.complete(&mut case);
        let Sheet { source, document, .. } = &*self.sheet;
        if let Some(place) = self.written(row).filter(|_| source.origin == Origin::Rust && !self.is_made_up) {
            case.brief().in_code = Some((place, self.name(row).to_owned()));
        }
        if self.manner().insta != Insta::Nothing {
            let title = document.title.as_deref().unwrap_or_default();
            case.brief().snapshot_suffix = Some(manner::snapshot_suffix(&source.label, title, self.name(row)));
        }
        case
    }

    fn unloaded_case(&self, row: usize) -> Case {
        let (span, own) = self.settings(row).expect(SOUND);
        self.read_as(row, span, own).expect(SOUND)
    }

    /// Loads its files, and then lets its function have a say.
    fn complete(&self, case: &mut Case) {
        if !case.loads.is_empty() {
            let kind = match self.subject(case) {
                _ if case.parses_json => ResultKind::Parsed,
                Some(Subject::Command(_)) => ResultKind::Printed,
                _ => ResultKind::Returned,
            };
            case.load_files(&self.sheet.folder, kind);
        }
        if matches!(self.chosen, Some(Subject::Function(_))) {
            self.manner().apply(case);
        }
    }

    fn manner(&self) -> Manner {
        self.owner.as_ref().map_or_else(Manner::default, |owner| owner.manner)
    }

    /// The table as its format's writer needs it.
    pub fn editable(&self) -> Editable<'_> {
        Editable {
            text: Lines(&self.sheet.source.text),
            body: &self.sheet.document.body,
            columns: self.columns.as_ref(),
        }
    }

    /// What runs `case`.
    pub fn subject<'a>(&'a self, case: &'a Case) -> Option<&'a Subject> {
        // A step is its command.
        self.chosen.as_ref().filter(|_| case.transcript.is_none()).or(case.subject.as_ref()).or(self
            .sheet
            .document
            .settings
            .subject
            .as_ref())
    }

    /// Where a row stands, and the keys that it sets itself.
    pub fn settings(&self, row: usize) -> Result<(Span, Vec<Setting>), Fault> {
        let settings = &self.sheet.document.settings;
        match (self.written(row), settings.foreign_rows().get(row)) {
            (Some(place), _) => self.written_settings(place),
            (None, Some(record)) => settings_of(record),
            (None, None) => Ok((settings.each.as_ref().map(|each| each.span).unwrap_or_default(), Vec::new())),
        }
    }

    /// Where a row stands, and all its keys: its own over the table's defaults, with its file's path filled in.
    pub fn all_settings(&self, row: usize) -> (Span, Vec<Setting>) {
        let (span, own) = self.settings(row).expect(SOUND);
        let mut all = Setting::over_defaults(own, &self.sheet.document.settings.defaults);
        self.file(row).into_iter().for_each(|file| file.fill(&mut all));
        (span, all)
    }

    fn written_settings(&self, row: usize) -> Result<(Span, Vec<Setting>), Fault> {
        match (&self.sheet.document.body, &self.columns) {
            (Body::Grid(grid), Some(columns)) => {
                let cells = grid.cells(&self.sheet.source.text, row)?;
                let span = Span { start: cells[0].span.start, end: cells[cells.len() - 1].span.end };
                Ok((span, columns.settings(cells)?))
            }
            (Body::Records(records), _) => settings_of(&records[row]),
            (Body::Grid(_), None) => unreachable!("a grid's columns are read when it is bound"),
        }
    }

    /// Reads what a row might have been, with the table's defaults under it.
    pub fn read_case(&self, row: usize, span: Span, own: Vec<Setting>) -> Result<Case, Fault> {
        let mut case = self.read_as(row, span, own)?;
        self.complete(&mut case);
        Ok(case)
    }

    fn read_as(&self, row: usize, span: Span, mut own: Vec<Setting>) -> Result<Case, Fault> {
        let Settings { defaults, transcript, .. } = &self.sheet.document.settings;
        if let Some(transcript) = transcript {
            let mut case = self.read_over(span, own.clone(), defaults)?;
            let file = self.sheet.folder.join(self.sheet.source.path.file_name().unwrap_or_default());
            case.make_step(transcript, row, &own, &file);
            return Ok(case);
        }
        let Some(file) = self.file(row) else { return self.read_over(span, own, defaults) };
        let mut defaults = defaults.clone();
        file.fill(&mut defaults);
        file.fill(&mut own);
        let mut case = self.read_over(span, own, &defaults)?;
        case.doubts.extend(self.doubt_own_input(&case, file.path));
        (case.name, case.inputs.file) = (Some(file.path.to_owned()), Some(file.path.to_owned()));
        Ok(case)
    }

    fn read_over(&self, span: Span, own: Vec<Setting>, defaults: &[Setting]) -> Result<Case, Fault> {
        let source = &self.sheet.source;
        if self.columns.is_some() && defaults.is_empty() {
            // A flat row holds no JSON string and names no subject.
            return Case::read(span, own, defaults, &self.patterns);
        }
        let may_be_json = self.columns.is_none() && source.origin != Origin::Rust;
        let surrogate =
            may_be_json.then(|| own.iter().chain(defaults).find_map(|setting| setting.node.lone_surrogate()));
        let mut case = Case::read(span, own, defaults, &self.patterns)?;
        if let Some(Some(at)) = surrogate {
            case.fault = Some(format!(
                "the string on line {} has a lone surrogate, such as \\ud800, which no text can hold; skip the row, or write the pair",
                source.line(at.start)
            ));
        }
        case.subject = case.subject.map(|subject| self.sheet.document.settings.equip(subject));
        Ok(case)
    }

    /// The name of a row that sets `own`, were it to have none.
    fn made_name(&self, row: usize, own: &[Setting]) -> String {
        let (Body::Grid(grid), Some(Columns { naming: Some(naming), .. })) = (&self.sheet.document.body, &self.columns)
        else {
            return name::from_inputs(own);
        };
        let row = self.written(row).unwrap_or_default();
        let settings = grid.cells(&self.sheet.source.text, row).and_then(|cells| naming.settings(cells));
        name::from_inputs(settings.as_deref().unwrap_or(own))
    }

    fn read_names(&self) -> Result<Vec<String>, Fault> {
        let count = self.len();
        let (mut names, mut written) = (Vec::with_capacity(count), Vec::new());
        for row in 0..count {
            if let Some(file) = self.file(row).filter(|_| self.is_like_last(row)) {
                written.push(row);
                names.push(file.path.to_owned());
                continue;
            }
            let (span, own) = self.settings(row).map_err(|fault| self.trace(row, fault))?;
            let made = if self.file(row).is_some() { String::new() } else { self.made_name(row, &own) };
            let case = self.read_as(row, span, own).map_err(|fault| self.trace(row, fault))?;
            // Someone else's names cannot be mended, so those that repeat are numbered.
            if case.name.is_some() && self.provenance(row).is_none() {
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

fn settings_of(record: &Node) -> Result<(Span, Vec<Setting>), Fault> {
    match &record.kind {
        NodeKind::Map(entries) => Ok((record.span, Setting::read_all(entries.clone())?)),
        _ => Err(record.mistyped("case", "maps of row keys, such as `given` and `expected`")),
    }
}
