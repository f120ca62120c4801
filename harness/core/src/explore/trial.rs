//! Running one made-up input, and judging it by what must hold for any input.

use std::mem::{self, Discriminant};
use std::sync::Arc;
use std::time::Duration;

use playtable_table::case::{Case, DEFAULT_TIMEOUT, ExpectedExit, Load, Purpose, name};
use playtable_table::key::{Key, Setting, Target};
use playtable_table::matcher::Matcher;
use playtable_table::rows::Rows;
use playtable_table::source::Span;
use playtable_table::value::node::Node;
use playtable_table::value::{Value, json};
use playtable_table::words::Word;

use crate::outcome::{Ending, Outcome};
use crate::run::{Context, Executor};
use crate::suite::{Part, Plan};
use crate::verdict::{self, Problem, Row};

/// Stands in for the usual time limit, since a hang is met again at each step of shrinking.
const TIMEOUT: Duration = Duration::from_secs(2);

/// Rows beyond these add nothing to the shape of a table's inputs.
const MOST_EXAMPLES: usize = 1000;

/// The row keys that say how a row is run, which a made-up row takes from a real one.
const RUNNING_KEYS: [Key; 11] = [
    Key::Given,
    Key::Stdin,
    Key::Argv,
    Key::Env,
    Key::Files,
    Key::Subject,
    Key::Command,
    Key::Function,
    Key::Redact,
    Key::Isolate,
    Key::Timeout,
];

pub struct Trials<'a> {
    executor: Executor<'a>,
    part: &'a Part,
    /// Each a map of a row's own running keys.
    examples: Vec<Value>,
    /// The table's rows.
    cases: Vec<Case>,
    /// The place of the first of them, whose files a made-up row has.
    first: usize,
}

pub enum Verdict {
    Sound,
    /// The subject was not run, for this reason.
    Misfit(String),
    Fails(Box<Failure>),
}

pub struct Failure {
    pub input: Value,
    pub outcome: Outcome,
    case: Case,
    problem: Problem,
}

impl<'a> Trials<'a> {
    /// `None` if every row is skipped.
    pub fn new(context: &'a Context<'a>, plan: &Plan, part: &'a Part) -> Option<Self> {
        let runnable = part
            .chosen
            .iter()
            .map(|&row| (row, part.case(row)))
            .filter(|(_, case)| plan.skip_reason(&part.rows, case).is_none() && case.transcript.is_none());
        let (rows, cases): (Vec<usize>, Vec<Case>) = runnable.take(MOST_EXAMPLES).unzip();
        let first = *rows.first()?;
        let example = |(row, case): (usize, &Case)| {
            let own = part.rows.settings(row).ok()?.1.into_iter().filter(|setting| RUNNING_KEYS.contains(&setting.key));
            let mut inputs: Vec<_> = own.map(|setting| (setting.key.to_string(), setting.node.into_value())).collect();
            for (key, loaded) in loaded_inputs(case) {
                inputs.retain(|(own, _)| *own != key);
                inputs.push((key, loaded));
            }
            Some(Value::Map(inputs))
        };
        let examples = rows.into_iter().zip(&cases).filter_map(example).collect();
        Some(Self { executor: Executor::new(context), part, examples, cases, first })
    }

    pub fn examples(&self) -> &[Value] {
        &self.examples
    }

    pub fn run(&mut self, input: &Value) -> Verdict {
        let rows = &self.part.rows;
        let mut case = match rows.read_case(self.first, self.cases[0].span, settings(input, self.cases[0].span)) {
            Ok(case) => self.keep_what_always_holds(case),
            Err(fault) => return Verdict::Misfit(fault.message),
        };
        let Some(subject) = rows.subject(&case) else { return Verdict::Misfit("it has no subject".to_owned()) };
        let mut outcome = self
            .executor
            .run_some(&[(subject, &case)], self.part.reference.as_ref(), &rows.sheet.folder)
            .swap_remove(0);
        if let Ending::Refused(cause) = outcome.ending {
            return Verdict::Misfit(cause);
        }
        verdict::redact(&case, &mut outcome);
        if self.is_fair_refusal(&outcome) {
            (case.checks, case.error, case.panic, case.exit) = (
                Vec::new(),
                outcome.error().is_some(),
                outcome.panic().is_some(),
                outcome.exit().map(ExpectedExit::Exactly),
            );
        }
        match verdict::problems(&case, &[], &outcome).into_iter().next() {
            Some(problem) => Verdict::Fails(Box::new(Failure { input: input.clone(), outcome, case, problem })),
            None => Verdict::Sound,
        }
    }

