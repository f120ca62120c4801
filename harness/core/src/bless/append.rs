//! Adding a row to a table's file.

use playtable_table::case::Case;
use playtable_table::format::Refusal;
use playtable_table::format::spot::Spot;
use playtable_table::key::Key;
use playtable_table::rows::Rows;
use playtable_table::value::Value;
use playtable_table::value::compare::{self, Likeness};
use playtable_table::{Error, ErrorKind};

use super::version::{self, Change, LockedTable};
use crate::run::Host;

/// Adds a row at the end of a table, in the file's own layout, and gives the row's line. No other row changes.
pub fn append_row(table: &Rows, host: &Host, row: &[(Key, Value)]) -> Result<usize, Error> {
    append(table, host, row).map_err(|refusal| {
        Error::new(ErrorKind::Io, format!("cannot add the row: {refusal}")).in_file(&table.sheet.source.label)
    })
}

fn append(table: &Rows, host: &Host, row: &[(Key, Value)]) -> Result<usize, Refusal> {
    let file = LockedTable::open(table, &host.functions)?;
    let current = file.read(file.source.text.clone())?;
    let place = current.place_of(table).ok_or_else(version::changed)?;
    // In a new `expected` column, the other rows would expect an empty result.
    let result = current.0[place].editable().result_spot().unwrap_or(Spot::of(Key::Result));
    let spot = |key| if key == Key::Expected { result } else { Spot::of(key) };
    let values: Vec<_> = row.iter().map(|(key, value)| (spot(*key), value.clone())).collect();

    let mut version = current.clone();
    for (spot, _) in &values {
        let rows = &version.0[place];
        if !rows.editable().has_column(spot.key) || (*spot == result && rows.editable().result_spot().is_none()) {
            let edits = file.writer(rows)?.add_column(spot.key)?;
            version = file.edit(&version, edits)?;
        }
    }
    let version = file.edit(&version, file.writer(&version.0[place])?.append(&values)?)?;

    let (rows, index) = (&version.0[place], current.0[place].len());
    let keeps_others = current.changes(&version).is_some_and(|all| all.iter().flatten().all(|c| *c == Change::None));
    let case = (keeps_others && rows.len() == index + 1).then(|| rows.case(index));
    let holds = |written: Option<&Value>, value| written.is_some_and(|it| compare::holds(it, value, Likeness::Exact));
    let is_faithful = |case: &Case| {
        // The defaults may add to a key, so the row's own is what is compared.
        let own = rows.settings(index).map(|(_, own)| own).unwrap_or_default();
        let written = |key| own.iter().find(|own| own.key == key).map(|own| own.node.clone().into_value());
        row.iter().all(|(key, value)| match key {
            Key::Expected => holds(case.expected(), value),
            // An empty cell sets nothing.
            _ => holds(written(*key).as_ref(), value) || (*key == Key::Stdin && value.to_plain().is_empty()),
        })
    };
    let case = case.filter(is_faithful).ok_or("the table would not give it back as it is; write it by hand")?;
    file.save(&version)?;
    Ok(rows.sheet.source.line(case.span.start))
}
