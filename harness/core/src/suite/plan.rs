//! The rows of a run, in the order that reports give them.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use playtable_platform as platform;
use playtable_table::case::Case;
use playtable_table::remark::Level;
use playtable_table::rows::Rows;
use playtable_table::sheet::Sheet;
use playtable_table::subject::{Signature, Subject};
use playtable_table::{Error, text};

use super::{Flag, Ignored, Options, PassedOver, failed, passed_over};
use crate::binaries::Binary;
use crate::bless;
use crate::verdict::{Notice, Notices, Summary};

/// A year. Anything near the largest time would overflow when added to.
const NO_TIMEOUT: Duration = Duration::from_secs(365 * 24 * 3600);

/// The chosen rows.
#[derive(Debug)]
pub struct Plan {
    pub(crate) parts: Vec<Part>,
    /// How many rows were not chosen.
    pub(crate) filtered_out: usize,
    /// What there is to say before any row runs.
    pub(crate) notices: Notices,
    /// The command that runs this run's failures again. With none, they are not remembered.
    pub(crate) rerun_failed: Option<String>,
    /// Whether `--failed` left out all that the filters chose.
    has_no_failure: bool,
    /// How many rows the filters chose, in all shards.
    matched: usize,
    /// Whether each program that a row requires is on the path.
    programs: Mutex<HashMap<String, bool>>,
}

/// The chosen rows of one table.
#[derive(Debug)]
pub struct Part {
    pub rows: Arc<Rows>,
    pub chosen: Vec<usize>,
    /// What the subject is held to.
    pub reference: Option<Subject>,
    /// Whether a row may stand at a breakpoint.
    is_untimed: bool,
}

impl Part {
    /// With no rows yet. A flag's reference overrides the attribute's, and that the table's.
    fn new(rows: Arc<Rows>, functions: &[Signature], options: &Options) -> Self {
        let named = |line| rows.sheet.document.settings.equip(Subject::function_or_command(line, functions));
        let of_owner = || rows.owner.as_ref()?.reference.map(Subject::Function);
        let of_table = || rows.sheet.document.settings.against.as_ref().map(named);
        let reference =
            options.against.as_ref().map(named).or_else(of_owner).or_else(of_table).filter(|_| !rows.is_transcript());
        Self { rows, chosen: Vec::new(), reference, is_untimed: options.debugs }
    }

    pub fn case(&self, row: usize) -> Case {
        let mut case = self.rows.case(row);
        case.has_reference = self.reference.is_some();
        if self.is_untimed {
            case.timeout = NO_TIMEOUT;
        }
        case
    }
}

impl Plan {
    /// Chooses among the rows of `tables`.
    pub fn new(tables: Vec<Arc<Rows>>, functions: &[Signature], options: &Options) -> Self {
        let selection = &options.selection;
        let mut plan = Self {
            parts: Vec::new(),
            filtered_out: 0,
            notices: Notices::default(),
            rerun_failed: None,
            has_no_failure: false,
            matched: 0,
            programs: Mutex::default(),
        };
        for rows in tables {
            let part = Part::new(rows, functions, options);
            let rows = &part.rows;
            let mut chosen: Vec<usize> = (0..rows.len()).collect();
            if selection.looks_at_names() {
                chosen.retain(|&row| selection.chooses_name(rows, row));
            }
            if selection.looks_at_cases() {
                chosen.retain(|&row| selection.chooses_case(&part.case(row)));
            }
            let mut positions = plan.matched..;
            plan.matched += chosen.len();
            if let Some(shard) = selection.shard {
                chosen.retain(|_| positions.next().is_some_and(|position| position % shard.count == shard.index));
            }
            // After the shard, since another may be changing what is remembered.
            if selection.only_failed {
                plan.keep_failed(rows, &mut chosen);
            }
            // After the shard, so that nextest's list of the ignored rows is a part of its list of all.
            if selection.tests.ignored == Ignored::RunOnly {
                chosen.retain(|&row| plan.skip_reason(rows, &part.case(row)).is_some());
            }
            if !chosen.is_empty() || rows.is_empty() {
                plan.note_table(rows);
                bless::known::doubt_list(rows, options.records_failures, &mut plan.notices);
            }
            if let Some(seed) = selection.tests.shuffle_seed {
                chosen
                    .sort_by_cached_key(|row| text::stable_hash(format!("{row} {seed} {row}").as_bytes()).swap_bytes());
            }
            plan.filtered_out += rows.unread + rows.len() - chosen.len();
            plan.parts.push(Part { chosen, ..part });
        }
        plan.has_no_failure = selection.only_failed && plan.len() == 0;
        plan
    }

    fn keep_failed(&mut self, rows: &Rows, chosen: &mut Vec<usize>) {
        let mut names = failed::remembered(rows);
        chosen.retain(|&row| !names.is_empty() && names.contains(&failed::name(rows, row)));
        if names.is_empty() || rows.unread > 0 {
            return;
        }
        // A row whose inputs are edited has a new name.
        (0..rows.len()).for_each(|row| _ = names.remove(&failed::name(rows, row)));
        if let Some(name) = names.first() {
            let message = format!(
                "--failed cannot find {} that failed, such as `{name}`; run the whole table, in case of a new name",
                text::count(names.len(), "row")
            );
            self.notices.push(Notice::new(Level::Warning, "failed", message).in_file(&rows.sheet.source.label).aside());
        }
    }

    fn note_table(&mut self, rows: &Rows) {
        let Sheet { source, document, .. } = &*rows.sheet;
        document.settings.remarks.iter().chain(&rows.doubt()).for_each(|remark| self.notices.add(source, remark));
        if rows.is_empty() {
            let notice = Notice::new(Level::Warning, "no rows", "the table has no rows; add one, or remove the table");
            self.notices.push(notice.in_file(&source.label).aside());
        }
    }