    /// Of the table's defaults, keeps the checks that no row replaces.
    fn keep_what_always_holds(&self, mut case: Case) -> Case {
        let is_in_every_row =
            |span: Span| self.cases.iter().all(|row| row.checks.iter().any(|check| check.span == span));
        case.checks.truncate(case.checks.len() - case.expected_files.len());
        case.checks.retain(|check| is_in_every_row(check.span) && !matches!(check.matcher, Matcher::Snapshot));
        let timeout = if case.timeout == DEFAULT_TIMEOUT { TIMEOUT } else { case.timeout };
        Case {
            error: case.error && self.cases.iter().all(|row| row.error),
            panic: case.panic && self.cases.iter().all(|row| row.panic),
            exit: case.exit.filter(|_| self.cases.iter().all(|row| row.exit == case.exit)),
            has_reference: self.part.reference.is_some(),
            has_snapshot: false,
            expected_files: Vec::new(),
            after: None,
            todo: None,
            timeout,
            ..case
        }
    }

    /// Whether the subject turned the input down as it may: with an `Err`, or in a way that a row of the table expects.
    fn is_fair_refusal(&self, outcome: &Outcome) -> bool {
        let alone = || Outcome::new(outcome.ending.clone(), Default::default(), outcome.duration);
        let is_expected_by = |row: &Case| {
            let checks = row.checks.iter().filter(|check| check.target == Target::Panic).cloned().collect();
            verdict::problems(
                &Case { checks, panic: row.panic, exit: row.exit, ..Case::empty(row.span) },
                &[],
                &alone(),
            )
            .is_empty()
        };
        outcome.error().is_some() || (!outcome.is_success() && self.cases.iter().any(is_expected_by))
    }
}

impl Failure {
    /// What tells one fault from another, so that shrinking stays with the first.
    pub fn kind(&self) -> (Discriminant<Ending>, Option<usize>) {
        (mem::discriminant(&self.outcome.ending), self.problem.check)
    }

    pub fn is_hang(&self) -> bool {
        matches!(self.outcome.ending, Ending::TimedOut | Ending::Flooded(_))
    }

    /// The keys of a row that fails in this way.
    pub fn values(&self) -> Vec<(Key, Value)> {
        let own =
            settings(&self.input, self.case.span).into_iter().map(|setting| (setting.key, setting.node.into_value()));
        let needs_limit =
            matches!(self.outcome.ending, Ending::TimedOut) && self.input.get(Key::Timeout.word()).is_none();
        own.chain(needs_limit.then(|| (Key::Timeout, Value::Text(format!("{:?}", self.case.timeout))))).collect()
    }

    pub fn into_row(self, table: Arc<Rows>, about: String) -> Row {
        let own = settings(&self.input, self.case.span);
        let rows = table.made_up(name::from_inputs(&own), self.case.span, own);
        Row::judged(Arc::new(rows), 0, Case { about: Some(about), ..self.case }, self.outcome, false)
    }
}

fn settings(input: &Value, span: Span) -> Vec<Setting> {
    let setting = |key: Key| Some(Setting { key, node: Node::from_value(input.get(key.word())?.clone(), span) });
    RUNNING_KEYS.into_iter().filter_map(setting).collect()
}

/// The inputs that the row takes from files, as it might have written them.
fn loaded_inputs(case: &Case) -> Vec<(String, Value)> {
    let written = |value: &Value| json::parse(&json::compact(value)).ok();
    let input = |load: &Load| match load.purpose {
        Purpose::Given(..) => Some((Key::Given.to_string(), written(case.inputs.given.as_ref()?)?)),
        Purpose::Stdin => {
            Some((Key::Stdin.to_string(), Value::Text(String::from_utf8(case.inputs.stdin.clone()?).ok()?)))
        }
        Purpose::Equals(_) | Purpose::Like(..) => None,
    };
    case.loads.iter().filter_map(input).collect()
}
