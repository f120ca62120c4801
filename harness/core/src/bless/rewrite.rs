//! Granting the wishes of one file's rows in one write.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use playtable_table::case::{After, Case, Check};
use playtable_table::format::Refusal;
use playtable_table::format::edit::Edit;
use playtable_table::format::spot::{Spot, target_of};
use playtable_table::key::{Key, Setting, Target};
use playtable_table::matcher::Matcher;
use playtable_table::rows::Rows;
use playtable_table::subject::Signature;
use playtable_table::value::node::NodeKind;

use super::version::{self, Change, LockedTable, Version};
use super::wish::Wish;
use crate::ambient::is_under_nextest;
use crate::verdict::{self, Row, Status};

/// Each attempt reads the whole file, so the search for the rows that spoil one is bounded.
const MOST_FAILED_ATTEMPTS: usize = 32;

/// By a row's place: its checks as they now stand, or why they were not written.
type Answers = HashMap<usize, Result<Vec<Check>, Refusal>>;

/// `wishes` come with their rows' places in `rows`, which are of one file. Each gets an answer.
pub fn grant(rows: &[Row], wishes: &[(usize, &Wish)], functions: &[Signature]) -> Answers {
    let mut answers = Answers::new();
    if wishes.is_empty() {
        return answers;
    }
    if let Err(refusal) = rewrite(rows, wishes, functions, &mut answers) {
        for (place, _) in wishes {
            answers.entry(*place).or_insert_with(|| Err(refusal.clone()));
        }
    }
    answers
}

fn rewrite(
    rows: &[Row],
    wishes: &[(usize, &Wish)],
    functions: &[Signature],
    answers: &mut Answers,
) -> Result<(), Refusal> {
    let file = LockedTable::open(&rows[0].rows, functions)?;
    let as_run = file.read(rows[0].rows.sheet.source.text.clone())?;
    let (current, changes) = catch_up(&file, &as_run).ok_or_else(version::changed)?;
    let mut tables = Vec::with_capacity(rows.len());
    for run in rows.chunk_by(|a, b| Arc::ptr_eq(&a.rows, &b.rows)) {
        tables.resize(tables.len() + run.len(), as_run.place_of(&run[0].rows).ok_or_else(version::changed)?);
    }
    let mut tasks = Vec::new();
    for &(place, wish) in wishes {
        let task = Task { place, table: tables[place], row: &rows[place], wish };
        if changes.get(task.table).is_some_and(|changes| changes[task.row.index] != Change::None) {
            // Someone else may have written the very same.
            answers.insert(place, task.passes_in(&current).map_err(|_| version::changed()));
        } else {
            tasks.push(task);
        }
    }
    let failing = rows.iter().zip(tables).filter(|(row, _)| row.status == Status::Fail);
    let rewrite = Rewrite { file, current, failing: failing.map(|(row, table)| (table, row.index)).collect() };
    if let Some(Draft { version, checks }) = rewrite.sift(tasks, answers) {
        rewrite.file.save(&version)?;
        answers.extend(checks.into_iter().map(|(place, checks)| (place, Ok(checks))));
    }
    Ok(())
}

/// The file as it is now, and how its rows have changed. `None` unless that could be the work of other blessings.
fn catch_up(file: &LockedTable<'_>, as_run: &Version) -> Option<(Version, Vec<Vec<Change>>)> {
    if file.source.text == as_run.text() {
        return Some((as_run.clone(), Vec::new()));
    }
    let current = file.read(file.source.text.clone()).ok()?;
    let changes = as_run.changes(&current)?;
    let has_new_column = |(old, new): (&Arc<Rows>, &Arc<Rows>)| {
        !old.editable().has_column(Key::Expected) && new.editable().has_column(Key::Expected)
    };
    let is_blessing = match changes.iter().flatten().max() {
        Some(Change::Checks) => true,
        Some(Change::None) => as_run.0.iter().zip(&current.0).any(has_new_column),
        Some(Change::Other) | None => false,
    };
    (is_blessing && as_run.row_count() == current.row_count()).then_some((current, changes))
}

#[derive(Clone, Copy)]
struct Task<'a> {
    place: usize,
    /// The place of the row's table in the file.
    table: usize,
    row: &'a Row,
    wish: &'a Wish,
}

