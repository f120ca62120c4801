//! What would have to be written for a row to pass.

use playtable_table::format::Refusal;
use playtable_table::format::spot::{Spot, target_of};
use playtable_table::key::{Key, Target};
use playtable_table::matcher::Matcher;
use playtable_table::source::Origin;
use playtable_table::value::compare::{self, Likeness};
use playtable_table::value::{Value, json};
use playtable_table::words::Word;

use super::files::{Content, FileDraft};
use crate::snapshot::Draft;
use crate::verdict::{self, Row, Status};

pub struct Wish {
    /// The exact values for the table.
    pub values: Vec<(Target, Value)>,
    /// Other values for the table, each of which has its place in the row already.
    pub spots: Vec<(Spot, Value)>,
    pub snapshots: Vec<Draft>,
    pub files: Vec<FileDraft>,
}

impl Wish {
    /// For a failing or open row. All that is wrong with it must be mended, or nothing is.
    pub fn of(row: &Row) -> Result<Self, Refusal> {
        if row.outcome.as_ref().is_some_and(|outcome| verdict::disagreement(outcome).is_some()) {
            return Err("the reference disagrees, so either may be wrong".to_owned());
        }
        let outcome = row.outcome.as_ref().filter(|outcome| verdict::ended_as_expected(&row.case, Some(outcome)));
        let outcome = outcome.ok_or(match row.case.transcript {
            Some(_) => "the step did not end as it expects; mend that, or give it its status, as in `? 1`",
            None => "the row did not end as it expects; mend that, or set `error`, `panic` or `exit`",
        })?;
        if verdict::unwritten_mismatch(&row.case, outcome).is_some() {
            return Err("the expected value is Rust code; change it by hand".to_owned());
        }
        let mut wish = Self { values: Vec::new(), spots: Vec::new(), snapshots: Vec::new(), files: Vec::new() };
        if row.status == Status::Open {
            wish.values.extend(outcome.result().map(|result| (Target::Result, result.clone())));
        }
        let unclear = if row.problems.is_empty() { row.unclear_checks() } else { Vec::new() };
        for index in row.problems.iter().filter_map(|problem| problem.check).chain(unclear) {
            let target = row.case.checks[index].target;
            let actual = verdict::actual(outcome, target).ok_or_else(|| format!("there is no {target} to write"))?;
            let matcher = &row.case.checks[index].matcher;
            if let Some(file) = row.case.expected_file(index) {
                let content = Content::File { old: file.stored.clone(), new: file.mended(matcher, &actual)? };
                wish.files.push(FileDraft { path: row.rows.locate(&file.name), name: file.name.clone(), content });
                continue;
            }
            match matcher {
                Matcher::Snapshot => wish.snapshots.extend(row.draft(index)),
                Matcher::Equals(_) if matches!(target, Target::Error | Target::Panic) => {
                    return Err(format!("only a snapshot of `{target}` is ever replaced; change the check by hand"));
                }
                // Aligned, a map keeps its written order, and printed JSON stays data where data was expected.
                Matcher::Equals(old) => {
                    wish.values.retain(|(earlier, _)| *earlier != target);
                    wish.values.push((target, compare::aligned(old, &actual, Likeness::Exact)));
                }
                Matcher::Loose(loose) => {
                    let key = Key::from_word(target.word()).filter(|key| target_of(*key).is_some());
                    let refusal = || match is_binary(&actual) {
                        true => format!("the {target} is not UTF-8, so no pattern can be written for it"),
                        false => format!("a loose check of `{target}` fails, and is never replaced; change it by hand"),
                    };
                    let (key, (matcher, value)) = key.zip(loose.mended(&actual)).ok_or_else(refusal)?;
                    wish.spots.push((Spot { key, matcher: Some(matcher) }, value));
                }
            }
        }
        for (target, value) in &mut wish.values {
            *value = value.with_some_spelled();
            // Where the output is JSON, so is a cell.
            let is_cell = row.case.parses_json && row.rows.columns.is_some() && *target == Target::Result;
            if is_cell
                && (matches!(value, Value::Null) || value.as_text().is_some_and(|text| json::parse(&text).is_ok()))
            {
                *value = Value::Text(json::compact(value));
            }
        }
        if let Some(left) = &outcome.left {
            wish.add_after(row, left)?;
        }
        // A file that such a row loads is the suite's too.
        let writes_more_than_snapshots = !(wish.values.is_empty() && wish.spots.is_empty() && wish.files.is_empty());
        if writes_more_than_snapshots && row.rows.provenance(row.index).is_some() {
            return Err(format!("{} is never written; `--record-failures` lists the rows that fail", row.file()));
        }
        match wish.values.iter().find(|(_, value)| is_binary(value)) {
            Some((target, _)) => Err(format!("the {target} is not UTF-8, so no table can hold it; use `snapshot`")),
            None => Ok(wish),
        }
    }

    /// The values as the row's table spells them, on lines to follow a refusal.
    pub fn to_paste(&self, row: &Row) -> String {
        let spell = |value: &Value| match value.as_text() {
            Some(text) if row.rows.sheet.source.origin == Origin::Rust => format!("{text:?}"),
            Some(text) if row.rows.columns.is_some() && !text.contains(playtable_table::text::is_unprintable) => {
                text.into_owned()
            }
            _ => json::compact(value),
        };
        let line = |(target, value): &(Target, Value)| format!("\nthe {target} to paste:\n{}", spell(value));
        let part = |(spot, value): &(Spot, Value)| {
            format!("\nthe `{}` to paste:\n{}", spot.matcher.map_or(spot.key.word(), Word::word), spell(value))
        };
        self.values.iter().map(line).chain(self.spots.iter().map(part)).collect()
    }
}

fn is_binary(value: &Value) -> bool {
    matches!(value, Value::Printed(bytes) if std::str::from_utf8(bytes).is_err())
}
