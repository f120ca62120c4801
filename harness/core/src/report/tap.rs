//! TAP version 13, in the subset that prove, tappy and tap-parser all read alike.
//!
//! prove refuses version 14, the three disagree on `\#` and on YAML's block styles, and prove fails on a value of
//! 66,000 characters. So the stream is flat, names hold no `#`, and each value is one short double-quoted line.

use std::fmt::Write;

use playtable_table::value::Value;
use playtable_table::{Error, text};

use super::{Look, Report, detail, notices};
use crate::verdict::{Row, Status, Summary};

/// Characters of a value, each of which may take six to spell.
const LONGEST_VALUE: usize = 8000;

pub struct TapReport {
    look: Look,
    number: usize,
}

impl TapReport {
    pub fn new(look: Look) -> Self {
        Self { look, number: 0 }
    }

    fn diagnostics(&self, out: &mut String, row: &Row) {
        // A command's result is its output again, and would only confuse a failed check of that.
        let result = row.outcome.as_ref().and_then(|outcome| outcome.result());
        let result = result.filter(|result| row.case.expected().is_some() || !matches!(result, Value::Printed(_)));
        let fields = [
            ("message", Some(row.problems().collect::<Vec<_>>().join("\n"))),
            ("at", Some(format!("{}:{}", row.file(), row.line()))),
            ("given", row.case.inputs.given.as_ref().map(|given| given.to_plain().into_owned())),
            ("expected", detail::expected(row).map(|expected| expected.to_plain().into_owned())),
            ("got", result.map(|result| result.to_plain().into_owned())),
            ("stdout", Some(row.stdout().into_owned())),
            ("stderr", Some(row.stderr().into_owned())),
            ("traceback", row.outcome.as_ref().map(|outcome| outcome.traceback.clone())),
            ("rerun", self.look.rerun.command(row)),
        ];
        say!(out, "  ---");
        for (key, value) in fields {
            if let Some(value) = value.filter(|value| !value.is_empty() || matches!(key, "given" | "expected" | "got"))
            {
                say!(out, "  {key}: {}", yaml_string(&value));
            }
        }
        say!(out, "  ...");
    }
}

impl Report for TapReport {
    fn start(&mut self, out: &mut String, rows: usize) {
        // The plan comes first, so that a run which is cut short has too few points.
        say!(out, "TAP version 13\n1..{rows}{}", if rows == 0 { " # SKIP no row was chosen" } else { "" });
    }

    fn row(&mut self, out: &mut String, row: &Row) {
        self.number += 1;
        let (verdict, directive) = match row.status {
            _ if row.fails_run => ("not ok", None),
            Status::Todo if !row.problems.is_empty() => ("not ok", Some(("TODO", row.reason()))),
            Status::Todo if !row.case.has_check() => ("ok", Some(("SKIP", "no check"))),
            Status::Open | Status::Skip => ("ok", Some(("SKIP", row.reason()))),
            // tappy fails a run in which a TODO passes.
            Status::Todo | Status::Pass | Status::Fail => ("ok", None),
        };
        let directive = directive.map(|(word, reason)| format!(" # {word} {}", inert(reason))).unwrap_or_default();
        say!(out, "{verdict} {} - {}{}", self.number, inert(&row.name()), directive.trim_end());
        if !row.problems.is_empty() || row.case.dump {
            self.diagnostics(out, row);
        }
    }

    fn finish(&mut self, out: &mut String, summary: &Summary) {
        notices::shown(summary).iter().for_each(|notice| say!(out, "# {}", inert(&notice.to_string())));
        // The plan has no point to spare for it.
        summary.objection().iter().for_each(|objection| say!(out, "Bail out! {}", inert(objection)));
    }

    fn abort(&mut self, out: &mut String, errors: &[Error]) {
        let reasons: Vec<String> = errors.iter().map(|error| inert(&error.to_string())).collect();
        say!(out, "TAP version 13\nBail out! {}", reasons.join("; "));
    }
}

/// Text that no reader takes for a directive or, by a final `{`, for the start of a subtest.
fn inert(text: &str) -> String {
    let text = text::one_line(text.trim_end()).replace('#', "%23");
    text.strip_suffix('{').map_or_else(|| text.clone(), |rest| format!("{rest}%7B"))
}

fn yaml_string(text: &str) -> String {
    let mut quoted = String::from('"');
    for c in text::shorten(text, LONGEST_VALUE).chars() {
        match c {
            '"' | '\\' => quoted.extend(['\\', c]),
            _ if !text::is_unprintable(c) => quoted.push(c),
            '\0'..='\x7F' => text::push_escape(&mut quoted, c),
            _ => drop(write!(quoted, "\\u{:04X}", c as u32)),
        }
    }
    quoted + "\""
}
