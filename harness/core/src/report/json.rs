//! One JSON object a line, and a summary.

use playtable_table::Error;
use playtable_table::key::{Key, Setting};
use playtable_table::remark::Level;
use playtable_table::rows::Rows;
use playtable_table::value::json::{compact, quoted, verbatim};
use playtable_table::words::Word;

use super::{Report, detail};
use crate::outcome::Ending;
use crate::verdict::{Notice, Row, Status, Summary};

pub struct JsonReport;

/// A row that has not run: its name and place, then each key that it sets, with its table's defaults under them.
pub fn listed(out: &mut String, rows: &Rows, row: usize) {
    let (span, settings) = rows.all_settings(row);
    let (file, line) = (&rows.home(row).label, rows.line(row, span));
    out.extend([
        "{\"name\": ",
        &quoted(&rows.full_name(row)),
        ", \"file\": ",
        &quoted(file),
        ", \"line\": ",
        &line.to_string(),
    ]);
    for Setting { key, node } in settings {
        if key != Key::Name {
            out.extend([", \"", key.word(), "\": ", &verbatim(&node.into_value())]);
        }
    }
    say!(out, "}}");
}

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
            ("traceback", outcome.map(|outcome| &*outcome.traceback).filter(|text| !text.is_empty()).map(quoted)),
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
