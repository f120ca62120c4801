//! How a Rust function takes part in judging its rows, and what it must be told to do so.

use super::Case;
use crate::key::Target;
use crate::matcher::Matcher;
use crate::text;
use crate::value::{Spelling, Untyped, Value};

const LONGEST_SUFFIX: usize = 40;

/// What a function's signature and body say about its rows.
#[derive(Debug, Clone, Copy, Default)]
pub struct Manner {
    /// What its result is.
    pub returns: Returns,
    /// Whether it has a parameter called `expected`.
    pub takes_expected: bool,
    /// What insta's macros need, should it call them.
    pub insta: Insta,
}

/// The kinds of result.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum Returns {
    /// It serializes.
    #[default]
    Data,
    /// It can only be printed.
    Text,
    /// It says only whether the function's own assertions held, as `()` does.
    Verdict,
}

/// What keeps the snapshots that a function takes for one row apart from those for another.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum Insta {
    /// It takes none, or names them itself.
    #[default]
    Nothing,
    /// A suffix for each row.
    Suffix,
    /// A process for each row too, since insta lets an inline snapshot be met only once in each.
    Process,
}

/// What a row asks of the result.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum ResultCheck {
    /// Nothing.
    None,
    /// That it equals a snapshot.
    Snapshot,
    /// Anything else.
    Other,
}

/// What a function is told of a row, besides its inputs. A row that has none checks its result as data.
#[derive(Debug, Clone)]
pub struct Briefing {
    /// What is asked of the result.
    pub result_check: ResultCheck,
    /// The value that the result must equal, or that the parameter `expected` takes.
    pub expected: Option<Value>,
    /// The place and the name of a row that is written in Rust.
    pub in_code: Option<(usize, String)>,
    /// What ends the names of the function's own snapshots.
    pub snapshot_suffix: Option<String>,
}

impl Manner {
    /// Takes `expected` off the fields of `given`, so that its column is the row key and the result is held to it too.
    /// Where other columns check the result, it stays an input like any other.
    pub(crate) fn leave_expected<'a>(self, fields: &mut Vec<String>, mut header: impl Iterator<Item = &'a str>) {
        let is_result = |name: &str| name.split('.').next().unwrap_or(name).trim().eq_ignore_ascii_case("result");
        if self.takes_expected && (fields.iter().any(|field| is_result(field)) || !header.any(is_result)) {
            fields.retain(|field| field != "expected");
        }
    }

    /// Makes the case one of a function of this manner.
    pub(crate) fn apply(self, case: &mut Case) {
        case.asserts = self.returns == Returns::Verdict;
        case.isolate |= self.insta == Insta::Process;
        let mut expected = None;
        if self.takes_expected || self.returns == Returns::Text {
            expected = case.expected().cloned();
        }
        if self.takes_expected && expected.is_none() && case.expects_other_ending() {
            // An empty cell makes no check in such a row, but the parameter needs it.
            expected = Some(Value::Untyped(Untyped::new(String::new(), Spelling::Cell)));
        }
        if self.takes_expected && case.asserts {
            let is_expected =
                |check: &super::Check| matches!(check.matcher, Matcher::Equals(_)) && check.target == Target::Result;
            if let Some(place) = case.checks.iter().position(is_expected) {
                case.checks.remove(place);
                case.expected_files.retain(|file| file.check != place);
                case.expected_files.iter_mut().for_each(|file| file.check -= usize::from(file.check > place));
            }
        }
        if expected.is_some() || case.result_check() != ResultCheck::Other {
            case.brief().expected = expected;
        }
    }
}

impl Case {
    /// The briefing, which is made if there is none.
    pub(crate) fn brief(&mut self) -> &mut Briefing {
        let result_check = self.result_check();
        let blank = || Box::new(Briefing { result_check, expected: None, in_code: None, snapshot_suffix: None });
        self.briefing.get_or_insert_with(blank)
    }

    fn result_check(&self) -> ResultCheck {
        let mut found = ResultCheck::None;
        for check in &self.checks {
            match (check.target, &check.matcher) {
                (Target::Result, Matcher::Snapshot) => return ResultCheck::Snapshot,
                (Target::Result, matcher) if matcher.can_fail() => found = ResultCheck::Other,
                _ => {}
            }
        }
        found
    }
}

/// A part of a file's name that stands for a row. Snapshots are filed under it, so it can never change.
pub(crate) fn snapshot_suffix(file: &str, title: &str, row: &str) -> String {
    let words: Vec<&str> = row.split(|c: char| !c.is_ascii_alphanumeric()).filter(|word| !word.is_empty()).collect();
    let identity = [&file.replace('\\', "/"), title, row].map(|part| format!("{}:{part}", part.len())).concat();
    let hash = text::stable_hash(identity.as_bytes());
    let readable = text::head(&words.join("_"), LONGEST_SUFFIX).to_ascii_lowercase();
    format!("{readable}-{:010x}", (hash ^ (hash >> 40)) & 0xFF_FFFF_FFFF)
}
