//! One row of the page: a line, which opens to all that the row did.

use playtable_table::text;
use playtable_table::value::{Value, json};

use super::preview::Previews;
use crate::report::diff::Side;
use crate::report::markup::content;
use crate::report::{Look, detail, diff, table};
use crate::verdict::{Problem, Row};

/// Characters of one value or stream.
const LONGEST_FIELD: usize = 2000;
const LONGEST_FAILING_FIELD: usize = 32_000;
const LONGEST_GIST: usize = 160;

pub fn write(out: &mut String, row: &Row, look: &Look, previews: &mut Previews) {
    let (status, table) = (row.status, content(&row.rows.sheet.name));
    let class = if row.fails_run { "fail" } else { &status.to_string() };
    let result = row.outcome.as_ref().and_then(|outcome| outcome.result());
    let gist = row.problems().next().or(Some(row.reason()).filter(|reason| !reason.is_empty())).map(Into::into);
    let gist = gist.or_else(|| result.map(Value::to_plain)).unwrap_or_default();
    say!(
        out,
        "<details class=\"{class}\" data-status=\"{status}\"><summary><b>{status}</b> \
         <span><i>{table}::</i>{}</span> <samp>{}</samp> <small>{}:{}</small></summary>",
        content(row.rows.name(row.index)),
        content(&text::shorten(&gist, LONGEST_GIST)),
        content(row.file()),
        row.line()
    );
    row.problems.iter().for_each(|problem| write_problem(out, problem));
    previews.write(out, row);
    let longest = if row.fails_run || row.case.dump { LONGEST_FAILING_FIELD } else { LONGEST_FIELD };
    out.push_str("<dl>");
    for (label, value) in fields(row, look).iter().filter(|(_, value)| !value.is_empty()) {
        out.extend(["<dt>", &content(label), "</dt><dd>", &content(&text::shorten(value, longest)), "</dd>"]);
    }
    say!(out, "</dl></details>");
}

fn write_problem(out: &mut String, problem: &Problem) {
    say!(out, r#"<p class="problem">{}</p>"#, content(&text::shorten(&problem.message, LONGEST_FAILING_FIELD)));
    let Some(difference) = &problem.difference else { return };
    out.push_str(r#"<div class="diff"><p><del>expected</del><ins>actual</ins></p>"#);
    for line in diff::lines(difference) {
        let element = match line.side {
            Side::Expected => "del",
            Side::Actual => "ins",
            Side::Both => "span",
            Side::Neither => "i",
        };
        out.extend(["<", element, ">"]);
        for (piece, is_change) in line.pieces() {
            let [open, close] = if is_change { ["<mark>", "</mark>"] } else { ["", ""] };
            out.extend([open, &content(piece), close]);
        }
        out.extend(["</", element, ">"]);
    }
    say!(out, "</div>");
}

/// Labels, and texts of which the empty ones do not apply.
fn fields(row: &Row, look: &Look) -> Vec<(String, String)> {
    let case = &row.case;
    let mut fields = vec![("about".to_owned(), case.about.clone().unwrap_or_default())];
    fields.extend(detail::inputs(case).into_iter().map(|(label, value)| (label, shown(&value))));
    let outcome = row.outcome.as_ref();
    let panic = outcome.and_then(|outcome| outcome.panic());
    let others = [
        ("expected", Some(table::expectation(case))),
        ("result", outcome.and_then(|outcome| outcome.result()).map(shown)),
        ("error", row.error().map(str::to_owned)),
        ("panic", panic.map(|panic| [&*panic.message, &panic.location, &panic.backtrace].join("\n").trim_end().into())),
        ("ended with", outcome.and_then(|outcome| outcome.exit()).map(|exit| exit.to_string())),
        ("stdout", Some(row.stdout().into_owned())),
        ("stderr", Some(row.stderr().into_owned())),
        ("reason", Some(row.reason().to_owned())),
        ("tags", Some(case.tags.join(", "))),
        ("rerun", row.fails_run.then(|| look.rerun.command(row)).flatten()),
    ];
    fields.extend(others.map(|(label, value)| (label.to_owned(), value.unwrap_or_default())));
    fields
}

fn shown(value: &Value) -> String {
    match value.shown() {
        line if line.len() <= 100 => line,
        _ => value.as_text().map_or_else(|| json::pretty(value), Into::into),
    }
}
