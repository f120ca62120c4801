//! A table as it was written: its table keys, and rows that are not yet read.

pub mod columns;
pub mod each;
pub mod foreign;
pub mod generator;
pub mod grid;
pub(crate) mod preamble;
pub mod transcript;

use std::path::PathBuf;
use std::sync::Arc;

use each::Each;
use foreign::Foreign;
use generator::Generator;
use grid::Grid;
use transcript::Transcript;

use crate::key::{Key, Setting};
use crate::remark::Remark;
use crate::source::{Fault, Span};
use crate::subject::{CommandLine, Script, Subject};
use crate::value::Value;
use crate::value::node::{Entry, Node, NodeKind};
use crate::words::Word;
use crate::{text, words};

words! {
    /// A key at the top of a table.
    pub enum TableKey {
        Subject = "subject",
        Command = "command",
        About = "about" | "note" | "comment",
        Defaults = "defaults",
        Against = "against",
        Generate = "generate",
        Case = "case" | "cases",
        Each = "each",
        Function = "function",
        Interpreter = "interpreter",
        Worker = "worker",
        From = "from",
        Rows = "rows",
        KnownFailures = "known_failures",
    }
}

impl TableKey {
    /// Whether the key is younger than the first tables, whose remarks may start like it. New keys go last.
    pub fn is_late(self) -> bool {
        self as u8 > Self::Case as u8
    }
}

/// One table, in whatever format it was.
#[derive(Debug)]
pub struct Document {
    /// What tells this table from the others in its file.
    pub title: Option<String>,
    /// Its table keys.
    pub settings: Settings,
    /// Its rows.
    pub body: Body,
}

/// A table's rows, not yet read.
#[derive(Debug)]
pub enum Body {
    /// Each row is a map of row keys.
    Records(Vec<Node>),
    /// Each row is a record under a header.
    Grid(Grid),
}

/// What a table says about all of its rows.
#[derive(Debug, Default)]
pub struct Settings {
    /// What runs the rows that name nothing else.
    pub subject: Option<Subject>,
    /// Row keys for every row.
    pub defaults: Vec<Setting>,
    /// What the subject is held to.
    pub against: Option<CommandLine>,
    /// Where `explore` draws inputs from.
    pub generator: Option<Generator>,
    /// The files that each have a row.
    pub each: Option<Each>,
    /// It is there if the rows are the steps of a transcript.
    pub transcript: Option<Arc<Transcript>>,
    /// The files that its other table keys name, from its folder.
    pub named: Vec<PathBuf>,
    /// What reading the table left out, or is unsure of.
    pub remarks: Vec<Remark>,
    /// Its `function`, `interpreter` and `worker`, of which the last two also serve its other functions.
    pub script: Script,
    /// Its `from` and `rows`.
    pub foreign: Option<Foreign>,
    /// The file that lists the rows which are expected to fail, from the table's folder.
    pub known_failures: Option<PathBuf>,
}

impl Document {
    /// Reads a map of table keys, or a bare list of rows.
    pub fn from_tree(root: Node) -> Result<Self, Fault> {
        if !is_meant_as_table(&root) {
            return Err(Fault::not_a_table(
                "this is not a table: it has no `case` list of rows with a `given` or a check",
            ));
        }
        let (settings, records) = match root.kind {
            NodeKind::List(records) => (Settings::default(), records),
            _ => Settings::read(root.entries("case")?)?,
        };
        Ok(Self { title: None, settings, body: Body::Records(records) })
    }

    /// Reads the documents of a YAML file: one table, or one row in each.
    pub fn from_stream(mut documents: Vec<Node>) -> Result<Self, Fault> {
        if documents.len() == 1 {
            return Self::from_tree(documents.remove(0));
        }
        if documents.iter().any(|document| is_meant_as_table(document) && !is_meant_as_row(document)) {
            return Err(documents[1]
                .span
                .fault("a YAML file holds one table; remove the `---` above, or split the file"));
        }
        Self::from_tree(Node { span: Span::at(0), kind: NodeKind::List(documents) })
    }

    /// Whether it has no row, and no key that makes rows.
    pub fn is_empty(&self) -> bool {
        self.row_count() == 0 && self.settings.each.is_none() && self.settings.foreign.is_none()
    }

