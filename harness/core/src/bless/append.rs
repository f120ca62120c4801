//! Adding a row to a table's file.

use super::version::{self, Change, TableFile};
use super::wish::Spot;
use super::{Refusal, format};
use crate::case::{Case, Key};
use crate::run::Host;
use crate::table::rows::Rows;
use crate::value::Value;
use crate::value::compare::{self, Likeness};
use crate::{Error, ErrorKind};

/// A row for [`append_row`].
#[derive(Debug, Clone)]
pub struct NewRow {
    /// Its name, which no other row may have.
    pub name: Option<String>,
    /// Free text.
    pub about: Option<String>,
    /// The subject's input.
    pub given: Value,
    /// The result.
    pub expected: Option<Value>,
}

/// Adds a row at the end of a table, in the file's own layout, and gives the row's line. No other row changes.
pub fn append_row(table: &Rows, host: &Host, row: &NewRow) -> Result<usize, Error> {
    append(table, host, row).map_err(|refusal| {
        Error::new(ErrorKind::Io, format!("cannot add the row: {refusal}")).in_file(&table.sheet.source.label)
    })
}

fn append(table: &Rows, host: &Host, row: &NewRow) -> Result<usize, Refusal> {
    let file = TableFile::open(table, &host.functions)?;
    let current = file.read(file.source.text.clone())?;
    let place = current.place_of(table).ok_or_else(version::changed)?;
    let text = |text: &Option<String>| text.clone().map(Value::Text);
    let keys = [(Key::Name, text(&row.name)), (Key::About, text(&row.about)), (Key::Given, Some(row.given.clone()))];
    let mut values: Vec<_> = keys.into_iter().filter_map(|(key, value)| Some((Spot::of(key), value?))).collect();
    // In a new `expected` column, the other rows would expect an empty result.
    let result = format::result_spot(&current.0[place]).unwrap_or(Spot::of(Key::Result));
    values.extend(row.expected.clone().map(|expected| (result, expected)));

    let mut version = current.clone();
    for (spot, _) in &values {
        let rows = &version.0[place];
        if !format::has_column(rows, spot.key) || (*spot == result && format::result_spot(rows).is_none()) {
            let edits = format::writer(file.format, rows)?.add_column(spot.key)?;
            version = file.edit(&version, edits)?;
        }
    }
    let version = file.edit(&version, format::writer(file.format, &version.0[place])?.append(&values)?)?;

    let (rows, index) = (&version.0[place], current.0[place].len());
    let keeps_others = current.changes(&version).is_some_and(|all| all.iter().flatten().all(|c| *c == Change::None));
    let case = (keeps_others && rows.len() == index + 1).then(|| rows.case(index));
    let holds = |written: Option<&Value>, value| written.is_some_and(|it| compare::holds(it, value, Likeness::Exact));
    let is_faithful = |case: &Case| {
        // The defaults may add to `given`, so the row's own is what is compared.
        let own = rows.settings(index).ok().and_then(|(_, own)| own.into_iter().find(|own| own.key == Key::Given));
        let given = own.map(|given| given.node.into_value());
        holds(given.as_ref(), &row.given)
            && row.expected.as_ref().is_none_or(|expected| holds(case.expected(), expected))
    };
    let case = case.filter(is_faithful).ok_or("the table would not give it back as it is; write it by hand")?;
    file.save(&version)?;
    Ok(rows.sheet.source.line(case.span.start))
}
