//! Notes and warnings, as lines of text.

use std::collections::HashMap;
use std::io::Write;

use playtable_table::remark::Level;
use playtable_table::text;

use super::Look;
use super::style::{DIM, RED, YELLOW};
use crate::verdict::{Notice, Summary};

const NOTES_ON_A_TOPIC: usize = 5;

/// The first few notes on each topic, and then every warning and failure.
pub fn shown(summary: &Summary) -> Vec<Notice> {
    let mut counts = HashMap::new();
    let is_among_first = |note: &&Notice| {
        *counts.entry(note.topic.clone()).and_modify(|seen| *seen += 1).or_insert(0) < NOTES_ON_A_TOPIC
    };
    let mut shown: Vec<Notice> = summary.notices.of(Level::Note).filter(is_among_first).cloned().collect();
    let hidden = summary.notices.of(Level::Note).count() - shown.len();
    if hidden > 0 {
        let message = format!("{} like these; --format json has them all", text::count(hidden, "more note"));
        shown.push(Notice::new(Level::Note, "more", message));
    }
    shown.extend([Level::Warning, Level::Failure].iter().flat_map(|&level| summary.notices.of(level)).cloned());
    shown
}

/// A line for each, and one more if warnings fail the run.
pub fn lines(out: &mut String, look: &Look, summary: &Summary) {
    for notice in shown(summary).iter().filter(|notice| !(notice.is_aside && look.is_beside_stderr)) {
        let style = match notice.level {
            Level::Note => DIM,
            Level::Warning => YELLOW,
            Level::Failure => RED,
        };
        say!(out, "{} {}", look.paint(style, format_args!("{}:", notice.level)), notice.placed());
    }
    if let Some(objection) = summary.objection().filter(|_| summary.notices.of(Level::Failure).next().is_none()) {
        say!(out, "{} {objection}", look.paint(RED, "error:"));
    }
}

/// "2 warnings", after `separator`; or nothing.
pub fn counted(separator: &str, summary: &Summary) -> String {
    match summary.warnings() {
        0 => String::new(),
        count => format!("{separator}{}", text::count(count, "warning")),
    }
}

/// Prints them on the real standard error, which libtest does not hide.
pub fn tell<'a>(notices: impl Iterator<Item = &'a Notice>) {
    let lines: String = notices.map(|notice| format!("{notice}\n")).collect();
    let lines = if super::github::is_listening() { super::github::defused(&lines) } else { lines };
    let _ = std::io::stderr().write_all(lines.as_bytes());
}
