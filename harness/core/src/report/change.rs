//! One change, as `playtable review` shows it.

use playtable_table::matcher::Difference;
use playtable_table::text;

use super::Look;
use super::detail::{self, Extent};
use super::style::{BOLD, CYAN};
use crate::verdict::{Row, Status};

pub fn describe_row(row: &Row, look: &Look) -> String {
    let mut out = String::new();
    detail::heading(&mut out, row, look);
    detail::body(&mut out, row, look, if row.status == Status::Open { Extent::Everything } else { Extent::Failure });
    out
}

/// A change that has no row, under a heading like a row's.
pub fn describe_difference(state: &str, title: &str, file: &str, difference: &Difference, look: &Look) -> String {
    let mut out = String::new();
    say!(out, "{} {}  {}", look.paint(CYAN, state), look.paint(BOLD, text::one_line(title)), text::one_line(file));
    detail::difference(&mut out, difference, look);
    out
}