    /// How many rows are written in it.
    pub fn row_count(&self) -> usize {
        match &self.body {
            Body::Records(records) => records.len(),
            Body::Grid(grid) => grid.row_count(),
        }
    }
}

impl Body {
    /// The rows, unless the table is flat.
    pub fn records(&self) -> Option<&[Node]> {
        match self {
            Self::Records(records) => Some(records),
            Self::Grid(_) => None,
        }
    }
}

impl Settings {
    /// Reads table keys, and hands back the rows among them.
    pub fn read(entries: Vec<Entry>) -> Result<(Self, Vec<Node>), Fault> {
        let mut settings = Self::default();
        let (mut records, mut from, mut rows, mut script_span) = (None, None, None, None);
        for Entry { key, key_span, value } in entries {
            let known = TableKey::parse("key", &key).map_err(|unknown| match Key::from_word(&key) {
                Some(_) => {
                    key_span.fault(format!("unknown key `{key}` here: it belongs in a `case`, or in `defaults`"))
                }
                None => key_span.fault(unknown),
            })?;
            match known {
                TableKey::Subject | TableKey::Command if settings.subject.is_some() => {
                    return Err(key_span.fault("a table has a `subject` or a `command`, not both"));
                }
                TableKey::Subject => settings.subject = Some(Subject::Named(value.text(&key)?)),
                TableKey::Command => settings.subject = Some(Subject::read_command(value)?),
                TableKey::Against => settings.against = Some(CommandLine::read(value, &key)?),
                TableKey::Generate => settings.generator = Some(Generator::read_inputs(value)?),
                TableKey::Each => settings.each = Some(Each::read(value)?),
                TableKey::Function => {
                    (settings.script.function, script_span) = (Script::read(&value)?.function, Some(value.span))
                }
                TableKey::Worker => {
                    (settings.script.worker, script_span) = (Some(CommandLine::read(value, &key)?), Some(key_span))
                }
                TableKey::Interpreter => settings.script.interpreter = Some(CommandLine::read(value, &key)?),
                TableKey::From => from = Some(value),
                TableKey::Rows => rows = Some(value),
                TableKey::KnownFailures => settings.known_failures = Some(value.text(&key)?.into()),
                TableKey::About => drop(value.text(&key)?),
                TableKey::Defaults => settings.defaults = Setting::read_all(value.entries(&key)?)?,
                TableKey::Case if records.is_some() => {
                    return Err(key_span.fault("rows stand under both `case` and `cases`; use one"));
                }
                TableKey::Case => match value.kind {
                    NodeKind::List(items) => records = Some(items),
                    _ => return Err(value.mistyped(&key, "a list of rows (in TOML, `[[case]]` starts each)")),
                },
            }
        }
        script_span.iter().try_for_each(|&span| settings.make_script_the_subject(span))?;
        settings.foreign = Foreign::read(from, rows)?;
        if let Some((each, _)) = settings.each.as_ref().zip(settings.foreign.as_ref()) {
            return Err(each.span.fault("a table has `each` or `from`, not both; `from` takes a glob too"));
        }
        let reference = settings.against.as_ref().and_then(|line| line.as_script()?.function);
        settings
            .named
            .extend(reference.map(|function| function.file).into_iter().chain(settings.known_failures.clone()));
        Ok((settings, records.unwrap_or_default()))
    }

    /// The rows that its `from` and `rows` have made.
    pub fn foreign_rows(&self) -> &[Node] {
        self.foreign.as_ref().map_or(&[], |foreign| &foreign.rows)
    }

    fn make_script_the_subject(&mut self, span: Span) -> Result<(), Fault> {
        let script = &self.script;
        match (&script.worker, &script.interpreter) {
            _ if self.subject.is_some() => {
                return Err(span.fault("a table with a `subject` or a `command` has no `function` or `worker`"));
            }
            (Some(_), Some(_)) => {
                return Err(span.fault("a `worker` is a whole command; put its `interpreter` in that"));
            }
            (None, _) if script.language().is_none() => return Err(span.fault(Script::no_language())),
            _ => {}
        }
        self.named.extend(script.function.as_ref().map(|function| function.file.clone()));
        self.subject = Some(Subject::Script(Box::new(script.clone())));
        Ok(())
    }

    /// The subject, with this table's `interpreter` and `worker` if it is a function that they can run.
    pub fn equip(&self, subject: Subject) -> Subject {
        match subject {
            Subject::Script(script) => Subject::Script(Box::new(script.under(&self.script))),
            other => other,
        }
    }
}