struct Rewrite<'a> {
    file: LockedTable<'a>,
    current: Version,
    /// The table and index of rows that failed in this run.
    failing: HashSet<(usize, usize)>,
}

/// New text that has been checked, and the checks of its blessed rows by their places.
struct Draft {
    version: Version,
    checks: Vec<(usize, Vec<Check>)>,
}

enum Setback {
    /// By their places.
    Rows(HashMap<usize, Refusal>),
    /// One of the rows spoils the file, and it is not known which.
    File(Refusal),
}

impl Rewrite<'_> {
    /// The draft with as many of the tasks as can be carried out. The others are answered.
    fn sift(&self, tasks: Vec<Task<'_>>, answers: &mut Answers) -> Option<Draft> {
        let (mut best, mut granted, mut waiting, mut failures) = (None, Vec::new(), vec![tasks], 0);
        while let Some(mut group) = waiting.pop() {
            if group.is_empty() {
                continue;
            }
            let refusal = match self.attempt(&[&granted[..], &group].concat()) {
                Ok(draft) => {
                    best = Some(draft);
                    granted.append(&mut group);
                    continue;
                }
                Err(Setback::Rows(mut refusals)) if group.iter().any(|task| refusals.contains_key(&task.place)) => {
                    group.retain(|task| {
                        refusals.remove(&task.place).map(|refusal| answers.insert(task.place, Err(refusal))).is_none()
                    });
                    waiting.push(group);
                    continue;
                }
                Err(Setback::Rows(_)) => shared(),
                Err(Setback::File(refusal)) => refusal,
            };
            failures += 1;
            if group.len() == 1 || failures > MOST_FAILED_ATTEMPTS {
                answers.extend(group.iter().map(|task| (task.place, Err(refusal.clone()))));
            } else {
                let second_half = group.split_off(group.len() / 2);
                waiting.extend([second_half, group]);
            }
        }
        best
    }

    fn attempt(&self, tasks: &[Task<'_>]) -> Result<Draft, Setback> {
        let roomy = self.with_columns(tasks).map_err(Setback::File)?;
        let edits = for_each(tasks, |task| task.edits(&self.file, &roomy))?;
        let version = self.file.edit(&roomy, edits.into_iter().flat_map(|(_, edits)| edits).collect());
        let version = version.map_err(Setback::File)?;

        let changes = self.current.changes(&version).filter(|_| version.row_count() == self.current.row_count());
        let mut changes = changes.ok_or_else(|| Setback::File(shared()))?;
        for task in tasks {
            let change = &mut changes[task.table][task.row.index];
            *change = if *change == Change::Checks { Change::None } else { *change };
        }
        if changes.iter().flatten().any(|change| *change != Change::None) {
            return Err(Setback::File(shared()));
        }
        Ok(Draft { checks: for_each(tasks, |task| task.passes_in(&version))?, version })
    }

    /// The file with a column for results in each flat table that has open rows and none.
    fn with_columns(&self, tasks: &[Task<'_>]) -> Result<Version, Refusal> {
        let mut open: HashMap<usize, Vec<&Task<'_>>> = HashMap::new();
        for task in tasks.iter().filter(|task| task.row.status == Status::Open) {
            open.entry(task.table).or_default().push(task);
        }
        let mut edits = Vec::new();
        for (table, open) in open {
            let rows = &self.current.0[table];
            if rows.editable().result_spot().is_none() {
                let writer = self.file.writer(rows)?;
                let fits = |task: &&Task<'_>| task.wish.values.iter().all(|(_, value)| writer.can_expect(value));
                let is_plain = open.iter().all(fits) && self.suits_empty_expected(table, &open);
                edits.extend(writer.add_column(if is_plain { Key::Expected } else { Key::Result })?);
            }
        }
        if edits.is_empty() { Ok(self.current.clone()) } else { self.file.edit(&self.current, edits) }
    }

    /// An empty `expected` cell is a check and an empty `result` cell is none, so `expected` must harm no other row.
    fn suits_empty_expected(&self, table: usize, open: &[&Task<'_>]) -> bool {
        let (rows, blessed) = (&self.current.0[table], open.iter().map(|task| task.row.index).collect::<HashSet<_>>());
        (0..rows.len()).filter(|row| !blessed.contains(row)).all(|row| {
            let case = rows.case(row);
            // Under nextest the other open rows are being blessed by processes of their own.
            let awaits_blessing = self.failing.contains(&(table, row)) || (is_under_nextest() && is_to_run(&case));
            case.expects_other_ending() || (!case.has_check() && awaits_blessing)
        })
    }
}

fn is_to_run(case: &Case) -> bool {
    case.skip.is_none() && case.todo.is_none()
}

fn shared() -> Refusal {
    "writing the value would change another part of the file, which may share it; write it by hand".to_owned()
}

/// The work's results by the tasks' places, or all of its refusals.
fn for_each<T>(tasks: &[Task<'_>], work: impl Fn(&Task<'_>) -> Result<T, Refusal>) -> Result<Vec<(usize, T)>, Setback> {
    let (mut done, mut refusals) = (Vec::with_capacity(tasks.len()), HashMap::new());
    for task in tasks {
        match work(task) {
            Ok(result) => done.push((task.place, result)),
            Err(refusal) => drop(refusals.insert(task.place, refusal)),
        }
    }
    if refusals.is_empty() { Ok(done) } else { Err(Setback::Rows(refusals)) }
}

impl Task<'_> {
    fn edits(&self, file: &LockedTable<'_>, version: &Version) -> Result<Vec<Edit>, Refusal> {
        let rows = &version.0[self.table];
        let writer = file.writer(rows)?;
        let (_, own) = rows.settings(self.row.index).map_err(|fault| fault.message)?;
        let unwritten =
            "the row is made by `each`, so the table has no place for its value; set `load.expected` in `defaults`";
        let place = rows.written(self.row.index).ok_or(unwritten)?;
        let mut edits = Vec::new();
        for (spot, value) in &self.wish.spots {
            if !spot.is_among(&own) {
                return Err(format!("the check of {} is inherited from `defaults`; give the row its own", spot.key));
            }
            edits.extend(writer.set(place, *spot, value)?);
        }
        for (target, value) in &self.wish.values {
            let mut spots = Spot::all(&own, *target);
            // An empty `expected` cell is no check beside `exit`, and is left as it is.
            if spots.len() > 1 && self.row.case.expects_other_ending() {
                let is_empty = |key| own.iter().any(|own| own.key == key && own.node.span.start == own.node.span.end);
                spots.retain(|spot| !is_empty(spot.key));
            }
            if spots.is_empty() && self.row.status == Status::Open && *target == Target::Result {
                spots.extend(rows.editable().result_spot());
            }
            if spots.is_empty() {
                return Err(format!("the expected {target} is inherited from `defaults`; give the row its own"));
            }
            for spot in spots {
                edits.extend(writer.set(place, spot, value)?);
            }
        }
        file.require_encodable(&edits).map(|()| edits)
    }

    /// The row's checks in `version`, if all that it had are still there, and would hold.
    fn passes_in(&self, version: &Version) -> Result<Vec<Check>, Refusal> {
        let mut case = version.0[self.table].case(self.row.index);
        let count = case.check_count();
        // What is kept outside the table is written after it.
        case.after.take_if(|after| matches!(after, After::Tree(..)));
        let problems = self.row.outcome.iter().flat_map(|outcome| verdict::problems(&case, &[], outcome));
        let is_outside = |check: usize| {
            matches!(case.checks[check].matcher, Matcher::Snapshot) || case.expected_file(check).is_some()
        };
        if problems.into_iter().any(|problem| !problem.check.is_some_and(is_outside)) {
            let defaults = &version.0[self.table].sheet.document.settings.defaults;
            let is_merged = |default: &Setting| {
                matches!(default.node.kind, NodeKind::Map(_)) && target_of(default.key) == Some(Target::Result)
            };
            if defaults.iter().any(is_merged) {
                return Err("a part of the value is inherited from `defaults`; change it there".to_owned());
            }
            return Err("the table would not give the value back as it is; use `snapshot`".to_owned());
        }
        if count < self.row.case.check_count().max(1) {
            return Err("an empty cell here would check nothing; use `result.lines` or `snapshot`".to_owned());
        }
        Ok(case.checks)
    }
}
