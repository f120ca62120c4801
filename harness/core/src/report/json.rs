//! One JSON object a line, and a summary.

use playtable_table::Error;
use playtable_table::value::json::{compact, quoted};
use playtable_table::words::Word;

use super::{Report, detail};
use crate::outcome::Ending;
use crate::verdict::{Row, Status, Summary};

pub struct JsonReport;

impl Report for JsonReport {
    fn row(&mut self, out: &mut String, row: &Row) {
        let outcome = row.outcome.as_ref();
        let error = outcome.and_then(|outcome| match &outcome.ending {
            Ending::Failed(message) | Ending::Refused(message) => Some(quoted(message)),
            _ => None,
        });
        let problems = row.problems().map(quoted).reduce(|all, problem| format!("{all}, {problem}"));
        let fields = [
            ("name", Some(quoted(&row.name()))),
            ("file", Some(quoted(row.file()))),
            ("line", Some(row.line().to_string())),
            ("status", Some(quoted(row.status.word()))),
            ("given", row.case.inputs.given.as_ref().map(compact)),
            ("expected", detail::expected(row).as_ref().map(compact)),
            ("result", outcome.and_then(|outcome| outcome.result()).map(compact)),
            ("stdout", outcome.map(|_| quoted(&row.stdout()))),
            ("stderr", outcome.map(|_| quoted(&row.stderr()))),
            ("error", error),
            ("panic", row.panic().map(quoted)),
            ("exit", row.exit_code().map(|code| code.to_string())),
            ("signal", row.signal().as_deref().map(quoted)),
            ("timed_out", row.timed_out().then(|| true.to_string())),
            ("blessed", row.is_blessed.then(|| true.to_string())),
            ("reason", Some(row.reason()).filter(|reason| !reason.is_empty()).map(quoted)),
            ("problems", problems.map(|problems| format!("[{problems}]"))),
        ];
        let mut separator = "{\"";
        for (key, value) in &fields {
            if let Some(value) = value {
                out.extend([separator, key, "\": ", value]);
                separator = ", \"";
            }
        }
        say!(out, "}}");
    }

    fn finish(&mut self, out: &mut String, summary: &Summary) {
        let counts: Vec<String> =
            Status::ALL.iter().map(|&status| format!("\"{status}\": {}", summary.count(status))).collect();
        say!(out, "{{\"summary\": {{{}}}}}", counts.join(", "));
    }

    fn abort(&mut self, out: &mut String, errors: &[Error]) {
        for error in errors {
            say!(out, "{{\"aborted\": {}}}", quoted(&error.to_string()));
        }
    }
}