/// Tells a table, even one with mistakes, from other data in the same format.
fn is_meant_as_table(root: &Node) -> bool {
    let NodeKind::Map(entries) = &root.kind else { return items(root).iter().any(is_meant_as_row) };
    let sets = |key: TableKey| entries.iter().any(|entry| TableKey::from_word(&entry.key) == Some(key));
    let text_of = |key: TableKey| {
        entries
            .iter()
            .find(|entry| is_like(&entry.key, &[key.word()]))
            .and_then(|entry| entry.value.as_scalar()?.as_text())
    };
    let has_function = text_of(TableKey::Function).is_some_and(|function| Script::parse(&function).is_ok());
    let has_subject = sets(TableKey::Subject) || sets(TableKey::Command) || has_function;
    // A message has a `from` and a `subject`, and a report a count of `rows`.
    let has_program = text_of(TableKey::Rows).is_some_and(|rows| rows.contains(['.', '{']));
    let has_from = entries.iter().any(|entry| is_like(&entry.key, &[TableKey::From.word()]));
    let has_only_table_keys = entries.iter().all(|entry| TableKey::from_word(&entry.key).is_some());
    let reads_foreign = has_function
        || sets(TableKey::KnownFailures)
        || (has_only_table_keys && (sets(TableKey::Command) || text_of(TableKey::Rows).is_some()));
    if (has_program && (has_from || has_subject)) || (has_from && reads_foreign) {
        return true;
    }
    let holds_rows = |Entry { key, value, .. }: &Entry| {
        let has_maps = items(value).iter().any(|item| item.as_scalar().is_none());
        // Other data may count its `cases`, or name one `case`.
        let is_meant = has_subject || sets(TableKey::Defaults) || value.as_scalar().is_none_or(Value::is_null);
        (TableKey::from_word(key) == Some(TableKey::Case) && is_meant)
            || (has_maps && is_like(key, &["case", "cases"]))
            || items(value).iter().any(|item| is_meant_as_row(item) || (has_subject && has_key(item, &OTHER_CHECKS)))
            || (has_subject && is_meant_as_row(value))
    };
    let is_glob = |value: &Value| value.as_text().is_some_and(|text| text.contains('*'));
    let has_each = entries.iter().any(|Entry { key, value, .. }| {
        let has_glob = items(value).iter().chain([value]).filter_map(Node::as_scalar).any(is_glob);
        (key == TableKey::Each.word() && (has_subject || sets(TableKey::Defaults)))
            || (has_glob && has_subject && is_like(key, &[TableKey::Each.word()]))
    });
    has_each || entries.iter().any(holds_rows) || is_meant_as_row(root)
}

/// The checks whose names other data may have too.
const OTHER_CHECKS: [&str; 4] = ["result", "error", "exit", "after"];

fn is_meant_as_row(node: &Node) -> bool {
    let is_person = has_key(node, &["family", "surname"]);
    has_key(node, &["expected", "stdout", "stderr", "stdin", "panic"])
        || (has_key(node, &["given", "argv"]) && !is_person)
        || matches!(&node.kind, NodeKind::Map(entries) if entries.iter().any(loads_key))
        || (has_key(node, &["args", "env", "files", "folder"]) && has_key(node, &OTHER_CHECKS))
}

fn loads_key(Entry { key, value, .. }: &Entry) -> bool {
    key == Key::Load.word() && has_key(value, &["given", "expected", "stdin", "stdout", "stderr"])
}

fn items(node: &Node) -> &[Node] {
    match &node.kind {
        NodeKind::List(items) => items,
        _ => &[],
    }
}

fn has_key(node: &Node, known: &[&str]) -> bool {
    matches!(&node.kind, NodeKind::Map(entries) if entries.iter().any(|entry| is_like(&entry.key, known)))
}

fn is_like(word: &str, known: &[&str]) -> bool {
    // These are one slip from `argv`, `stdin` and `case`, and common in other data.
    let may_be_slip = !matches!(word, "args" | "arg" | "stdio" | "base" | "bases" | "cause" | "causes" | "cast");
    known.contains(&word)
        || known
            .iter()
            .any(|known| word.trim().eq_ignore_ascii_case(known) || (may_be_slip && text::is_one_slip(word, known)))
}
