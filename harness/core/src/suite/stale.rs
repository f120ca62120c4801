//! The report files of a run that never gets as far as opening them.

use std::path::PathBuf;

use playtable_table::words::Word;
use playtable_table::{Error, scan};

use super::options::{self, Variables};
use crate::flag::Flag;
use crate::report::{Format, Look, Rerun};

/// Replaces each older report that this program was asked to write, which may be green, with one of the errors.
///
/// It reads the arguments and the variable itself, and leniently, since they may be what is wrong. `part` is what the
/// variable's files are named after, if anything.
pub fn void_reports(part: Option<&str>, errors: &[Error]) {
    let arguments = std::env::args_os().map(|argument| argument.to_string_lossy().into_owned());
    let arguments: Vec<String> = arguments.take_while(|argument| argument != "--").collect();
    let flag = format!("--{}", Flag::Report);
    let asked = |pair: &[String]| match pair[1].strip_prefix(&flag).and_then(|rest| rest.strip_prefix('=')) {
        Some(value) => Some(value.to_owned()),
        None => (pair[0] == flag).then(|| pair[1].clone()),
    };
    let mut reports: Vec<(String, Option<&str>)> =
        arguments.windows(2).filter_map(asked).map(|it| (it, None)).collect();
    if reports.is_empty() {
        let variables = Variables::from_environment();
        reports.extend(variables.values(Flag::Report).into_iter().map(|value| (value.to_owned(), part)));
    }
    for (value, part) in reports {
        let Some((format, file)) = value.split_once('=') else { continue };
        let mut file = PathBuf::from(file);
        part.into_iter().for_each(|part| options::name_after(&mut file, part));
        let mut text = String::new();
        Format::from_word(format).unwrap_or(Format::Table).report(Look::plain(Rerun::Unknown)).abort(&mut text, errors);
        if file.is_file() && scan::tables_in(&file).is_empty() && std::fs::write(&file, text).is_err() {
            let _ = std::fs::remove_file(&file);
        }
    }
}
