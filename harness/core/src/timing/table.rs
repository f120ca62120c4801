//! The table of how long each row takes.

use anstyle::Style;
use playtable_table::text;

use super::workers::Timing;
use crate::report::Look;
use crate::report::frame::{self, Line};
use crate::verdict::Row;

pub fn draw(rows: &[Row], timings: &[(Timing, Option<Timing>)], look: &Look) -> String {
    let line = |(row, (own, reference)): (&Row, &(Timing, Option<Timing>))| {
        let ratio = reference.as_ref().map(|reference| match reference.median / own.median {
            ratio if ratio >= 1.0 => format!("{ratio:.2}x faster"),
            ratio => format!("{:.2}x slower", 1.0 / ratio),
        });
        let cells =
            [Some(text::one_line(&row.name()).into_owned()), Some(spell(own)), reference.as_ref().map(spell), ratio];
        Line { cells: cells.map(Option::unwrap_or_default).to_vec(), style: Style::new() }
    };
    let has_reference = timings.iter().any(|(_, reference)| reference.is_some());
    let header = [Some("row"), Some("time"), has_reference.then_some("against"), has_reference.then_some("ratio")];
    let mut out = String::from("\n");
    frame::draw(&mut out, look, &header, &rows.iter().zip(timings).map(line).collect::<Vec<_>>());
    out
}

/// "1.25 ms ± 2%".
fn spell(timing: &Timing) -> String {
    let units = [(1e9, "s"), (1e6, "ms"), (1e3, "µs")];
    let (scale, unit) = units.into_iter().find(|(scale, _)| timing.median >= *scale).unwrap_or((1.0, "ns"));
    format!("{:.2} {unit} ± {:.0}%", timing.median / scale, 100.0 * timing.spread / timing.median)
}