    /// Notes the files that a scan did not take for tables.
    pub(crate) fn note_passed_over(&mut self, files: &PassedOver) {
        passed_over::note(files, &mut self.notices);
    }

    /// Warns if playtable's own filters leave out every row of a test that libtest would run.
    pub(crate) fn doubt_filters(&mut self, options: &Options) {
        let selection = &options.selection;
        if self.len() > 0 || !selection.has_own_filter() || selection.tests.ignored == Ignored::RunOnly {
            return;
        }
        let of_tests = selection.of_tests();
        let is_wanted = |rows: &&Rows| (0..rows.len()).any(|row| of_tests.chooses_name(rows, row));
        let Some(label) = self.tables().into_iter().find(is_wanted).map(|rows| rows.sheet.source.label.clone()) else {
            return;
        };
        let variables = [Flag::Filter, Flag::Row, Flag::Tag, Flag::Shard, Flag::Failed].map(Flag::variable);
        let set: Vec<&String> =
            variables.iter().filter(|name| std::env::var_os(name).is_some_and(|it| !it.is_empty())).collect();
        let cause = if set.is_empty() { "the filter".to_owned() } else { text::listing(set) };
        let message = format!(
            "no row was run, since {cause} chooses none of the {}; mend or unset it, or run only the tests that it is for",
            text::count(self.filtered_out, "row")
        );
        self.notices.push(Notice::new(Level::Warning, "filters", message).in_file(&label));
    }

    pub(crate) fn len(&self) -> usize {
        self.parts.iter().map(|part| part.chosen.len()).sum()
    }

    /// Each chosen row's table, and its place in that.
    pub(crate) fn places(&self) -> impl Iterator<Item = (&Part, usize)> {
        self.parts.iter().flat_map(|part| part.chosen.iter().map(move |&row| (part, row)))
    }

    /// Each row's full name, on one line.
    pub fn names(&self) -> impl Iterator<Item = String> {
        self.places().map(|(part, row)| text::one_line(&part.rows.full_name(row)).into_owned())
    }

    /// The counts before any row has run.
    pub(crate) fn summary(&self, options: &Options) -> Summary {
        let mut summary = Summary::default();
        (summary.filtered_out, summary.denies_warnings) = (self.filtered_out, options.denies_warnings);
        summary.notices = self.notices.clone();
        summary
    }

    /// The tables that were read, whether or not any of their rows is chosen.
    pub(crate) fn tables(&self) -> Vec<&Rows> {
        self.parts.iter().map(|part| &*part.rows).collect()
    }

    /// Tells cargo-insta which snapshots are in use. A row need not run, or be chosen, to use one.
    ///
    /// nextest lists every row before it runs each by its exact name, so then the chosen ones are enough.
    pub(crate) fn record_references(&self, is_exact: bool) -> Result<(), Error> {
        let used = |part: &Part| if is_exact { part.chosen.clone() } else { (0..part.rows.len()).collect() };
        bless::record_references(&mut self.parts.iter().map(|part| (&*part.rows, used(part))))
    }

    /// Refuses filters that choose nothing. A shard may be empty.
    pub fn require_rows(&self) -> Result<(), Error> {
        if self.matched == 0 {
            let rows = text::count(self.filtered_out, "row");
            return Err(Error::usage(format!("the filters choose none of the {rows}; --list shows their names")));
        }
        if self.has_no_failure {
            return Err(Error::usage("none of these rows failed when it last ran; leave out --failed to run them all"));
        }
        Ok(())
    }

    /// Refuses a table that leaves a row with nothing to run it.
    pub fn require_subjects(&self) -> Result<(), Vec<Error>> {
        let unassigned = |Part { rows, chosen, .. }: &Part| {
            let has_default = rows.chosen.is_some() || rows.sheet.document.settings.subject.is_some();
            let case = chosen
                .iter()
                .take_while(|_| !has_default)
                .map(|&row| rows.case(row))
                .find(|case| case.subject.is_none())?;
            let message = "nothing says what runs this row; give the table a `subject`, a `command` or a `function`, \
                pass `--subject NAME`, `--function FILE:NAME` or `-- COMMAND`, or run it from Rust with `#[playtable::test]`";
            Some(rows.sheet.source.error(case.span.fault(message)))
        };
        let errors: Vec<Error> = self.parts.iter().filter_map(unassigned).collect();
        if errors.is_empty() { Ok(()) } else { Err(errors) }
    }

    /// Why the row is not to be run, if it is not. The reason may be empty.
    pub(crate) fn skip_reason(&self, rows: &Rows, case: &Case) -> Option<String> {
        if let Some(Some(reason)) = rows.owner.as_ref().map(|owner| owner.ignored) {
            return Some(reason.to_owned());
        }
        if case.skip.is_some() || case.requires.is_empty() {
            return case.skip.clone();
        }
        let missing: Vec<&String> = case.requires.iter().filter(|program| !self.has_program(rows, program)).collect();
        (!missing.is_empty()).then(|| format!("requires {}, which is not on the path", text::listing(missing)))
    }

    fn has_program(&self, rows: &Rows, program: &str) -> bool {
        if program.contains(std::path::is_separator) {
            return platform::is_program(&rows.sheet.folder.join(program));
        }
        if let Some(binary) = Binary::named(program.as_ref()) {
            return binary.built().is_ok();
        }
        let mut programs = self.programs.lock().unwrap_or_else(PoisonError::into_inner);
        *programs.entry(program.to_owned()).or_insert_with(|| {
            let path = std::env::var_os("PATH").unwrap_or_default();
            std::env::split_paths(&path).any(|folder| platform::is_program(&folder.join(program)))
        })
    }
}
