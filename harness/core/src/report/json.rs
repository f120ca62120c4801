//! One JSON object a line, and a summary.

use playtable_table::Error;
use playtable_table::remark::Level;
use playtable_table::value::json::{compact, quoted};
use playtable_table::words::Word;

use super::{Report, detail};
use crate::outcome::Ending;
use crate::verdict::{Notice, Row, Status, Summary};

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
        let mut counts: Vec<String> =
            Status::ALL.iter().map(|&status| format!("\"{status}\": {}", summary.count(status))).collect();
        counts.extend((summary.warnings() > 0).then(|| format!("\"warnings\": {}", summary.warnings())));
        out.extend(["{\"summary\": {", &counts.join(", "), "}"]);
        for &level in Level::ALL {
            let notices: Vec<String> = summary.notices.of(level).map(object).collect();
            if !notices.is_empty() {
                out.push_str(&format!(", \"{level}s\": [{}]", notices.join(", ")));
            }
        }
        let failed = summary.objection().map(|objection| format!(", \"failed\": {}", quoted(&objection)));
        say!(out, "{}}}", failed.unwrap_or_default());
    }

    fn abort(&mut self, out: &mut String, errors: &[Error]) {
        for error in errors {
            say!(out, "{{\"aborted\": {}}}", quoted(&error.to_string()));
        }
    }
}

fn object(notice: &Notice) -> String {
    let file = notice.file.as_deref().map(|file| format!("\"file\": {}, ", quoted(file))).unwrap_or_default();
    let line = notice.line.map(|line| format!("\"line\": {line}, ")).unwrap_or_default();
    format!("{{{file}{line}\"message\": {}}}", quoted(&notice.message()))
}
